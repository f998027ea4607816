package runfile

import (
	"math"
	"slices"

	"tradewind/internal/numeric"
)

// Profiles is a variable on time and height.
type Profiles struct {
	Time, Z  []float64
	Values   []float64 // one record after another
	Interval bool      // as in Series
}

// Level returns the series at level k.
func (p Profiles) Level(k int) Series {
	values := make([]float64, len(p.Time))
	for i := range values {
		values[i] = p.Values[i*len(p.Z)+k]
	}
	return Series{p.Time, values, p.Interval}
}

// Record returns the profile of record i.
func (p Profiles) Record(i int) Profile { return Profile{p.Z, p.Values[i*len(p.Z):][:len(p.Z)]} }

// Mean returns the mean profile between two times.
func (p Profiles) Mean(from, to float64) Profile {
	values := make([]float64, len(p.Z))
	for k := range values {
		values[k] = p.Level(k).Mean(from, to)
	}
	return Profile{p.Z, values}
}

// With combines two variables of one run. Unless they share their levels the result is all gaps.
func (p Profiles) With(other Profiles, f func(a, b float64) float64) Profiles {
	values := gaps(len(p.Values))
	if slices.Equal(p.Z, other.Z) && len(other.Values) == len(values) {
		for i := range values {
			values[i] = f(p.Values[i], other.Values[i])
		}
	}
	return Profiles{p.Time, p.Z, values, p.Interval}
}

// Profile is a variable on height.
type Profile struct{ Z, Values []float64 }

// At returns the value at a height, and NaN outside the levels.
func (p Profile) At(z float64) float64 { return numeric.Interpolate(p.Z, p.Values, z) }

// With combines the profile with another, taken at the same heights.
func (p Profile) With(other Profile, f func(a, b float64) float64) Profile {
	values := make([]float64, len(p.Z))
	for k, z := range p.Z {
		values[k] = f(p.Values[k], other.At(z))
	}
	return Profile{p.Z, values}
}

// Peak returns the greatest value below a height, and where it is.
func (p Profile) Peak(below float64) (value, z float64) {
	value, z = math.NaN(), math.NaN()
	for k, x := range p.Values {
		if p.Z[k] < below && numeric.Finite(x) && (math.IsNaN(value) || x > value) {
			value, z = x, p.Z[k]
		}
	}
	return value, z
}

// StressDepth takes the profile as the size of the stress, and returns the depth of the
// boundary layer: where it falls to 5% of the surface's, over 0.95 (Beare et al. 2006).
func (p Profile) StressDepth() float64 {
	stress, limit := p.Values, 0.05*p.Values[0]
	for k := 1; k < len(p.Z); k++ {
		if stress[k] <= limit {
			return numeric.Lerp(p.Z[k-1], p.Z[k], (stress[k-1]-limit)/(stress[k-1]-stress[k])) / 0.95
		}
	}
	return math.NaN()
}
