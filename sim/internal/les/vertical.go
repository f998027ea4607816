package les

// Subsidence moves each face's value along with the resolved wind, so an
// inversion is as sharp under both as under one.

// stack is six levels of departures about a level's upper face, and the rises of their profile.
type stack struct {
	q    [2 * mostReach][]float32
	rise [2*mostReach - 1]float32
}

// level is the place in a stack of the level that is swept.
const level = mostReach - 1

// step returns the rise from the stack's level n to the next.
func (s *stack) step(n, i int) float32 { return s.q[n+1][i] - s.q[n][i] + s.rise[n] }

// layer is one level in a vertical sweep. Air is counted in shares of the level's own.
type layer struct {
	dst, air []float32
	entering []float32 // the lower face's value less the cell's; the sweep leaves the same for the next level

	subsidingBelow, subsidingAbove float32
	perAir                         float32 // the upper face's Courant number for a share of 1
	emptying                       float32 // 1 if this is the first sweep, 0 if the last
}

// columnSums holds each row's sum of the flux through the upper face, and of what subsidence takes.
type columnSums struct{ flux, subsided []float32 }

// sweepZ sweeps level k of the i-th cargo into dst, and leaves in air what each cell then holds.
// Level k-1 must have been the last that it swept, or else only the upper face is right.
func (m *Model) sweepZ(s *scratch, j *journey, i, k int, dst, air []float32, rows band, first bool) {
	c := &j.load[i]
	mass, between := m.Mass[max(k, 0)], m.RhoH[k+1]*m.DzH[k+1]
	if c.onFaces {
		mass, between = (mass+m.Mass[max(k-1, 0)])/2, mass
	}
	l := layer{
		dst: dst, air: air, entering: s.entering[i], perAir: float32(mass / between),
		subsidingBelow: m.subsiding(c, k, j.dt/mass), subsidingAbove: m.subsiding(c, k+1, j.dt/mass),
	}
	if first {
		l.emptying = 1
	}
	below, above := m.flowUp(s, j, c, k, j.dt/mass), m.flowUp(s, j, c, k+1, j.dt/mass)
	sums := columnSums{s.sums.flux[:rows.end-rows.first], s.sums.subsided}
	if c.limited {
		s.vec.limitedZ(sums, l, m.stack(s, j, i, k), below, above, rows.span)
	} else {
		s.vec.smoothZ(sums, l, m.stack(s, j, i, k), below, above, rows.span)
	}
}

// stack returns the levels about the upper face of level k. Beyond the ends it repeats the end levels.
func (m *Model) stack(s *scratch, j *journey, i, k int) (q stack) {
	c := &j.load[i]
	for n := range q.q {
		if at := max(k-level+n, 0); c.onFaces && (at == 0 || at >= m.Nz) {
			q.q[n] = m.zero.values
		} else {
			q.q[n] = j.departure(s, min(at, m.Nz-1)).planes[i]
		}
	}
	for n := range q.rise {
		q.rise[n] = c.rise(k - level + n + 1)
	}
	if k == m.Nz-1 && c.limited && c.ref != nil {
		q.rise[level] = max(q.rise[level], -float32(max(0, c.ref[k]))) // no negative water from above the lid
	}
	return q
}

// flowUp returns the resolved air that rises through the lower faces of c's cells at level k, times a factor.
func (m *Model) flowUp(s *scratch, j *journey, c *cargo, k int, factor float64) flow {
	k = max(k, 0)
	other := k
	if c.onFaces {
		other = max(k-1, 0)
	}
	return flow{
		a: j.carrier(s, 2, k), b: j.carrier(s, 2, other), toB: -c.shift,
		wa: float32(m.RhoH[k] * factor / 2), wb: float32(m.RhoH[other] * factor / 2),
	}
}

// subsiding returns the air that large-scale motion lifts through face k, in kg m-2 s-1 times a factor.
func (m *Model) subsiding(c *cargo, k int, factor float64) float32 {
	if c.subsidence == nil || k < 0 {
		return 0
	}
	return float32(m.RhoH[k] * c.subsidence[k] * factor)
}

// courant returns the Courant number on the upper face.
func (l *layer) courant(above float32) float32 {
	return fma(above, l.perAir, l.subsidingAbove*l.perAir)
}

// cross sets cell i from its value q, the air through its faces, and the rises from it to its upper face
// and to the next level. It returns the flux through that face, and the cell's loss to subsidence.
func (l *layer) cross(i int, q, below, above, toFace, toNext float32) (flux, subsided float32) {
	entering, air := l.entering[i], fma(l.emptying, below-above, 1)
	subsided = fma(l.subsidingAbove, toFace, -l.subsidingBelow*entering)
	l.dst[i], l.air[i], l.entering[i] = q-fma(above, toFace, fma(-below, entering, subsided))/air, air, toFace-toNext
	return above * (q + toFace), subsided
}

//tradewind:vectorize
//tradewind:prefetch 2
func smoothZ(sums columnSums, l layer, s stack, below, above flow, rows span) {
	for j := range sums.flux {
		var flux, subsided float32
		for n := range rows.nx {
			i := rows.lo + j*rows.row + n
			air, toNext := above.at(i), s.step(level, i)
			toFace := smoothRise(l.courant(air), s.step(level-1, i), toNext, s.step(level+1, i))
			f, loss := l.cross(i, s.q[level][i], below.at(i), air, toFace, toNext)
			flux += f
			subsided += loss
		}
		sums.flux[j], sums.subsided[j] = flux, subsided
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
func limitedZ(sums columnSums, l layer, s stack, below, above flow, rows span) {
	for j := range sums.flux {
		var flux, subsided float32
		for n := range rows.nx {
			i := rows.lo + j*rows.row + n
			air, toNext := above.centred(i), s.step(level, i)
			toFace := sharpRise(l.courant(air), s.step(level-2, i), s.step(level-1, i), toNext, s.step(level+1, i), s.step(level+2, i))
			f, loss := l.cross(i, s.q[level][i], below.centred(i), air, toFace, toNext)
			flux += f
			subsided += loss
		}
		sums.flux[j], sums.subsided[j] = flux, subsided
	}
}
