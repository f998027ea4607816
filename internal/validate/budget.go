package validate

import "math"

// budgetSuite checks that a run's budgets close, over the whole of it.
func budgetSuite(group, run string) suite {
	worst := func(term string) func(subject) float64 {
		return func(s subject) float64 {
			return 100 * max(share(s, term, "u", "v"), share(s, term, "heat"), share(s, term, "water"))
		}
	}
	return suite{group: group, run: run, checks: []check{
		{"worst budget's residual over its largest term", "%", "0", below(0.1), worst("residual")},
		{`worst budget's "other" over its largest term`, "%", "0", below(10), worst("other")},
	}}
}

// share is the RMS of a term over that of the largest, in a budget of one or two components.
func share(s subject, term string, components ...string) float64 {
	square := func(term string) (sum float64) {
		for _, c := range components {
			sum += s.Series(c+"_"+term).Map(func(x float64) float64 { return x * x }).Mean(0, s.full)
		}
		return sum
	}
	largest := max(square("storage"), square("surface"), square("large_scale"), square("entrainment"))
	for _, name := range []string{"coriolis", "radiation", "precipitation"} { // which only some budgets have
		if !s.Series(components[0] + "_" + name).Empty() {
			largest = max(largest, square(name))
		}
	}
	if largest == 0 && square(term) == 0 {
		return 0 // water in a dry run
	}
	return math.Sqrt(square(term) / largest)
}
