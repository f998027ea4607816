package les

import "tradewind/internal/simd"

// A face's value is the mean of what crosses it in the step. Along the sweep it lies
// between cells q1 and q2, and d1, d2 and d3 are the three rises from q0 to q3.
// Working in rises keeps a constant field exactly constant.

// smoothRise returns the rise from q1 to the face's value under a parabola, for
// Courant number c (QUICKEST; Leonard 1979).
func smoothRise(c, d1, d2, d3 float32) float32 {
	bend := d1 - d2
	if c < 0 {
		bend = d2 - d3
	}
	return fma(c, -0.5, 0.5) * fma(fma(c, 1.0/3, 1.0/3), bend, d2)
}

// limit keeps a step from the upwind cell within Leonard's (1991) universal limiter, so
// that no new extreme appears: it is the least of the three in size, or 0 if they differ in sign.
func limit(step, upwind, downwind float32) float32 {
	least, most := simd.Min(simd.Max(upwind, downwind), 0), simd.Max(simd.Min(upwind, downwind), 0)
	return simd.Min(simd.Max(step, least), most)
}

// room returns (1 - |c|)/2. Times the rise behind the upwind cell and over |c|, it is the
// limiter's upwind bound, halved since earlier sweeps may have taken air from the cell.
func room(c float32) float32 { return fma(simd.Abs(c), -0.5, 0.5) }

// losses is what crosses a face beyond air of the value of cell q1, and of cell q2.
type losses struct{ first, second float32 }

func smoothLosses(c, d1, d2, d3 float32) losses {
	first := c * smoothRise(c, d1, d2, d3)
	return losses{first, fma(-c, d2, first)}
}

// limitedLosses is smoothLosses with the limiter, whose terms are all multiplied by |c|.
func limitedLosses(c, d1, d2, d3 float32) losses {
	behind, speed := d1, simd.Abs(c)
	if c < 0 {
		behind = d3
	}
	upwind, downwind := room(c)*behind, speed*d2
	step := fma(speed*fma(speed, 1.0/3, 1.0/3), upwind, room(c)*fma(speed, -1.0/3, 2.0/3)*downwind)
	first := fma(simd.Min(c, 0), d2, limit(step, upwind, downwind))
	return losses{first, fma(-c, d2, first)}
}

// sharpRise is smoothRise with the limiter and to fifth order (Leonard 1991), from one more rise on each side.
func sharpRise(c, d0, d1, d2, d3, d4 float32) float32 {
	farBehind, behind, ahead := d0, d1, d3
	if c < 0 {
		farBehind, behind, ahead = d4, d3, d1
	}
	speed := simd.Abs(c)
	bend := behind - d2
	third := (ahead - d2) + bend
	excess := bend + (behind - farBehind) // of the fourth difference over the third
	higher := fma(speed+2, third+excess, -5*third)
	step := room(c) * fma(fma(speed, 1.0/3, 1.0/3), fma(fma(speed, -1.0/20, 1.0/10), higher, bend), d2)
	step = limit(step, behind*(room(c)/(speed+5e-7)), d2)
	if c < 0 {
		return d2 - step
	}
	return step
}
