package les

import "tradewind/internal/simd"

// A sweep takes from each cell its losses through two faces, over the air that
// the sweep leaves in it. That air is 1 before the first sweep and after the last.

// sweepX sweeps q, which has its side halos, into dst. If first, it leaves in air what each cell then holds.
func (m *Model) sweepX(s *scratch, j *journey, c *cargo, k int, dst, air, q []float32, rows span, first bool) {
	f, lo := j.flow(s, c, 0, k), rows.lo-2*side // a cell early, for its east face
	switch {
	case c.limited && first:
		s.vec.limitedFirstX(dst, air, q, f, lo, rows.hi)
	case c.limited:
		s.vec.limitedLastX(dst, q, f, lo, rows.hi)
	case first:
		s.vec.smoothFirstX(dst, air, q, f, lo, rows.hi)
	default:
		s.vec.smoothLastX(dst, q, f, lo, rows.hi)
	}
}

// rises returns the three rises about the face after cell i.
func rises(q []float32, i, step int) (d1, d2, d3 float32) {
	return q[i] - q[i-step], q[i+step] - q[i], q[i+2*step] - q[i+step]
}

func smoothFace(c float32, q []float32, i, step int) losses {
	d1, d2, d3 := rises(q, i, step)
	return smoothLosses(c, d1, d2, d3)
}

func limitedFace(c float32, q []float32, i, step int) losses {
	d1, d2, d3 := rises(q, i, step)
	return limitedLosses(c, d1, d2, d3)
}

//tradewind:vectorize
//tradewind:prefetch 1
func smoothFirstX(dst, air, q []float32, f flow, lo, hi int) {
	var westFlow, west float32
	for i := lo; i < hi; i++ {
		c := f.between(i)
		east, left := smoothFace(c, q, i, 1), 1-(c-simd.Previous(&westFlow, c))
		dst[i], air[i] = q[i]-(east.first-simd.Previous(&west, east.second))/left, left
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func limitedFirstX(dst, air, q []float32, f flow, lo, hi int) {
	var west float32
	for i := lo; i < hi; i++ {
		c := f.centred(i)
		east, left := limitedFace(c, q, i, 1), 1-(c-f.centred(i-1))
		dst[i], air[i] = q[i]-(east.first-simd.Previous(&west, east.second))/left, left
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func smoothLastX(dst, q []float32, f flow, lo, hi int) {
	var west float32
	for i := lo; i < hi; i++ {
		east := smoothFace(f.between(i), q, i, 1)
		dst[i] = q[i] - (east.first - simd.Previous(&west, east.second))
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func limitedLastX(dst, q []float32, f flow, lo, hi int) {
	var west float32
	for i := lo; i < hi; i++ {
		east := limitedFace(f.centred(i), q, i, 1)
		dst[i] = q[i] - (east.first - simd.Previous(&west, east.second))
	}
}

// southFaces holds one row's flow and losses, which the row before it has left.
type southFaces struct{ flow, loss []float32 }

// sweepY sweeps q, whose cells hold air, into dst. It is always the middle sweep.
func (m *Model) sweepY(s *scratch, j *journey, c *cargo, k int, dst, air, q []float32) {
	m.wrapRows(m.slab(), q)
	f, rows := j.flow(s, c, 1, k), m.rows(-1, m.ny) // a row early, for its north faces
	if c.limited {
		s.vec.limitedY(dst, air, q, f, s.south, rows)
	} else {
		s.vec.smoothY(dst, air, q, f, s.south, rows)
	}
}

// cross returns the new value of the n-th cell of a row, and hands its north face on.
func (south *southFaces) cross(n int, q, air, c float32, north losses) float32 {
	q -= (north.first - south.loss[n]) / (air - (c - south.flow[n]))
	south.flow[n], south.loss[n] = c, north.second
	return q
}

//tradewind:vectorize
//tradewind:prefetch 1
func smoothY(dst, air, q []float32, f flow, south southFaces, rows span) {
	for start := rows.lo; start < rows.hi; start += rows.row {
		for n := range rows.nx {
			i := start + n
			c := f.between(i)
			dst[i] = south.cross(n, q[i], air[i], c, smoothFace(c, q, i, rows.row))
		}
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func limitedY(dst, air, q []float32, f flow, south southFaces, rows span) {
	for start := rows.lo; start < rows.hi; start += rows.row {
		for n := range rows.nx {
			i := start + n
			c := f.centred(i)
			dst[i] = south.cross(n, q[i], air[i], c, limitedFace(c, q, i, rows.row))
		}
	}
}
