package numeric

import (
	"cmp"
	"math"
	"testing"
)

func TestInterpolation(t *testing.T) {
	nan := math.NaN()
	axis, values := []float64{0, 4, 4, 6, 8}, []float64{1, 3, 7, nan, 5} // with a jump and a gap
	for x, want := range map[float64]float64{-1: nan, 0: 1, 1: 1.5, 4: 3, 5: nan, 8: 5, 9: nan, nan: nan} {
		if got := Interpolate(axis, values, x); cmp.Compare(got, want) != 0 {
			t.Errorf("at %g: %g, want %g", x, got, want)
		}
	}
	for x, want := range map[float64][3]float64{-1: {0, 0, 0}, 4.5: {2, 3, 0.25}, 9: {4, 4, 0}} {
		if lo, hi, weight := Bracket(axis, x); [3]float64{float64(lo), float64(hi), weight} != want {
			t.Errorf("%g lies %g of the way from point %d to %d, want %v", x, weight, lo, hi, want)
		}
	}
	if got := Interpolate(nil, nil, 0); !math.IsNaN(got) {
		t.Errorf("%g from no points", got)
	}
}
