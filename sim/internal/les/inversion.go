package les

// findInversion finds the inversion in the mean profile, and then the forcing that hangs on it.
func (m *Model) findInversion() {
	for k := range m.column {
		m.column[k] = m.thv.ref[k] + m.thv.offset[k]
	}
	m.mean.Zi = m.Inversion(m.column)
	m.environment.Locate(m.mean)
}

// mapInversion fills a plane with each column's own inversion height.
func (m *Model) mapInversion(plane []float32) {
	m.byBand(func(_ *scratch, b band) {
		thv := make([]float64, m.Nz)
		for j := b.first; j < b.end; j++ {
			for i := m.index(0, j); i < m.index(m.nx, j); i++ {
				for k := range thv {
					thv[k] = m.thv.ref[k] + float64(m.thv.at(k)[i])
				}
				plane[i] = float32(m.Inversion(thv))
			}
		}
	})
}
