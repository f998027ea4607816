package validate

// budgetSuite checks that a run's budgets close, over the whole of it.
func budgetSuite(group, run string) suite {
	worst := func(term string) func(subject) float64 {
		return func(s subject) float64 { return 100 * s.WorstShare(term, s.full) }
	}
	return suite{group: group, run: run, checks: []check{
		{"worst budget's residual over its largest term", "%", "0", below(0.1), worst("residual")},
		{`worst budget's "other" over its largest term`, "%", "0", below(10), worst("other")},
	}}
}
