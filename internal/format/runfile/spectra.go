package runfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"tradewind/internal/fault"
)

// Spectrum is a variable on wavenumber or on size, and perhaps on height.
type Spectrum struct {
	Along  []float64 // the wavenumbers or sizes; empty if the run lacks the variable
	Values []float64 // all of Along for one level after another
}

// Level returns the values of level k, which is 0 for a variable without levels.
func (s Spectrum) Level(k int) []float64 { return s.Values[k*len(s.Along):][:len(s.Along)] }

// MeanSpectrum reads a variable of stats.nc that Read leaves out for its size, and returns its mean between two times.
func (r *Run) MeanSpectrum(name string, from, to float64) (Spectrum, error) {
	files, err := Open(r.Dir)
	if err != nil {
		return Spectrum{}, err
	}
	defer files.Close()
	v, err := files.Stats.Var(name)
	if err != nil {
		return Spectrum{}, nil //nolint:nilerr // a run need not have it
	}
	along, err := files.Stats.Read(v.Dims[len(v.Dims)-1].Name)
	if err != nil {
		return Spectrum{}, err
	}
	shape, size := v.Shape(), len(along)
	if len(shape) == 3 {
		size *= len(files.Z)
	}
	s, total := Spectrum{along, make([]float64, size)}, 0.0
	for i := range r.Time {
		a, b := Series{Time: r.Time}.span(i)
		weight := min(b, to) - max(a, from)
		if weight <= 0 {
			continue
		}
		record, err := v.Record(i)
		if err != nil {
			return Spectrum{}, err
		}
		if len(record) != size {
			return Spectrum{}, fault.Inputf("%s: %s does not match its axes", files.Stats.Path, name)
		}
		if !slices.ContainsFunc(record, math.IsNaN) {
			floats.AddScaled(s.Values, weight, record)
			total += weight
		}
	}
	floats.Scale(1/total, s.Values)
	return s, nil
}
