package les

import (
	"tradewind/internal/workers"
	"tradewind/sim/budget"
)

// Advection is split by direction, in an order that reverses every step, which
// makes it second order in time. Each sweep moves air as well as what the air
// holds (Easter 1993), so the whole is conservative and exact for a constant.
//
// All three sweeps, and the processes just before and after them, are one pass: a
// thread goes up through the levels, and keeps the few that the vertical stencil
// reads in its cache. Where its run begins, it works some out that another has too.

const (
	mostCargo = 3
	mostReach = 3 // levels that a face reads on each side
)

// cargo is a quantity to be carried.
type cargo struct {
	*variable      // where it arrives
	shift     int  // from a cell's centre back to the other centre beside the quantity's point
	onFaces   bool // it lies between levels, as w does
	limited   bool // it must gain no new extremes
	end       int  // from this level up it is zero, and stays so

	subsidence                  []float64 // m s-1 on the faces; nil for none
	resolved, subgrid, subsided *tally    // nil if it has no budget
}

func (m *Model) budgeted(v budget.Variable, shift int) cargo {
	t, scalar := &m.tallies, v == budget.Thl || v == budget.Qt
	c := cargo{
		variable: m.variables()[v], shift: shift, limited: scalar, end: m.Nz,
		resolved: t.resolved[v], subgrid: t.subgrid[v], subsided: t.subsided[v],
	}
	if scalar || m.c.Subsidence.Momentum {
		c.subsidence = m.mean.Subsidence
	}
	return c
}

// moves reports whether level k of the cargo can change.
func (c *cargo) moves(k int) bool { return k < c.end && (k > 0 || !c.onFaces) }

// departure is one level of the load, on its way to the vertical sweep.
type departure struct {
	planes  [mostCargo][]float32 // each is one of own, or a plane of some field
	own     [mostCargo][]float32
	subgrid [2][]float32 // row sums of the first two cargoes' subgrid flux through the upper face
	mixed   bool         // subgrid has been filled
}

// journey is one pass of advection.
type journey struct {
	load    []cargo
	dt      float64
	balance *workers.Balance

	// depart fills d with level k of the load, on the rows of m.overlap. Side halos are
	// needed only in planes that are not d's own. Unless fresh, level k-1 was the last.
	depart func(s *scratch, d *departure, k int, fresh bool)
	// flow returns level k of a non-divergent flow along an axis.
	flow func(s *scratch, c *cargo, axis, k int) flow
	// arrive is called when level k has its new values, without halos.
	arrive func(s *scratch, k int)

	departs, arrives      []field // to prefetch for the level that departs, and for the one that arrives
	carries               wind    // and for the flow
	before, during, after part
}

// reach returns the number of levels that a face reads on each side.
func (j *journey) reach() int {
	if j.load[0].limited {
		return mostReach
	}
	return 2
}

// departure returns the thread's place for level k.
func (j *journey) departure(s *scratch, k int) *departure { return &s.departed[k%(2*j.reach())] }

// advect carries out a journey.
func (m *Model) advect(j *journey) {
	reach, upFirst := j.reach(), m.steps%2 == 1
	m.upward(j.balance, func(s *scratch, k int, fresh bool) {
		s.watch.start()
		m.expectNext(s, j, k, upFirst)
		if fresh {
			m.begin(s, j, k, upFirst)
		}
		if k+reach < m.Nz {
			m.prepare(s, j, k+reach, false, upFirst)
		}
		for i := range j.load {
			if c := &j.load[i]; c.moves(k) {
				m.carry(s, j, i, k, upFirst)
			} else if k < c.end {
				m.findEntering(s, j, i, k, upFirst)
			}
		}
		s.watch.charge(j.during)
		j.arrive(s, k)
		s.watch.charge(j.after)
	})
}

// expectNext names what the level after k will read and write, in the order of its need.
func (m *Model) expectNext(s *scratch, j *journey, k int, upFirst bool) {
	rows, ahead := m.overlap().span, k+1+j.reach()
	s.expect(rows, ahead, j.departs...)
	if upFirst {
		ahead = k + 1
	}
	s.expect(rows, ahead, j.carries.u, j.carries.v)
	s.expect(rows, k+2, j.carries.w)
	s.expect(m.inner(), k+1, j.arrives...)
}

// begin readies a thread for a run of levels from k up.
func (m *Model) begin(s *scratch, j *journey, k int, upFirst bool) {
	lowest := max(0, k-j.reach())
	for next := lowest; next < min(k+j.reach(), m.Nz); next++ {
		m.prepare(s, j, next, next == lowest, upFirst)
	}
	for i := range j.load {
		if k < j.load[i].end {
			m.findEntering(s, j, i, k-1, upFirst)
		}
	}
}

// verticalRows returns the rows of the vertical sweep.
func (m *Model) verticalRows(upFirst bool) band {
	if upFirst {
		return m.overlap()
	}
	return m.slab()
}

// findEntering sweeps level k only for the values on its upper face.
func (m *Model) findEntering(s *scratch, j *journey, i, k int, upFirst bool) {
	m.sweepZ(s, j, i, k, s.planes[1], s.planes[0], m.verticalRows(upFirst), upFirst)
}

// prepare does to level k all that comes before the vertical sweep.
func (m *Model) prepare(s *scratch, j *journey, k int, fresh, upFirst bool) {
	d, rows := j.departure(s, k), m.overlap()
	d.planes, d.mixed = d.own, false
	j.depart(s, d, k, fresh)
	s.watch.charge(j.before)
	for i := range j.load {
		if c, q := &j.load[i], d.planes[i]; !upFirst && c.moves(k) {
			if &q[0] == &d.own[i][0] {
				rows.wrapSides(q)
			}
			air, between := s.planes[0], s.planes[1]
			m.sweepX(s, j, c, k, between, air, q, rows.span, true)
			m.sweepY(s, j, c, k, d.own[i], air, between)
			d.planes[i] = d.own[i]
		}
	}
	s.watch.charge(j.during)
}

// carry does the vertical sweep of one cargo at level k, and those that come after it.
func (m *Model) carry(s *scratch, j *journey, i, k int, upFirst bool) {
	c, rows, air, between := &j.load[i], m.verticalRows(upFirst), s.planes[0], s.planes[1]
	if upFirst {
		m.sweepZ(s, j, i, k, between, air, rows, true)
		m.sweepY(s, j, c, k, s.planes[2], air, between)
		m.inner().wrapSides(s.planes[2])
		m.sweepX(s, j, c, k, c.at(k), air, s.planes[2], m.inner(), false)
	} else {
		m.sweepZ(s, j, i, k, c.at(k), air, rows, false)
	}
	if c.resolved == nil {
		return
	}
	c.resolved.keep(k, rows, s.sums[i].flux)
	c.subsided.keep(k, rows, s.sums[i].subsided)
	if d := j.departure(s, k); d.mixed {
		c.subgrid.keep(k, m.overlap(), d.subgrid[i])
	}
}
