package les

import (
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

func (m *Model) greyCloud() core.GreyCloud {
	if m.c.Radiation.Scheme == config.DYCOMS {
		return m.environment.GreyCloud()
	}
	return m.sky.grey
}

// addGreyHeating adds factor times the grey cloud's heating (K s-1) to dst, unless
// that has no values. It returns the mean net flux on the faces, W m-2.
func (m *Model) addGreyHeating(dst grid.Field, factor float64) []float64 {
	cloud, t := m.greyCloud(), m.tallies.grey
	first, end := grid.Occupied(m.Cloud)
	if !m.c.Radiation.Clouds {
		first, end = 0, 0
	}
	top, base := float32(cloud.Top), float32(cloud.Base)
	m.ByBand(func(s *grid.Thread, b grid.Band) {
		cells := b.WithSides() // each column is on its own, so the side halos stay copies
		c := greyColumns{cells.Of(s.Planes[0]), cells.Of(s.Planes[1]), cells.Of(s.Planes[2])}
		clear(c.above)
		clear(c.depth)
		for k := first; k < end; k++ {
			grid.Accumulate(c.depth, cells.Of(m.Ql.At(k)), float32(cloud.Absorption*m.Mass[k]))
		}
		discard := cells.Of(s.Planes[3])
		vec.descend(c, discard, cells.Of(m.Zero.At(0)), 0, top, base, 0)
		t.Add(end, b, s.Planes[2])
		for k := end - 1; k >= first; k-- {
			target := discard
			if dst.Values != nil {
				target = cells.Of(dst.At(k))
			}
			vec.descend(c, target, cells.Of(m.Ql.At(k)), float32(cloud.Absorption*m.Mass[k]), top, base, float32(factor*m.PerJoule(k)))
			t.Add(k, b, s.Planes[2])
			if dst.Values != nil {
				m.WrapRows(b, 1, dst.At(k))
			}
		}
	})
	m.Average(t)
	for k := range t.Mean {
		t.Mean[k] = t.Mean[min(max(k, first), end)]
	}
	return t.Mean
}

// greyColumns holds the optical depth above a face and of the whole cloud, and the flux on that face.
type greyColumns struct{ above, depth, flux []float32 }

// descend moves down through one level, and adds perFlux times the flux that converges in it to target.
//
//tradewind:vectorize
func descend(c greyColumns, target, ql []float32, perLiquid, top, base, perFlux float32) {
	for i := range ql {
		above := c.above[i] + perLiquid*ql[i]
		flux := core.GreyFlux(top, base, above, c.depth[i])
		target[i] += perFlux * (flux - c.flux[i])
		c.above[i], c.flux[i] = above, flux
	}
}
