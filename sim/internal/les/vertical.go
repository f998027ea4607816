package les

// Subsidence moves each face's value along with the resolved wind, so an
// inversion is as sharp under both as under one.

// stack is one cargo in a vertical sweep.
type stack struct {
	q    [2 * mostReach][]float32 // departures about the level's upper face
	rise [2*mostReach - 1]float32 // of their profile

	dst      []float32
	entering []float32 // the losses through the lower face; the sweep leaves the next level's
	sums     columnSums
}

// swept is the place in a stack of the level that changes.
const swept = mostReach - 1

// step returns the rise from the stack's level n to the next. Only a cargo with a budget has a profile.
func (s *stack) step(n, i int, budgeted bool) float32 {
	if budgeted {
		return s.q[n+1][i] - s.q[n][i] + s.rise[n]
	}
	return s.q[n+1][i] - s.q[n][i]
}

// columnSums holds a vertical sweep's sums over each row.
type columnSums struct {
	flux     []float32 // resolved, through the upper face
	subsided []float32 // what subsidence takes from the level
	entering []float32 // its part at the lower face; the sweep leaves the next level's
}

// book enters row j's sums: of the flux, and of the face's value less the cell's and less that of the cell above.
func (s *columnSums) book(j int, subsiding, flux, toFace, fromNext float32) {
	s.flux[j], s.subsided[j], s.entering[j] = flux, subsiding*toFace-s.entering[j], subsiding*fromNext
}

// layer is what the cargoes of a convoy share in a vertical sweep. Air is in kg m-2.
type layer struct {
	below, above flow
	air          []float32

	mass, perMass float32
	subsiding     float32 // the air that large-scale motion lifts through the upper face
	perAir        float32 // that face's Courant number for 1 kg m-2
}

// sweepZ sweeps level k of so many cargoes into dst. If first, it leaves in the thread's air what each cell then holds.
// Level k-1 must have been the last that it swept, or else only the upper face is right.
func (m *Model) sweepZ(s *scratch, j *journey, c *convoy, count, k int, dst *planes, rows band, first bool) {
	mass, between := m.Mass[max(k, 0)], m.RhoH[k+1]*m.DzH[k+1]
	if c.onFaces {
		mass, between = (mass+m.Mass[max(k-1, 0)])/2, mass
	}
	l := &s.layer
	l.mass, l.perMass, l.perAir, l.subsiding = float32(mass), float32(1/mass), float32(1/between), 0
	if c.subsidence != nil {
		l.subsiding = float32(m.RhoH[k+1] * c.subsidence[k+1] * j.dt)
	}
	if first {
		l.below = j.flow(s, c, 2, max(k, 0))
	}
	l.above = j.flow(s, c, 2, k+1)
	for n := range count {
		s.stacks[c.first+n].dst = dst[n]
		m.fillStack(s, j, c, n, k)
	}
	if c.limited {
		s.vec.limitedZ(&s.stacks, l, count, first, rows)
	} else {
		s.vec.smoothZ(&s.stacks[c.first], l, c.load[0].resolved != nil, first, rows)
	}
}

// fillStack finds the levels about the upper face of level k. Beyond the ends it repeats the end levels.
func (m *Model) fillStack(s *scratch, j *journey, c *convoy, n, k int) {
	q, x, reach := &s.stacks[c.first+n], c.load[n], j.reach()
	for at := k + 1 - reach; at <= k+reach; at++ {
		plane := m.zero.values
		if !c.onFaces || at > 0 && at < m.Nz {
			plane = j.departure(s, min(max(at, 0), m.Nz-1)).planes[c.first+n]
		}
		q.q[swept+at-k] = plane
	}
	for i := range q.rise {
		q.rise[i] = x.rise(k - swept + i + 1)
	}
	if k == m.Nz-1 && c.limited && x.ref != nil {
		q.rise[swept] = max(q.rise[swept], -float32(max(0, x.ref[k]))) // no negative water from above the lid
	}
}

// smoothZ uses the parabola of smoothLosses.
//
//tradewind:vectorize
//tradewind:variants budgeted
//tradewind:variants first
//tradewind:prefetch 2
func smoothZ(s *stack, l *layer, budgeted, first bool, rows band) {
	for j := range rows.end - rows.first {
		var flux, toFaces, fromNexts float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			air := l.above.between(i)
			all := air
			if budgeted {
				all += l.subsiding
			}
			q, here := s.q[swept][i], s.step(swept, i, budgeted)
			bend := upwindOf(all, s.step(swept-1, i, budgeted)-here, here-s.step(swept+1, i, budgeted))
			toFace := fma(all, -0.5*l.perAir, 0.5) * fma(fma(all, l.perAir/3, 1.0/3), bend, here)
			loss := fma(all, toFace, -s.entering[i])
			flux += air * (q + toFace)
			toFaces += toFace
			fromNexts += toFace - here
			if first {
				left := l.mass - (air - l.below.between(i))
				s.dst[i], l.air[i] = fma(-loss, 1/left, q), left*l.perMass
			} else {
				s.dst[i] = fma(-l.perMass, loss, q)
			}
			s.entering[i] = all * (toFace - here)
		}
		if budgeted {
			s.sums.book(j, l.subsiding, flux, toFaces, fromNexts)
		}
	}
}

//tradewind:vectorize
//tradewind:variants count 1 2 3
//tradewind:variants first
//tradewind:prefetch 4
func limitedZ(stacks *[mostCargo]stack, l *layer, count int, first bool, rows band) {
	for j := range rows.end - rows.first {
		var flux, toFaces, fromNexts [mostBudgeted]float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			air, perMass := l.above.upright(i), l.perMass
			if first {
				left := l.mass - (air - l.below.upright(i))
				l.air[i], perMass = left*l.perMass, 1/left
			}
			all := air + l.subsiding
			face := newSharpFace(fma(l.above.a[i], l.above.scale*l.perAir, l.subsiding*l.perAir))
			for n := range count {
				s, budgeted := &stacks[n], n < mostBudgeted
				farBehind := upwindOf(all, s.step(swept-2, i, budgeted), s.step(swept+2, i, budgeted))
				below, here, above := s.step(swept-1, i, budgeted), s.step(swept, i, budgeted), s.step(swept+1, i, budgeted)
				step := face.step(farBehind, upwindOf(all, below, above), here, upwindOf(all, above, below))
				q, toFace := s.q[swept][i], upwindOf(all, step, here-step)
				if budgeted {
					flux[n] += air * (q + toFace)
					toFaces[n] += toFace
					fromNexts[n] += toFace - here
				}
				s.dst[i], s.entering[i] = fma(-perMass, fma(all, toFace, -s.entering[i]), q), all*(toFace-here)
			}
		}
		for n := range min(count, mostBudgeted) {
			stacks[n].sums.book(j, l.subsiding, flux[n], toFaces[n], fromNexts[n])
		}
	}
}
