package les

import "tradewind/internal/simd"

// A face's value is the mean of what crosses it in the step. Along the sweep, it
// lies between cells q1 and q2, and d1, d2 and d3 are the three rises from q0 to q3.

// upwind returns the upwind cell's value, the rise behind it, and the sign of the flow.
func upwind(courant, q1, d1, d2, d3 float32) (value, behind, sign float32) {
	if courant < 0 {
		return q1 + d2, d3, -1
	}
	return q1, d1, 1
}

// thirdOrder returns the step from the upwind cell's centre to the face's value
// under a parabola, for c = |Courant number| (QUICKEST; Leonard 1979).
func thirdOrder(c, behind, across float32) float32 {
	return (1 - c) * (1.0 / 6) * (across + across + behind + c*(behind-across))
}

func smoothFace(courant, q1, d1, d2, d3 float32) float32 {
	value, behind, sign := upwind(courant, q1, d1, d2, d3)
	return value + sign*thirdOrder(simd.Abs(courant), behind, d2)
}

// limit keeps a step within Leonard's (1991) universal limiter, so that no new
// extreme appears. The upwind bound is halved, since earlier sweeps may have
// taken air from the cell.
func limit(step, c, behind, across float32) float32 {
	bound := behind * (1 - c) / (c + c + 1e-6)
	least, most := simd.Min(simd.Max(bound, across), 0), simd.Max(simd.Min(bound, across), 0)
	return simd.Min(simd.Max(step, least), most)
}

func limitedFace(courant, q1, d1, d2, d3 float32) float32 {
	value, behind, sign := upwind(courant, q1, d1, d2, d3)
	c := simd.Abs(courant)
	return value + sign*limit(thirdOrder(c, behind, d2), c, behind, d2)
}

// sharpFace is limitedFace to fifth order (Leonard 1991), from one more rise on each side.
func sharpFace(courant, q1, d0, d1, d2, d3, d4 float32) float32 {
	value, behind, sign := upwind(courant, q1, d1, d2, d3)
	farBehind, ahead := d0, d3
	if courant < 0 {
		farBehind, ahead = d4, d1
	}
	c := simd.Abs(courant)
	third := (ahead - d2) - (d2 - behind)
	fourth := third - ((d2 - behind) - (behind - farBehind))
	step := thirdOrder(c, behind, d2) + (1-c*c)*(2-c)*(1.0/120)*((2+c)*fourth-5*third)
	return value + sign*limit(step, c, behind, d2)
}

// smoothFaces finds the values on the faces between cells i-step and i.
//
//tradewind:vectorize
//tradewind:prefetch 1
func smoothFaces(face, q, courant []float32, step, lo, hi int) {
	for i := lo; i < hi; i++ {
		face[i] = smoothFace(courant[i], q[i-step], q[i-step]-q[i-2*step], q[i]-q[i-step], q[i+step]-q[i])
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func limitedFaces(face, q, courant []float32, step, lo, hi int) {
	for i := lo; i < hi; i++ {
		face[i] = limitedFace(courant[i], q[i-step], q[i-step]-q[i-2*step], q[i]-q[i-step], q[i+step]-q[i])
	}
}

// outflow returns what a sweep takes from cell i beyond air of its own value.
func outflow(q, face, courant []float32, i, step int) float32 {
	return courant[i+step]*(face[i+step]-q[i]) - courant[i]*(face[i]-q[i])
}

// The carry kernels divide the outflow by the air that the sweep leaves in the
// cell, which is 1 before the first sweep and after the last.

//tradewind:vectorize
func carryFirst(q, face, courant []float32, step, lo, hi int) {
	for i := lo; i < hi; i++ {
		q[i] -= outflow(q, face, courant, i, step) / (1 - (courant[i+step] - courant[i]))
	}
}

// carryWith is the middle sweep. The air left is 1 plus this direction's and the
// other's divergence, each with its weight.
//
//tradewind:vectorize
func carryWith(q, face, courant, other []float32, step, otherStep int, weight, otherWeight float32, lo, hi int) {
	for i := lo; i < hi; i++ {
		air := 1 + weight*(courant[i+step]-courant[i]) + otherWeight*(other[i+otherStep]-other[i])
		q[i] -= outflow(q, face, courant, i, step) / air
	}
}

//tradewind:vectorize
func carryLast(q, face, courant []float32, step, lo, hi int) {
	for i := lo; i < hi; i++ {
		q[i] -= outflow(q, face, courant, i, step)
	}
}

// crossing is what passes upward through a face in a step.
type crossing struct {
	air   []float32 // resolved, kg m-2
	value []float32 // as a departure from the profile of the level below
}

// updraught gives the air that crosses a face as wa a + wb b. Subsidence moves
// the face's value with it, so the inversion is as sharp under both as under one.
type updraught struct {
	a, b      []float32
	wa, wb    float32
	subsiding float32 // kg m-2
	perAir    float32 // Courant number for 1 kg m-2
}

// stack is four levels of departures, and the rises of their profile.
type stack struct {
	q0, q1, q2, q3      []float32
	rise1, rise2, rise3 float32
}

// reach is the level beyond each end of a stack.
type reach struct {
	below, above         []float32
	riseBelow, riseAbove float32
}

func (s *stack) rises(i int) (d1, d2, d3 float32) {
	return s.q1[i] - s.q0[i] + s.rise1, s.q2[i] - s.q1[i] + s.rise2, s.q3[i] - s.q2[i] + s.rise3
}

//tradewind:vectorize
//tradewind:prefetch 2
func smoothCrossing(dst crossing, w updraught, s stack) {
	for i := range dst.air {
		air := w.wa*w.a[i] + w.wb*w.b[i]
		d1, d2, d3 := s.rises(i)
		dst.air[i], dst.value[i] = air, smoothFace((air+w.subsiding)*w.perAir, s.q1[i], d1, d2, d3)
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
func limitedCrossing(dst crossing, w updraught, s stack, far reach) {
	for i := range dst.air {
		air := w.wa*w.a[i] + w.wb*w.b[i]
		d1, d2, d3 := s.rises(i)
		d0, d4 := s.q0[i]-far.below[i]+far.riseBelow, far.above[i]-s.q3[i]+far.riseAbove
		dst.air[i], dst.value[i] = air, sharpFace((air+w.subsiding)*w.perAir, s.q1[i], d0, d1, d2, d3, d4)
	}
}

// layer is one level in a vertical sweep.
type layer struct {
	mass                           float32 // kg m-2
	rise                           float32 // of the profile from the level below
	subsidingBelow, subsidingAbove float32
	emptying                       float32 // 1 if this is the first sweep, 0 if the last
}

// carried returns cell i's new value, and what subsidence took from it.
func carried(q []float32, below, above *crossing, l *layer, i int) (value, subsided float32) {
	up, down := above.value[i]-q[i], below.value[i]-l.rise-q[i]
	subsided = l.subsidingAbove*up - l.subsidingBelow*down
	air := l.mass - l.emptying*(above.air[i]-below.air[i])
	return q[i] - (above.air[i]*up-below.air[i]*down+subsided)/air, subsided
}

//tradewind:vectorize
//tradewind:prefetch 1
func carryUp(q []float32, below, above crossing, l layer) {
	for i := range q {
		q[i], _ = carried(q, &below, &above, &l, i)
	}
}

// carryUpAndSum also sums each row's flux through the upper face, and its loss to subsidence.
//
//tradewind:vectorize
func carryUpAndSum(fluxes, losses []float64, q []float32, below, above crossing, l layer, row, nx int) {
	for j := range fluxes {
		var flux, loss float64
		for i := j*row + halo; i < j*row+halo+nx; i++ {
			value, subsided := carried(q, &below, &above, &l, i)
			q[i] = value
			flux += float64(above.air[i] * above.value[i])
			loss += float64(subsided)
		}
		fluxes[j] = flux
		losses[j] = loss
	}
}
