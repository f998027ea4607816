package les

import "tradewind/sim/budget"

// moveWind accelerates the wind, lets it carry itself, and adds the second half of the buoyancy where the air arrives.
//
// The carrying wind is extrapolated to the middle of the step from the last two, and so is free of divergence as they are.
func (m *Model) moveWind(dt float64) {
	m.exchange(2, m.thv.field)
	var ahead float32
	if m.lastStep > 0 {
		ahead = float32(min(dt/(2*m.lastStep), 1))
	}
	earlier, now, next := m.old, m.wind(), m.spare
	m.u.field, m.v.field, m.w, m.old, m.spare = next.u, next.v, next.w, now, earlier
	for i := range m.scratch {
		for axis := range 3 {
			pair := &m.scratch[i].carriers[axis]
			pair[0].level, pair[1].level = -1, -1
		}
	}
	laminar, rows := m.laminarFrom(), m.overlap()
	wide := m.rows(rows.first-1, rows.end+1).withSides()
	wide.lo -= side // for the vectors' alignment
	m.advect(&journey{
		load: []cargo{m.budgeted(budget.U, 1), m.budgeted(budget.V, m.row), {variable: &variable{field: m.w}, onFaces: true, end: m.Nz}},
		dt:   dt, balance: m.balance.wind,
		depart: func(s *scratch, d *departure, k int, fresh bool) { m.accelerate(s, d, k, dt, fresh, k < laminar) },
		carrier: func(s *scratch, axis, k int) []float32 {
			c := &s.carriers[axis][k&1]
			if c.level != k {
				c.level = k
				s.vec.blend(wide.of(c.plane), wide.of(now.along(axis).at(k)), wide.of(earlier.along(axis).at(k)), 1+ahead, -ahead, 0)
			}
			return c.plane
		},
		arrive: func(s *scratch, k int) {
			if own := m.inner(); k > 0 {
				vec.addBuoyancy(m.w.at(k), m.lift(k, dt), own.lo, own.hi)
			}
		},
		departs: []field{now.u.above(), now.v.above(), now.w.above(), m.viscosity.below(laminar).above(), m.pressure, m.thv.field, earlier.u, earlier.v},
		arrives: []field{earlier.w.above(), next.u, next.v, next.w},
		before:  accelerationPart, during: momentumAdvectionPart, after: accelerationPart,
	})
}
