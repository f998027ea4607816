package les

// initialize sets the case's profiles, and the noise that starts the turbulence.
func (m *Model) initialize() {
	m.mean = m.environment.Start()
	for v, x := range m.variables() {
		copy(x.ref, m.mean.Profile[v])
	}
	initial := &m.c.Initial
	m.byLevel(func(_ *scratch, k int) {
		if m.Z[k] >= initial.NoiseTop {
			return
		}
		thl, qt := m.thl.at(k), m.qt.at(k)
		for j := range m.ny {
			for i := range m.nx {
				cell := uint64((k*m.allRows+m.firstRow+j)*m.nx + i)
				thl[m.index(i, j)] = float32(initial.NoiseThl * noise(m.c.Seed, 2*cell))
				qt[m.index(i, j)] = float32(min(initial.NoiseQt, m.qt.ref[k]/2) * noise(m.c.Seed, 2*cell+1))
			}
		}
	})
}

// noise returns a number between -1 and 1 that depends only on seed and n.
func noise(seed int64, n uint64) float64 {
	return float64(scramble(scramble(uint64(seed))+n)>>11)/(1<<52) - 1
}

// scramble is the output function of SplitMix64 (Steele, Lea and Flood 2014).
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
