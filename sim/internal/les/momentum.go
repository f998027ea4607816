package les

import "tradewind/sim/budget"

// moveWind accelerates the wind, lets it carry itself, and adds the second half of the buoyancy where the air arrives.
func (m *Model) moveWind(dt float64) {
	m.exchange(overlapRows, m.thv.field)
	earlier, now, next := m.old, m.wind(), m.spare
	m.u.field, m.v.field, m.w, m.old, m.spare = next.u, next.v, next.w, now, earlier
	laminar := m.laminarFrom()
	var subsidence []float64
	if m.c.Subsidence.Momentum {
		subsidence = m.mean.Subsidence
	}
	m.advect(&journey{
		convoys: []convoy{
			{load: []cargo{m.budgeted(budget.U)}, first: 0, shift: 1, subsidence: subsidence},
			{load: []cargo{m.budgeted(budget.V)}, first: 1, shift: m.row, subsidence: subsidence},
			{load: []cargo{{variable: &variable{field: m.w}, end: m.Nz}}, first: 2, onFaces: true},
		},
		dt: dt, balance: m.balance.wind,
		depart: func(s *scratch, d *departure, k int, fresh bool) { m.accelerate(s, d, k, dt, fresh, k < laminar) },
		flow:   m.newCarrier(now, earlier, dt).flow,
		arrive: func(k int) {
			if own := m.inner(); k > 0 {
				vec.addBuoyancy(m.w.at(k), m.lift(k, dt), own.lo, own.hi)
			}
		},
		departs: []field{now.u.above(), now.v.above(), now.w.above(), m.viscosity.below(laminar).above(), m.pressure, m.thv.field},
		carries: earlier,
		arrives: []field{next.u, next.v, next.w},
		before:  accelerationPart, during: momentumAdvectionPart, after: accelerationPart,
	})
}
