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
	if upFirst {
		m.advectUp(carrier.w, load, dt, true)
	}
	fields := append(make([]field, 0, 6), carrier.u, carrier.v)
	for _, c := range load {
		fields = append(fields, c.below(c.end))
	}
	m.exchange(2, fields[2:]...)
	if upFirst {
		fields = append(fields, load[len(load)-1].reads)
	}
	m.byLevel(func(s *scratch, k int) {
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
		m.advectUp(carrier.w, load, dt, false)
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
