package runfile

import (
	"math"
	"slices"
	"sort"

	"tradewind/internal/numeric"
)

// Series is a variable on time, with NaN in its gaps.
type Series struct {
	Time, Values []float64
	// Interval marks means over the interval that ends at each time.
	Interval bool
}

// Sum is an operation for With.
func Sum(a, b float64) float64 { return a + b }

// Difference is an operation for With.
func Difference(a, b float64) float64 { return a - b }

// span returns the times that record i stands for.
func (s Series) span(i int) (from, to float64) {
	before, after := s.Time[max(i-1, 0)], s.Time[min(i+1, len(s.Time)-1)]
	if s.Interval {
		return before, s.Time[i]
	}
	return (before + s.Time[i]) / 2, (s.Time[i] + after) / 2
}

// Centre returns the time at which the value of record i holds best.
func (s Series) Centre(i int) float64 {
	if s.Interval {
		return (s.Time[max(i-1, 0)] + s.Time[i]) / 2
	}
	return s.Time[i]
}

func (s Series) covers(from, to float64) bool {
	return from >= s.Time[0] && to <= s.Time[len(s.Time)-1] && from <= to
}

// Mean returns the mean between two times, gaps left out. It is NaN unless the series reaches both.
func (s Series) Mean(from, to float64) float64 {
	if !s.covers(from, to) {
		return math.NaN()
	}
	if from == to {
		return s.At(from)
	}
	var sum, weight float64
	for i := max(sort.SearchFloat64s(s.Time, from)-1, 0); i < len(s.Time); i++ {
		a, b := s.span(i)
		if a >= to {
			break
		}
		if w := min(b, to) - max(a, from); w > 0 && !math.IsNaN(s.Values[i]) {
			sum, weight = sum+w*s.Values[i], weight+w
		}
	}
	return sum / weight
}

// At returns the value at a time: interpolated, or that of the interval which holds it.
func (s Series) At(t float64) float64 {
	if i := sort.SearchFloat64s(s.Time, t); s.Interval && s.covers(t, t) {
		return s.Values[i]
	}
	return numeric.Interpolate(s.Time, s.Values, t)
}

// Range returns the least and the greatest of the records between two times.
func (s Series) Range(from, to float64) (least, greatest float64) {
	var values []float64
	for i, x := range s.Values {
		if t := s.Centre(i); from <= t && t <= to && !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	if len(values) == 0 || !s.covers(from, to) {
		return math.NaN(), math.NaN()
	}
	return slices.Min(values), slices.Max(values)
}

// Min returns the least of the records between two times.
func (s Series) Min(from, to float64) float64 {
	least, _ := s.Range(from, to)
	return least
}

// Max returns the greatest of the records between two times.
func (s Series) Max(from, to float64) float64 {
	_, greatest := s.Range(from, to)
	return greatest
}

// Smooth returns the centred running mean over a window of seconds, which the ends cut short.
func (s Series) Smooth(window float64) Series {
	first, last := s.Time[0], s.Time[len(s.Time)-1]
	return s.each(func(i int) float64 {
		if s.Interval && i == 0 {
			return math.NaN()
		}
		return s.Mean(max(s.Centre(i)-window/2, first), min(s.Centre(i)+window/2, last))
	})
}

// Rate returns the change per second over each interval.
func (s Series) Rate() Series {
	rate := s.each(func(i int) float64 {
		if i == 0 {
			return math.NaN()
		}
		return (s.Values[i] - s.Values[i-1]) / (s.Time[i] - s.Time[i-1])
	})
	rate.Interval = true
	return rate
}

// Map applies f to every value.
func (s Series) Map(f func(float64) float64) Series {
	return s.each(func(i int) float64 { return f(s.Values[i]) })
}

// Scale multiplies every value.
func (s Series) Scale(by float64) Series {
	return s.Map(func(x float64) float64 { return by * x })
}

// With combines the series with another, taken at the same times.
func (s Series) With(other Series, f func(a, b float64) float64) Series {
	return s.each(func(i int) float64 { return f(s.Values[i], other.At(s.Centre(i))) })
}

// Empty reports whether the series is all gaps.
func (s Series) Empty() bool { return !slices.ContainsFunc(s.Values, numeric.Finite) }

func (s Series) each(value func(i int) float64) Series {
	values := make([]float64, len(s.Values))
	for i := range values {
		values[i] = value(i)
	}
	return Series{s.Time, values, s.Interval}
}
