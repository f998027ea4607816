package confidence

import (
	"math"
	"math/rand/v2"
	"testing"
)

func of(values ...float64) (s Sample) {
	for _, x := range values {
		s.Add(x)
	}
	return s
}

// The first three are Student's sleep data, with the intervals that R's t.test prints.
func TestKnownIntervals(t *testing.T) {
	nan := math.NaN()
	first, second := of(0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2), of(1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4)
	for name, c := range map[string][2]Interval{
		"two samples":    {Difference(first, second), {-1.58, -3.3654832, 0.2054832}},
		"pairs":          {of(-1.2, -2.4, -1.3, -1.3, 0, -1, -1.8, -0.8, -4.6, -1.4).Interval(), {-1.58, -2.4598858, -0.7001142}},
		"one is exact":   {Difference(Exact(1), first), {0.25, -1.0297804, 1.5297804}},
		"two, and a gap": {of(1e9-1, nan, 1e9+1).Interval(), {1e9, 1e9 - 12.7062047, 1e9 + 12.7062047}},
		"all alike":      {Difference(of(3, 3), of(1, 1)), {2, 2, 2}},
		"one member":     {Difference(first, of(1)), {-0.25, nan, nan}},
		"none":           {of(nan).Interval(), {nan, nan, nan}},
	} {
		got, want := c[0], c[1]
		for _, x := range [][2]float64{{got.Mean, want.Mean}, {got.Low, want.Low}, {got.High, want.High}} {
			if math.IsNaN(x[0]) != math.IsNaN(x[1]) || math.Abs(x[0]-x[1]) > 1e-6 {
				t.Errorf("%s: %v, want %v", name, got, want)
			}
		}
	}
}

func TestCoverage(t *testing.T) {
	const trials = 4000 // the share covered then has a standard error of 0.0035
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int, mean, spread float64) (s Sample) {
		for range n {
			s.Add(mean + spread*random.NormFloat64())
		}
		return s
	}
	for name, interval := range map[string]func() Interval{
		"mean of 2":        func() Interval { return draw(2, 1, 3).Interval() },
		"mean of 5":        func() Interval { return draw(5, 1, 3).Interval() },
		"5 against 5":      func() Interval { return Difference(draw(5, 3, 1), draw(5, 2, 1)) },
		"unequal spreads":  func() Interval { return Difference(draw(5, 3, 10), draw(20, 2, 1)) },
		"5 against a fact": func() Interval { return Difference(draw(5, 3, 1), Exact(2)) },
	} {
		covered := 0.0
		for range trials {
			if i := interval(); i.Low <= 1 && 1 <= i.High {
				covered++
			}
		}
		if share := covered / trials; math.Abs(share-Level) > 0.015 {
			t.Errorf("%s: %.3f of the intervals hold the truth", name, share)
		} else {
			t.Logf("%s: %.3f", name, share)
		}
	}
}
