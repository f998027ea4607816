package les

import "tradewind/internal/kernel/simd"

// A sweep takes from each cell its losses through two faces, over the air that
// the sweep leaves in it. That air is 1 before the first sweep and after the last.

// sweep describes a horizontal sweep of some cargoes from q into dst.
type sweep struct {
	dst, q planes
	air    []float32
	flow

	// One row's south faces, which the row before it has left.
	southFlow []float32
	southLoss planes
}

// sweepX needs q's side halos. If first, it leaves in the thread's air what each cell then holds.
func (m *Model) sweepX(s *scratch, j *journey, c *convoy, k int, dst, q *planes, rows span, first bool) {
	x, lo := &s.sweep, rows.lo-2*side // a cell early, for its east face
	x.dst, x.q, x.flow = *dst, *q, j.flow(s, c, 0, k)
	if c.limited {
		s.vec.limitedX(x, c.count(k), first, lo, rows.hi)
	} else {
		s.vec.smoothX(x, first, lo, rows.hi)
	}
}

// sweepY is always the middle sweep.
func (m *Model) sweepY(s *scratch, j *journey, c *convoy, k int, dst, q *planes) {
	for _, plane := range q[:c.count(k)] {
		m.wrapRows(m.slab(), overlapRows, plane)
	}
	y, rows := &s.sweep, m.rows(-1, m.ny) // a row early, for its north faces
	y.dst, y.q, y.flow = *dst, *q, j.flow(s, c, 1, k)
	if c.limited {
		s.vec.limitedY(y, c.count(k), rows)
	} else {
		s.vec.smoothY(y, rows)
	}
}

// smoothFace and limitedFace are for the face after cell i.

func smoothFace(c float32, q []float32, i, step int) losses {
	d2 := q[i+step] - q[i]
	return smoothLosses(c, upwindOf(c, q[i]-q[i-step]-d2, q[i+step]-q[i+2*step]+d2), d2)
}

func limitedFace(c float32, q []float32, i, step int) losses {
	return limitedLosses(c, q[i]-q[i-step], q[i+step]-q[i], q[i+2*step]-q[i+step])
}

//tradewind:vectorize
//tradewind:variants first
//tradewind:prefetch 1
func smoothX(x *sweep, first bool, lo, hi int) {
	var west float32
	for i := lo; i < hi; i++ {
		c := x.between(i)
		east := smoothFace(c, x.q[0], i, 1)
		loss := east.first - simd.Previous(&west, east.second)
		if first {
			left := 1 - (c - x.between(i-1))
			x.dst[0][i], x.air[i] = fma(-loss, 1/left, x.q[0][i]), left
		} else {
			x.dst[0][i] = x.q[0][i] - loss
		}
	}
}

//tradewind:vectorize
//tradewind:variants count 1 2 3
//tradewind:variants first
//tradewind:prefetch 2
func limitedX(x *sweep, count int, first bool, lo, hi int) {
	var west [mostCargo]float32
	for i := lo; i < hi; i++ {
		c, left := x.centred(i), x.leaves(1, i, 1)
		if first {
			x.air[i] = left
		}
		for n := range count {
			east := limitedFace(c, x.q[n], i, 1)
			if loss := east.first - simd.Previous(&west[n], east.second); first {
				x.dst[n][i] = fma(-loss, 1/left, x.q[n][i])
			} else {
				x.dst[n][i] = x.q[n][i] - loss
			}
		}
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func smoothY(y *sweep, rows span) {
	for start := rows.lo; start < rows.hi; start += rows.row {
		for column := range rows.nx {
			i := start + column
			c := y.between(i)
			north := smoothFace(c, y.q[0], i, rows.row)
			q := fma(-(north.first - y.southLoss[0][column]), 1/(y.air[i]+y.southFlow[column]-c), y.q[0][i])
			y.southFlow[column], y.southLoss[0][column], y.dst[0][i] = c, north.second, q
		}
	}
}

//tradewind:vectorize
//tradewind:variants count 1 2 3
//tradewind:prefetch 3
func limitedY(y *sweep, count int, rows span) {
	for start := rows.lo; start < rows.hi; start += rows.row {
		for column := range rows.nx {
			i := start + column
			c, perAir := y.centred(i), 1/y.leaves(y.air[i], i, rows.row)
			for n := range count {
				north := limitedFace(c, y.q[n], i, rows.row)
				y.dst[n][i], y.southLoss[n][column] = fma(-(north.first-y.southLoss[n][column]), perAir, y.q[n][i]), north.second
			}
		}
	}
}
