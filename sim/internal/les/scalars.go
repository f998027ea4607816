package les

import "tradewind/sim/budget"

// rainSpace is the field that takes turns with qr.
type rainSpace struct {
	field
	dirty int // its levels from here up are zero
	used  int // likewise for qr
}

// moveScalars mixes θl and qt, lets the wind carry them and the rain, and condenses the cloud where they arrive.
func (m *Model) moveScalars(dt float64) {
	laminar, rainEnd := m.laminarFrom(), m.rainEnd()
	if rainEnd > 0 {
		rainEnd = min(rainEnd+1, m.Nz) // rain spreads by at most one level a step
	}
	m.exchange(halo, m.thl.field, m.qt.field, m.qr.below(rainEnd), m.viscosity.below(laminar))

	load := append(make([]cargo, 0, mostCargo), m.budgeted(budget.Thl))
	m.thl.field, m.spare.u = m.spare.u, m.thl.field
	from := [...]field{m.spare.u, m.zero, m.zero}
	if m.moist() {
		m.qt.field, m.spare.v = m.spare.v, m.qt.field
		load, from[1] = append(load, m.budgeted(budget.Qt)), m.spare.v
	}
	mixed, stale := from[:len(load)], 0
	if r := &m.spareRain; rainEnd > 0 {
		m.qr, r.field = r.field, m.qr
		stale, r.dirty, r.used = r.dirty, max(r.used, rainEnd), rainEnd
		load, from[2] = append(load, cargo{variable: &variable{field: m.qr}, end: rainEnd}), r.field
	}
	m.advect(&journey{
		convoys: []convoy{{load: load, limited: true, subsidence: m.mean.Subsidence}},
		dt:      dt, balance: m.balance.scalars,
		depart: func(s *scratch, d *departure, k int, _ bool) {
			m.mix(s, d, mixed, k, dt, k < laminar)
			if d.planes[2] = m.zero.values; k < rainEnd {
				d.planes[2] = from[2].at(k)
			}
		},
		flow: func(_ *scratch, _ *convoy, axis, k int) flow { return m.scalarFlow(axis, k, dt) },
		arrive: func(k int) {
			if k >= rainEnd && k < stale {
				clear(m.qr.at(k))
			}
			m.condense(k)
		},
		departs: []field{from[0].above(), from[1].above(), from[2].below(rainEnd), m.sky.rest, m.viscosity.below(laminar).above()},
		carries: m.wind(),
		arrives: []field{m.thl.field, m.qt.field, m.thv.field, m.qr.below(rainEnd)},
		before:  mixingPart, during: scalarAdvectionPart, after: condensationPart,
	})
	m.averageScalars()
}
