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
	mostCargo    = 3
	mostBudgeted = 2 // of a journey's cargoes, which come first
	mostReach    = 3 // levels that a face reads on each side
)

// planes holds a plane for each of some cargoes.
type planes [mostCargo][]float32

// from returns the planes from the n-th on.
func (p *planes) from(n int) *planes {
	var rest planes
	copy(rest[:], p[n:])
	return &rest
}

// cargo is a quantity to be carried.
type cargo struct {
	*variable                          // where it arrives
	end                         int    // from this level up it is zero, and stays so
	resolved, subgrid, subsided *tally // nil if it has no budget
}

func (m *Model) budgeted(v budget.Variable) cargo {
	t := &m.tallies
	return cargo{m.variables()[v], m.Nz, t.resolved[v], t.subgrid[v], t.subsided[v]}
}

// convoy is cargoes that lie in the same cells. They go through a sweep together, and share the work on its flow.
type convoy struct {
	load    []cargo // the one that ends lowest comes last; only one unless limited
	first   int     // the place of load[0] among the journey's cargoes
	shift   int     // from a cell's centre back to the other centre beside the cargo's point
	onFaces bool    // they lie between levels, as w does
	limited bool    // they must gain no new extremes

	subsidence []float64 // m s-1 on the faces; nil for none
}

// count returns the number of cargoes that level k holds.
func (c *convoy) count(k int) int {
	n := len(c.load)
	for n > 0 && k >= c.load[n-1].end {
		n--
	}
	return n
}

// moves reports whether level k can change.
func (c *convoy) moves(k int) bool { return k > 0 || !c.onFaces }

// departure is one level of a journey's cargoes, on its way to the vertical sweep.
type departure struct {
	planes  planes // each is one of own, or a plane of some field
	own     planes
	subgrid [mostBudgeted][]float32 // row sums of the subgrid flux through the upper face
	mixed   bool                    // subgrid has been filled
}

// journey is one pass of advection.
type journey struct {
	convoys []convoy
	dt      float64
	balance *workers.Balance

	// depart fills d with level k of the cargoes, on the rows of m.overlap. Side halos are
	// needed only in planes that are not d's own. Unless fresh, level k-1 was the last.
	depart func(s *scratch, d *departure, k int, fresh bool)
	// flow returns level k of a non-divergent flow along an axis.
	flow func(s *scratch, c *convoy, axis, k int) flow
	// arrive is called when level k has its new values, without halos.
	arrive func(k int)

	departs, arrives      []field // to prefetch for the level that departs, and for the one that arrives
	carries               wind    // and for the flow
	before, during, after part
}

// reach returns the number of levels that a face reads on each side.
func (j *journey) reach() int {
	if j.convoys[0].limited {
		return mostReach
	}
	return 2
}

// departure returns the thread's place for level k.
func (j *journey) departure(s *scratch, k int) *departure {
	return &s.departed[k%(2*j.reach())]
}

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
		for i := range j.convoys {
			if c := &j.convoys[i]; c.moves(k) {
				m.carry(s, j, c, k, upFirst)
			} else {
				m.findEntering(s, j, c, k, upFirst)
			}
		}
		s.watch.charge(j.during)
		j.arrive(k)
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
	for i := range j.convoys {
		m.findEntering(s, j, &j.convoys[i], k-1, upFirst)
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
func (m *Model) findEntering(s *scratch, j *journey, c *convoy, k int, upFirst bool) {
	m.sweepZ(s, j, c, c.count(k+1), k, &s.between, m.verticalRows(upFirst), upFirst)
}

// prepare does to level k all that comes before the vertical sweep.
func (m *Model) prepare(s *scratch, j *journey, k int, fresh, upFirst bool) {
	d, rows := j.departure(s, k), m.overlap()
	d.planes, d.mixed = d.own, false
	j.depart(s, d, k, fresh)
	s.watch.charge(j.before)
	for i := range j.convoys {
		c := &j.convoys[i]
		if upFirst || !c.moves(k) {
			continue
		}
		q, own := d.planes.from(c.first), d.own.from(c.first)
		for n := range c.count(k) {
			if &q[n][0] == &own[n][0] {
				rows.wrapSides(q[n])
			}
			d.planes[c.first+n] = own[n]
		}
		m.sweepX(s, j, c, k, &s.between, q, rows.span, true)
		m.sweepY(s, j, c, k, own, &s.between)
	}
	s.watch.charge(j.during)
}

// carry does the vertical sweep of a convoy at level k, and those that come after it.
func (m *Model) carry(s *scratch, j *journey, c *convoy, k int, upFirst bool) {
	rows, load := m.verticalRows(upFirst), c.load[:c.count(k)]
	var arrived planes
	for n := range load {
		arrived[n] = load[n].at(k)
	}
	if upFirst {
		// The lowest level that this sweep reads is needed no more, and takes the result.
		spent := j.departure(s, k+j.reach()+1).own.from(c.first)
		m.sweepZ(s, j, c, len(load), k, spent, rows, true)
		m.sweepY(s, j, c, k, &s.between, spent)
		for n := range load {
			m.inner().wrapSides(s.between[n])
		}
		m.sweepX(s, j, c, k, &arrived, &s.between, m.inner(), false)
	} else {
		m.sweepZ(s, j, c, len(load), k, &arrived, rows, false)
	}
	for n := range load {
		x, i := &load[n], c.first+n
		if x.resolved == nil {
			continue
		}
		x.resolved.keep(k, rows, s.stacks[i].sums.flux)
		x.subsided.keep(k, rows, s.stacks[i].sums.subsided)
		if d := j.departure(s, k); d.mixed {
			x.subgrid.keep(k, m.overlap(), d.subgrid[i])
		}
	}
}
