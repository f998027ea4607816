package les

import "tradewind/sim/budget"

// Advection is split by direction, in an order that reverses every step, which
// makes it second order in time. Each sweep moves air as well as what the air
// holds (Easter 1993), so the whole is conservative and exact for a constant.

// cargo is a quantity to be carried.
type cargo struct {
	*variable
	shift   int  // from a cell's centre back to the other centre beside the quantity's point
	onFaces bool // it lies between levels, as w does
	limited bool // it must gain no new extremes
	end     int  // the levels from here up are left alone

	// arrive, if set, is called for rows of a level as their last sweep ends, while they are in the cache.
	arrive func(rows span, k int)
	reads  field // what arrive needs

	subsidence         []float64 // m s-1 on the faces; nil for none
	resolved, subsided *tally    // nil if it has no budget
}

func (m *Model) budgeted(v budget.Variable, shift int) cargo {
	scalar := v == budget.Thl || v == budget.Qt
	c := cargo{variable: m.variables()[v], shift: shift, limited: scalar, end: m.Nz, resolved: m.tallies.resolved[v], subsided: m.tallies.subsided[v]}
	if scalar || m.c.Subsidence.Momentum {
		c.subsidence = m.mean.Subsidence
	}
	return c
}

func (m *Model) advectScalars(dt float64) {
	load := []cargo{m.budgeted(budget.Thl, 0)}
	if m.moist() {
		load = append(load, m.budgeted(budget.Qt, 0))
	}
	if end := m.rainEnd(); end > 0 {
		// Rain spreads by at most one level a step.
		load = append(load, cargo{variable: &variable{field: m.qr}, limited: true, end: min(end+1, m.Nz)})
	}
	m.advect(wind{m.u.field, m.v.field, m.w}, load, dt)
}

// advectMomentum carries the wind, and adds the second half of the buoyancy where the air arrives.
func (m *Model) advectMomentum(dt float64) {
	m.advect(m.spare, []cargo{
		m.budgeted(budget.U, 1),
		m.budgeted(budget.V, m.row),
		{variable: &variable{field: m.w}, onFaces: true, end: m.Nz, reads: m.thv.field, arrive: func(rows span, k int) {
			vec.addBuoyancy(m.w.at(k), m.lift(k, dt), rows.lo, rows.hi)
		}},
	}, dt)
}

// advect carries the load with a non-divergent wind.
func (m *Model) advect(carrier wind, load []cargo, dt float64) {
	upFirst := m.steps%2 == 1
	vertical := func(s *scratch, b band) {
		for i := range load {
			m.sweepUp(s, b, carrier.w, &load[i], dt, upFirst)
		}
	}
	if upFirst {
		m.byBand(vertical)
	}
	fields := append(make([]field, 0, 6), carrier.u, carrier.v)
	for _, c := range load {
		fields = append(fields, field{c.values, c.stride, c.size, c.end - 1})
	}
	m.exchange(fields[2:]...)
	if upFirst {
		fields = append(fields, load[len(load)-1].reads)
	}
	m.byLevel(m.Nz, func(s *scratch, k int) {
		for i := range load {
			c := &load[i]
			if k >= c.end || c.onFaces && k == 0 {
				continue
			}
			if i == 0 || !c.limited { // the scalars share their Courant numbers
				m.courant(s.planes[0], carrier.u, m.u.ref, m.frame[0], c, k, dt/m.dx)
				m.courant(s.planes[1], carrier.v, m.v.ref, m.frame[1], c, k, dt/m.dy)
			}
			m.sweepAcross(s, c, k, upFirst)
			if upFirst && c.arrive != nil {
				c.arrive(m.inner(), k)
			}
		}
	}, fields...)
	if !upFirst {
		m.byBand(vertical)
	}
}

// courant fills dst with the Courant numbers, relative to the moving grid, on the
// west or south faces of c's cells.
func (m *Model) courant(dst []float32, speed field, ref []float64, frame float64, c *cargo, k int, perSpeed float64) {
	other, weight := k, 0.5
	if c.onFaces {
		other, weight = k-1, m.Mass[k]/(m.Mass[k]+m.Mass[k-1])
	}
	s := m.rows(-2, m.ny+3)
	drift := weight*ref[k] + (1-weight)*ref[other] - frame
	vec.blend(s.of(dst), speed.at(k)[s.lo:], speed.at(other)[s.lo-c.shift:],
		float32(weight*perSpeed), float32((1-weight)*perSpeed), float32(drift*perSpeed))
}

// sweepAcross does the two horizontal sweeps of level k, with the Courant numbers in scratch planes 0 and 1.
func (m *Model) sweepAcross(s *scratch, c *cargo, k int, afterVertical bool) {
	q, cx, cy, face := c.at(k), s.planes[0], s.planes[1], s.planes[2]
	faces := s.vec.smoothFaces
	if c.limited {
		faces = s.vec.limitedFaces
	}
	m.wrap(q)
	own := m.inner()
	if afterVertical {
		// A cell now holds the air that the two sweeps will take out of it, and its own.
		faces(face, q, cy, m.row, own.lo, own.hi+m.row)
		vec.carryWith(q, face, cy, cx, m.row, 1, 0, 1, own.lo, own.hi)
		faces(face, q, cx, 1, own.lo, own.hi+1)
		vec.carryLast(q, face, cx, 1, own.lo, own.hi)
		return
	}
	wide := m.rows(-2, m.ny+2)
	faces(face, q, cx, 1, wide.lo, wide.hi+1)
	vec.carryFirst(q, face, cx, 1, wide.lo, wide.hi)
	faces(face, q, cy, m.row, own.lo, own.hi+m.row)
	vec.carryWith(q, face, cy, cx, m.row, 1, -1, -1, own.lo, own.hi)
}

// sweepUp does the vertical sweep of a band. A level changes once the faces that read it are known.
func (m *Model) sweepUp(s *scratch, b band, w field, c *cargo, dt float64, first bool) {
	bottom := 0
	if c.onFaces {
		bottom = 1
	}
	newest := c.above() // of the levels that a face reads
	if c.limited {
		newest = newest.above()
	}
	plane := func(k int) crossing {
		return crossing{air: b.of(s.planes[k%4]), value: b.of(s.planes[4+k%4])}
	}
	for k := bottom; k <= c.end+2; k++ {
		if k <= c.end {
			s.Reset()
			s.expect(b.span, k+1, newest, w)
			if !first {
				s.expect(b.span, k-2, c.reads)
			}
			m.findCrossing(s, plane(k), b, w, c, k, dt)
		}
		if level := k - 3; level >= bottom {
			m.carryLevel(s, b, plane(level), plane(level+1), c, level, dt, first)
			if !first && c.arrive != nil {
				c.arrive(b.span, level)
			}
		}
	}
}

// findCrossing finds the air that crosses the lower face of c's cells at level k, and c's value in it.
func (m *Model) findCrossing(s *scratch, dst crossing, b band, w field, c *cargo, k int, dt float64) {
	other, layer := k, m.RhoH[k]*m.DzH[k]
	if c.onFaces {
		other, layer = k-1, m.Mass[k-1]
	}
	flow := updraught{
		a: w.at(k)[b.lo:], b: w.at(other)[b.lo-c.shift:],
		wa: float32(m.RhoH[k] * dt / 2), wb: float32(m.RhoH[other] * dt / 2),
		subsiding: m.subsiding(c, k, dt), perAir: float32(1 / layer),
	}
	q := stack{
		q0: c.at(k - 2)[b.lo:], q1: c.at(k - 1)[b.lo:], q2: c.at(k)[b.lo:], q3: c.at(k + 1)[b.lo:],
		rise1: c.rise(k - 1), rise2: c.rise(k), rise3: c.rise(k + 1),
	}
	if !c.limited {
		s.vec.smoothCrossing(dst, flow, q)
		return
	}
	if k == m.Nz && c.ref != nil {
		q.rise2 = max(q.rise2, -float32(max(0, c.ref[k-1]))) // no negative water from above the lid
	}
	s.vec.limitedCrossing(dst, flow, q, reach{c.at(k - 3)[b.lo:], c.at(k + 2)[b.lo:], c.rise(k - 2), c.rise(k + 2)})
}

// subsiding returns the air, kg m-2, that large-scale motion lifts through face k in dt.
func (m *Model) subsiding(c *cargo, k int, dt float64) float32 {
	if c.subsidence == nil {
		return 0
	}
	return float32(m.RhoH[k] * c.subsidence[k] * dt)
}

func (m *Model) carryLevel(s *scratch, b band, below, above crossing, c *cargo, k int, dt float64, first bool) {
	cell := layer{mass: float32(m.Mass[k]), rise: c.rise(k), subsidingBelow: m.subsiding(c, k, dt), subsidingAbove: m.subsiding(c, k+1, dt)}
	if c.onFaces {
		cell.mass = float32((m.Mass[k] + m.Mass[k-1]) / 2)
	}
	if first {
		cell.emptying = 1
	}
	q := b.of(c.at(k))
	if c.resolved == nil {
		s.vec.carryUp(q, below, above, cell)
		return
	}
	flux, loss := s.planes[8], s.planes[9]
	vec.carryUpAndBook(b.of(flux), b.of(loss), q, below, above, cell)
	c.resolved.add(k+1, b, flux)
	c.subsided.add(k, b, loss)
}
