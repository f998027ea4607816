package les

// Subsidence moves each face's value along with the resolved wind, so an
// inversion is as sharp under both as under one.

// stack is six levels of departures about a level's upper face, and the rises of their profile.
type stack struct {
	q    [2 * mostReach][]float32
	rise [2*mostReach - 1]float32
}

// swept is the place in a stack of the level that changes.
const swept = mostReach - 1

// step returns the rise from the stack's level n to the next.
func (s *stack) step(n, i int) float32 { return s.q[n+1][i] - s.q[n][i] + s.rise[n] }

// layer is one level in a vertical sweep. Air is in kg m-2.
type layer struct {
	stack
	below, above flow
	dst, air     []float32
	entering     []float32 // the losses through the lower face; the sweep leaves the next level's

	mass, perMass float32
	subsiding     float32 // the air that large-scale motion lifts through the upper face
	perAir        float32 // that face's Courant number for 1 kg m-2
}

// columnSums holds a vertical sweep's sums over each row.
type columnSums struct {
	flux     []float32 // resolved, through the upper face
	subsided []float32 // what subsidence takes from the level
	entering []float32 // its part at the lower face; the sweep leaves the next level's
}

// sweepZ sweeps level k of the i-th cargo into dst. If first, it leaves in air what each cell then holds.
// Level k-1 must have been the last that it swept, or else only the upper face is right.
func (m *Model) sweepZ(s *scratch, j *journey, i, k int, dst, air []float32, rows band, first bool) {
	c := &j.load[i]
	mass, between := m.Mass[max(k, 0)], m.RhoH[k+1]*m.DzH[k+1]
	if c.onFaces {
		mass, between = (mass+m.Mass[max(k-1, 0)])/2, mass
	}
	l := &s.layer
	l.dst, l.air, l.entering = dst, air, s.entering[i]
	l.mass, l.perMass, l.perAir, l.subsiding = float32(mass), float32(1/mass), float32(1/between), 0
	if c.subsidence != nil {
		l.subsiding = float32(m.RhoH[k+1] * c.subsidence[k+1] * j.dt)
	}
	if first {
		l.below = j.flow(s, c, 2, max(k, 0))
	}
	l.above = j.flow(s, c, 2, k+1)
	m.fillStack(&l.stack, s, j, i, k)
	sums := s.sums[i]
	sums.flux = sums.flux[:rows.end-rows.first]
	switch {
	case c.limited && first:
		s.vec.limitedFirstZ(sums, l, rows.span)
	case c.limited:
		s.vec.limitedLastZ(sums, l, rows.span)
	case first:
		s.vec.smoothFirstZ(sums, l, rows.span)
	default:
		s.vec.smoothLastZ(sums, l, rows.span)
	}
}

// fillStack finds the levels about the upper face of level k. Beyond the ends it repeats the end levels.
func (m *Model) fillStack(q *stack, s *scratch, j *journey, i, k int) {
	c := &j.load[i]
	for n := range q.q {
		if at := max(k-swept+n, 0); c.onFaces && (at == 0 || at >= m.Nz) {
			q.q[n] = m.zero.values
		} else {
			q.q[n] = j.departure(s, min(at, m.Nz-1)).planes[i]
		}
	}
	for n := range q.rise {
		q.rise[n] = c.rise(k - swept + n + 1)
	}
	if k == m.Nz-1 && c.limited && c.ref != nil {
		q.rise[swept] = max(q.rise[swept], -float32(max(0, c.ref[k]))) // no negative water from above the lid
	}
}

// passage is what crosses a cell's upper face.
type passage struct {
	air              float32 // resolved
	toFace, fromNext float32 // the face's value less the cell's, and less that of the cell above
	flux             float32 // resolved, of the departure from the cell's own profile
}

func (l *layer) passage(i int, air, toFace float32) passage {
	return passage{air, toFace, toFace - l.step(swept, i), air * (l.q[swept][i] + toFace)}
}

func (l *layer) smooth(i int) passage {
	air := l.above.between(i)
	return l.passage(i, air, smoothRise((air+l.subsiding)*l.perAir, l.step(swept-1, i), l.step(swept, i), l.step(swept+1, i)))
}

func (l *layer) limited(i int) passage {
	air := l.above.upright(i)
	return l.passage(i, air, sharpRise((air+l.subsiding)*l.perAir,
		l.step(swept-2, i), l.step(swept-1, i), l.step(swept, i), l.step(swept+1, i), l.step(swept+2, i)))
}

// first sets cell i in a first sweep, where so much air enters from below.
func (l *layer) first(i int, p passage, below float32) {
	all, left := p.air+l.subsiding, l.mass-(p.air-below)
	l.dst[i], l.air[i], l.entering[i] = l.q[swept][i]-fma(all, p.toFace, -l.entering[i])/left, left*l.perMass, all*p.fromNext
}

// last sets cell i in a last sweep.
func (l *layer) last(i int, p passage) {
	all := p.air + l.subsiding
	l.dst[i], l.entering[i] = fma(-l.perMass, fma(all, p.toFace, -l.entering[i]), l.q[swept][i]), all*p.fromNext
}

// book enters row j's sums of its passages.
func (s *columnSums) book(j int, subsiding, flux, toFace, fromNext float32) {
	s.flux[j], s.subsided[j], s.entering[j] = flux, subsiding*toFace-s.entering[j], subsiding*fromNext
}

//tradewind:vectorize
//tradewind:prefetch 2
func smoothFirstZ(sums columnSums, l *layer, rows span) {
	for j := range sums.flux {
		var flux, toFace, fromNext float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			p := l.smooth(i)
			l.first(i, p, l.below.between(i))
			flux += p.flux
			toFace += p.toFace
			fromNext += p.fromNext
		}
		sums.book(j, l.subsiding, flux, toFace, fromNext)
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
func smoothLastZ(sums columnSums, l *layer, rows span) {
	for j := range sums.flux {
		var flux, toFace, fromNext float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			p := l.smooth(i)
			l.last(i, p)
			flux += p.flux
			toFace += p.toFace
			fromNext += p.fromNext
		}
		sums.book(j, l.subsiding, flux, toFace, fromNext)
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
func limitedFirstZ(sums columnSums, l *layer, rows span) {
	for j := range sums.flux {
		var flux, toFace, fromNext float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			p := l.limited(i)
			l.first(i, p, l.below.upright(i))
			flux += p.flux
			toFace += p.toFace
			fromNext += p.fromNext
		}
		sums.book(j, l.subsiding, flux, toFace, fromNext)
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
func limitedLastZ(sums columnSums, l *layer, rows span) {
	for j := range sums.flux {
		var flux, toFace, fromNext float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			p := l.limited(i)
			l.last(i, p)
			flux += p.flux
			toFace += p.toFace
			fromNext += p.fromNext
		}
		sums.book(j, l.subsiding, flux, toFace, fromNext)
	}
}
