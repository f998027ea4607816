package les

import (
	"math"

	"tradewind/internal/simd"
)

// A face's value is the mean of what crosses it in the step. Along the sweep it lies
// between cells q1 and q2, and d1, d2 and d3 are the three rises from q0 to q3.
// Working in rises keeps a constant field exactly constant.

// upwindOf returns the value for a positive flow c, or that for a negative one.
func upwindOf(c, positive, negative float32) float32 {
	if simd.Signbit(c) {
		return negative
	}
	return positive
}

// losses is what crosses a face beyond air of the value of cell q1, and of cell q2.
type losses struct{ first, second float32 }

// smoothLosses is for a parabola, at Courant number c (QUICKEST; Leonard 1979). From q1 to
// the face's value is (1 - c)/2 (d2 + (1 + c)/3 bend), where bend is d1 - d2 or d2 - d3.
func smoothLosses(c, bend, d2 float32) losses {
	first := fma(-(0.5*c), c, 0.5*c) * fma(fma(c, 1.0/3, 1.0/3), bend, d2)
	return losses{first, fma(-c, d2, first)}
}

// room returns (1 - |c|)/2. Times the rise behind the upwind cell and over |c|, it is the upwind bound
// of Leonard's (1991) universal limiter, halved since earlier sweeps may have taken air from the cell.
func room(c float32) float32 { return fma(simd.Abs(c), -0.5, 0.5) }

// limitedLosses is smoothLosses with the limiter, whose terms are all multiplied by |c|.
func limitedLosses(c, d1, d2, d3 float32) losses {
	speed := simd.Abs(c)
	upwind, downwind := room(c)*upwindOf(c, d1, d3), speed*d2
	step := fma(speed*fma(speed, 1.0/3, 1.0/3), upwind, room(c)*fma(speed, -1.0/3, 2.0/3)*downwind)
	first := fma(simd.Min(0, c), d2, limitBlend(step, upwind, downwind))
	return losses{first, fma(-c, d2, first)}
}

// limit keeps a step from the upwind cell within the limiter, so that no new extreme
// appears: it is the least of the three in size, or 0 if they differ in sign.
func limit(step, upwind, downwind float32) float32 {
	least, most := simd.Min(simd.Max(upwind, downwind), 0), simd.Max(simd.Min(upwind, downwind), 0)
	return simd.Min(simd.Max(step, least), most)
}

// limitBlend is limit for a step that has the sign of its bounds where they have
// the same. Numbers of one sign are in the order of their bits.
func limitBlend(step, upwind, downwind float32) float32 {
	up, down := math.Float32bits(upwind), math.Float32bits(downwind)
	if simd.Signbit(math.Float32frombits(up ^ down)) {
		return 0
	}
	return math.Float32frombits(min(up, down, math.Float32bits(step)))
}

// sharpWeights holds the share of four rises, in the order of the flow, in the
// step from the upwind cell to a face's value. The face is at the third.
type sharpWeights struct{ farBehind, behind, here, ahead float32 }

// fifthOrder returns the weights at Courant number c (Leonard 1991).
func fifthOrder(c float32) (w sharpWeights) {
	speed := simd.Abs(c)
	bend := room(c) * fma(speed, 1.0/3, 1.0/3)
	higher := bend * fma(speed, -1.0/20, 1.0/10)
	w.farBehind, w.ahead = higher*(-2-speed), higher*(speed-3)
	w.behind = fma(-2, w.farBehind, bend+w.ahead)
	w.here = (room(c) - w.behind) - (w.farBehind + w.ahead)
	return w
}

// sharpRise returns the rise from q1 to the face's value, to fifth order and with the limiter, from one more rise on each side.
func sharpRise(c, d0, d1, d2, d3, d4 float32) float32 {
	w, behind := fifthOrder(c), upwindOf(c, d1, d3)
	step := fma(w.farBehind, upwindOf(c, d0, d4), fma(w.ahead, upwindOf(c, d3, d1), fma(w.behind, behind, w.here*d2)))
	step = limit(step, behind*(room(c)/(simd.Abs(c)+5e-7)), d2)
	return upwindOf(c, step, d2-step)
}
