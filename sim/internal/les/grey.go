package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/sim/config"
)

func (m *Model) greyCloud() greyCloud {
	if r := &m.c.Radiation; r.Scheme == config.DYCOMS {
		return greyCloud{r.CloudTopFlux, r.CloudBaseFlux, r.Absorption}
	}
	return m.sky.grey
}

// addGreyHeating adds factor times the grey cloud's heating (K s-1) to dst, unless
// that has no values. It returns the mean net flux on the faces, W m-2.
func (m *Model) addGreyHeating(dst field, factor float64) []float64 {
	cloud, t := m.greyCloud(), m.tallies.grey
	first, end := occupied(m.water.cloud)
	if !m.c.Radiation.Clouds {
		first, end = 0, 0
	}
	top, base := float32(cloud.Top), float32(cloud.Base)
	m.byBand(func(s *scratch, b band) {
		cells := b.withSides() // each column is on its own, so the side halos stay copies
		c := greyColumns{cells.of(s.planes[0]), cells.of(s.planes[1]), cells.of(s.planes[2])}
		clear(c.above)
		clear(c.depth)
		for k := first; k < end; k++ {
			vec.accumulate(c.depth, cells.of(m.ql.at(k)), float32(cloud.Absorption*m.Mass[k]))
		}
		discard := cells.of(s.planes[3])
		vec.descend(c, discard, cells.of(m.zero.at(0)), 0, top, base, 0)
		t.add(end, b, s.planes[2])
		for k := end - 1; k >= first; k-- {
			target := discard
			if dst.values != nil {
				target = cells.of(dst.at(k))
			}
			vec.descend(c, target, cells.of(m.ql.at(k)), float32(cloud.Absorption*m.Mass[k]), top, base, float32(factor*m.perJoule(k)))
			t.add(k, b, s.planes[2])
			if dst.values != nil {
				m.wrapRows(b, 1, dst.at(k))
			}
		}
	})
	m.average(t)
	for k := range t.mean {
		t.mean[k] = t.mean[min(max(k, first), end)]
	}
	return t.mean
}

// greyColumns holds the optical depth above a face and of the whole cloud, and the flux on that face.
type greyColumns struct{ above, depth, flux []float32 }

// descend moves down through one level, and adds perFlux times the flux that converges in it to target.
//
//tradewind:vectorize
func descend(c greyColumns, target, ql []float32, perLiquid, top, base, perFlux float32) {
	for i := range ql {
		above := c.above[i] + perLiquid*ql[i]
		flux := top*simd.Exp(-simd.Min(above, 40)) + base*simd.Exp(simd.Max(above-c.depth[i], -40))
		target[i] += perFlux * (flux - c.flux[i])
		c.above[i], c.flux[i] = above, flux
	}
}
