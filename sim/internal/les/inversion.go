package les

import "tradewind/internal/simd"

// findInversion sets the mean inversion height from each column's, which is found
// as in [core.Levels.Inversion], and then the forcing that hangs on it.
func (m *Model) findInversion() {
	m.byBand(func(s *scratch, b band) {
		steepest, zi := b.of(s.planes[0]), b.of(m.zi)
		vec.rescale(steepest, b.of(m.zero.at(0)), 0, -3e38)
		for k := 1; k < m.Nz; k++ {
			face := func(k int) gradient {
				k = min(max(k, 1), m.Nz-1)
				return gradient{m.thv.at(k - 1)[b.lo:], m.thv.at(k)[b.lo:], m.thv.rise(k), float32(1 / m.DzH[k])}
			}
			s.expect(b.span, k+2, m.thv.field)
			s.vec.keepSteepest(steepest, zi, face(k-1), face(k), face(k+1), float32(m.ZH[k]), float32(m.DzH[k]))
		}
		m.tallies.zi.add(0, b, m.zi)
	})
	m.average(m.tallies.zi)
	m.mean.Zi = m.tallies.zi.mean[0]
	m.environment.Locate(m.mean)
}

// gradient describes the vertical derivative of a variable on one face.
type gradient struct {
	below, above []float32
	rise, perDz  float32
}

func slope(g gradient, i int) float32 { return (g.above[i] - g.below[i] + g.rise) * g.perDz }

// keepSteepest moves zi to this face, at height z, in the columns where it is the steepest yet.
//
//tradewind:vectorize
//tradewind:prefetch 1
func keepSteepest(steepest, zi []float32, lower, face, upper gradient, z, dz float32) {
	for i := range zi {
		below, at, above := slope(lower, i), slope(face, i), slope(upper, i)
		weight := below + at + above - 3*simd.Min(below, above)
		if at > steepest[i] {
			steepest[i] = at
			zi[i] = z + dz*(above-below)/simd.Max(weight, 1e-12)
		}
	}
}
