package numeric

import (
	"math"
	"sort"
)

// Bracket returns the points of a rising axis on either side of x, and the
// weight of the second, which is at most 1. Beyond the axis both are its end.
func Bracket(axis []float64, x float64) (lo, hi int, weight float64) {
	hi = sort.SearchFloat64s(axis, x)
	switch hi {
	case 0:
		return 0, 0, 0
	case len(axis):
		return hi - 1, hi - 1, 0
	}
	return hi - 1, hi, (x - axis[hi-1]) / (axis[hi] - axis[hi-1])
}

// Lerp goes the given share of the way from a to b.
func Lerp(a, b, weight float64) float64 { return a + weight*(b-a) }

// Between interpolates linearly to x among the values at the points of a rising
// axis. It is NaN beyond them. On a point it is that value, even beside a gap.
func Between(axis []float64, x float64, value func(point int) float64) float64 {
	switch lo, hi, weight := Bracket(axis, x); {
	case len(axis) > 0 && axis[hi] == x:
		return value(hi)
	case lo < hi:
		return Lerp(value(lo), value(hi), weight)
	}
	return math.NaN()
}

// Interpolate is [Between] for values in a slice.
func Interpolate(axis, values []float64, x float64) float64 {
	return Between(axis, x, func(i int) float64 { return values[i] })
}
