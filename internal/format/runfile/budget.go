package runfile

import "math"

// WorstShare returns the RMS of a term, such as "residual", over that of its budget's
// largest, up to a time. It is the greatest among momentum, heat and water.
func (r *Run) WorstShare(term string, until float64) float64 {
	return max(r.share(term, until, "u", "v"), r.share(term, until, "heat"), r.share(term, until, "water"))
}

func (r *Run) share(term string, until float64, components ...string) float64 {
	square := func(term string) (sum float64) {
		for _, c := range components {
			sum += r.Series(c+"_"+term).Map(func(x float64) float64 { return x * x }).Mean(r.Time[0], until)
		}
		return sum
	}
	largest := max(square("storage"), square("surface"), square("large_scale"), square("entrainment"))
	for _, name := range []string{"coriolis", "radiation", "precipitation"} { // which only some budgets have
		if !r.Series(components[0] + "_" + name).Empty() {
			largest = max(largest, square(name))
		}
	}
	if largest == 0 && square(term) == 0 {
		return 0 // water in a dry run
	}
	return math.Sqrt(square(term) / largest)
}
