package les

import (
	"tradewind/physics/surface"
	"tradewind/sim/budget"
)

// sea holds the surface's upward kinematic fluxes, at the centres of the columns.
type sea struct {
	fluxes field // a plane for each variable, and then ustar
	means  *tally
}

const ustarPlane = budget.Variables

func newSea(m *Model, a *allocator) sea {
	return sea{a.field(m.plane, ustarPlane+1), m.newTally(ustarPlane + 1)}
}

func (s *sea) flux(v budget.Variable) []float32 { return s.fluxes.at(int(v)) }

// exchangeWithSea finds the surface fluxes of the present state.
func (m *Model) exchangeWithSea() {
	layer := m.environment.Surface(m.mean)
	m.byBand(func(s *scratch, b band) {
		air := surface.Air{U: b.of(s.planes[0]), V: b.of(s.planes[1]), Theta: b.of(s.planes[2]), Q: b.of(s.planes[3])}
		u, v, ql := m.u.at(0)[b.lo:], m.v.at(0)[b.lo:], b.of(m.ql.at(0))
		vec.blend(air.U, u, u[1:], 0.5, 0.5, float32(m.u.ref[0]))
		vec.blend(air.V, v, v[m.row:], 0.5, 0.5, float32(m.v.ref[0]))
		vec.blend(air.Theta, b.of(m.thl.at(0)), ql, 1, float32(m.latent(0)), float32(m.thl.ref[0]))
		vec.blend(air.Q, b.of(m.qt.at(0)), ql, 1, -1, float32(m.qt.ref[0]))
		out := func(plane int) []float32 { return b.of(m.sea.fluxes.at(plane)) }
		layer.Exchange(air, surface.Fluxes{U: out(0), V: out(1), Theta: out(2), Q: out(3), Ustar: out(ustarPlane)})
		for plane := range ustarPlane + 1 {
			m.sea.means.add(plane, b, m.sea.fluxes.at(plane))
		}
	})
	for plane := range ustarPlane + 1 {
		m.wrap(m.sea.fluxes.at(plane))
	}
	m.exchange(halo, m.sea.fluxes)
	m.average(m.sea.means)
	copy(m.mean.SurfaceFlux[:], m.sea.means.mean)
	m.mean.Ustar = m.sea.means.mean[ustarPlane]
}
