package les

// The vertical sweep works in place. Threads take stories of levels, the same that
// they take in the other passes, so that the fields stay in their own caches. A
// story reads the levels beyond its ends from copies made before any level changes.

const (
	stencilReach = 3  // levels that a face reads on each side
	leastStory   = 16 // levels; with more threads than that allows, stories are cut into bands
	mostCargo    = 3
)

// story is one cargo's run of levels, from first up to end.
type story struct {
	*cargo
	first, end int
	edges      field // copies of the levels below first and from end up
}

// level returns level k as it was before the sweep, provided that the story has not yet changed it.
func (s *story) level(k int) []float32 {
	switch {
	case k < s.first:
		return s.edges.at(k - s.first + stencilReach)
	case k >= s.end:
		return s.edges.at(k - s.end + stencilReach)
	}
	return s.at(k)
}

// mostStories returns how many stories so many threads may work on.
func mostStories(nz, threads int) int { return max(1, min(threads, nz/leastStory)) }

// advectUp does the vertical sweep, as the first of the three or as the last.
func (m *Model) advectUp(w field, load []cargo, dt float64, first bool) {
	active := m.pool.Active()
	stories := mostStories(m.Nz, active)
	bands := m.bandCount((active + stories - 1) / stories)
	eachStory := func(work func(s *scratch, b band, st *story)) {
		m.pool.Run(stories*bands, func(worker, task int) {
			for i := range load {
				lowest, levels := share(load[i].end, stories, task/bands)
				st := story{&load[i], lowest, lowest + levels, m.edges[task/bands][i]}
				if st.onFaces {
					st.first = max(st.first, 1)
				}
				if st.first < st.end {
					work(&m.scratch[worker], m.band(bands, task%bands), &st)
				}
			}
		})
	}
	eachStory(func(_ *scratch, b band, st *story) {
		for n := range stencilReach {
			copy(b.of(st.level(st.first-1-n)), b.of(st.at(st.first-1-n)))
			copy(b.of(st.level(st.end+n)), b.of(st.at(st.end+n)))
		}
	})
	eachStory(func(s *scratch, b band, st *story) { m.sweepUp(s, b, w, st, dt, first) })
}

// sweepUp sweeps a band of a story. A level changes once the faces that read it are known.
func (m *Model) sweepUp(s *scratch, b band, w field, st *story, dt float64, first bool) {
	const kept = stencilReach + 1 // faces
	face := func(k int) crossing {
		return crossing{air: b.of(s.planes[k%kept]), value: b.of(s.planes[kept+k%kept])}
	}
	lag, newest := stencilReach-1, st.above()
	if st.limited {
		lag, newest = stencilReach, newest.above()
	}
	for k := st.first; k < st.end+lag; k++ {
		level := k - lag
		s.Reset()
		if k <= st.end {
			s.expect(b.span, k+1, newest, w)
			m.findCrossing(s, face(k), b, w, st, k, dt)
		}
		if level < st.first {
			continue
		}
		if !first {
			s.expect(b.span, level+1, st.reads)
		}
		m.carryLevel(s, b, face(level), face(level+1), st.cargo, level, dt, first)
		if !first && st.arrive != nil {
			st.arrive(b.span, level)
		}
	}
}

// findCrossing finds the air that crosses the lower face of the cells at level k, and the cargo's value in it.
func (m *Model) findCrossing(s *scratch, dst crossing, b band, w field, st *story, k int, dt float64) {
	other, layer := k, m.RhoH[k]*m.DzH[k]
	if st.onFaces {
		other, layer = k-1, m.Mass[k-1]
	}
	flow := updraught{
		a: w.at(k)[b.lo:], b: w.at(other)[b.lo-st.shift:],
		wa: float32(m.RhoH[k] * dt / 2), wb: float32(m.RhoH[other] * dt / 2),
		subsiding: m.subsiding(st.cargo, k, dt), perAir: float32(1 / layer),
	}
	q := stack{
		q0: st.level(k - 2)[b.lo:], q1: st.level(k - 1)[b.lo:], q2: st.level(k)[b.lo:], q3: st.level(k + 1)[b.lo:],
		rise1: st.rise(k - 1), rise2: st.rise(k), rise3: st.rise(k + 1),
	}
	if !st.limited {
		s.vec.smoothCrossing(dst, flow, q)
		return
	}
	if k == m.Nz && st.ref != nil {
		q.rise2 = max(q.rise2, -float32(max(0, st.ref[k-1]))) // no negative water from above the lid
	}
	s.vec.limitedCrossing(dst, flow, q, reach{st.level(k - 3)[b.lo:], st.level(k + 2)[b.lo:], st.rise(k - 2), st.rise(k + 2)})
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
	vec.carryUpAndSum(c.resolved.at(k+1, b), c.subsided.at(k, b), q, below, above, cell, b.row, b.nx)
}
