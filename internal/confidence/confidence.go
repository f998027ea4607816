// Package confidence gives the mean and spread of an ensemble's members, and the 95%
// intervals of a mean and of a difference of means, by Student's t.
package confidence

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Level is the share of intervals that hold the truth.
const Level = 0.95

// Sample gathers one value from each member without keeping them (Welford 1962).
type Sample struct {
	n, mean float64
	squares float64 // of the departures from the mean
	exact   bool
}

// Exact returns a value that has no noise, such as one of the column model.
func Exact(x float64) Sample {
	s := Sample{exact: true}
	s.Add(x)
	return s
}

// Add counts a member's value, unless it is NaN.
func (s *Sample) Add(x float64) {
	if math.IsNaN(x) {
		return
	}
	s.n++
	departure := x - s.mean
	s.mean += departure / s.n
	s.squares += float64(departure * (x - s.mean)) // not fused, for the same bits on every processor
}

// Size returns the number of values.
func (s Sample) Size() int { return int(s.n) }

// Mean is NaN without a value.
func (s Sample) Mean() float64 {
	if s.n == 0 {
		return math.NaN()
	}
	return s.mean
}

// Spread is the standard deviation, with n - 1 as divisor. It is NaN with fewer than two values.
func (s Sample) Spread() float64 {
	if s.n < 2 {
		return math.NaN()
	}
	return math.Sqrt(s.squares / (s.n - 1))
}

// Interval returns that of the mean.
func (s Sample) Interval() Interval { return Difference(s, Exact(0)) }

// uncertainty returns the variance of the mean, and its square over the degrees of freedom.
func (s Sample) uncertainty() (variance, share float64) {
	if s.exact {
		return 0, 0
	}
	variance = s.Spread() * s.Spread() / s.n
	return variance, variance * variance / (s.n - 1)
}

// Difference returns the interval of a's mean less b's, for independent samples whose
// spreads may differ (Welch 1947). For pairs, take the Interval of a Sample of their differences.
func Difference(a, b Sample) Interval {
	varianceA, shareA := a.uncertainty()
	varianceB, shareB := b.uncertainty()
	variance := varianceA + varianceB
	half := math.Sqrt(variance)
	if freedom := variance * variance / (shareA + shareB); freedom > 0 && !math.IsInf(freedom, 0) {
		half *= distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile((1 + Level) / 2)
	}
	mean := a.Mean() - b.Mean()
	return Interval{mean, mean - half, mean + half}
}

// Interval is an estimate and its bounds. The bounds are NaN if too few members have a value.
type Interval struct{ Mean, Low, High float64 }

// Known reports whether the interval has bounds.
func (i Interval) Known() bool { return !math.IsNaN(i.Low) }

// Significant reports whether the interval is known and leaves out zero.
func (i Interval) Significant() bool { return i.Low > 0 || i.High < 0 }
