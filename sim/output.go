package sim

import (
	"fmt"
	"math"
	"time"

	"tradewind/internal/format/netcdf"
	"tradewind/internal/numeric"
	"tradewind/sim/internal/core"
)

// variable is one quantity of stats.nc or budget.nc.
type variable struct {
	name, units, long string
	standard          string // CF standard name, if one fits
	axis              string // "z", "zh", or "" for a series
	averaged          bool   // over the interval, and so missing from the first record
	optional          bool   // NaN means that there is no such thing now
	at                func(k int) float64
}

func series(name, units, long string, value func() float64) variable {
	return variable{name: name, units: units, long: long, at: func(int) float64 { return value() }}
}

func onLevels(name, units, long string, at func(k int) float64) variable {
	return variable{name: name, units: units, long: long, axis: "z", at: at}
}

func onFaces(name, units, long string, at func(k int) float64) variable {
	return variable{name: name, units: units, long: long, axis: "zh", at: at}
}

func (v variable) cf(standard string) variable { v.standard = standard; return v }
func (v variable) overInterval() variable      { v.averaged = true; return v }
func (v variable) orMissing() variable         { v.optional = true; return v }

// output is one NetCDF file of a run.
type output struct {
	name, title string
	every       time.Duration // 0 for each record of the run
	variables   []variable
	images      []image
	file        *netcdf.Writer // nil but on rank 0
}

func (r *run) newOutputs() []*output {
	outputs := []*output{
		{name: statsFile, title: "horizontal statistics", variables: r.statistics()},
		{name: budgetFile, title: "budgets of the boundary layer", variables: r.budgets()},
	}
	imager, ok := r.model.Core.(core.Imager)
	if every := r.Case.Output.Maps; ok && every > 0 {
		outputs = append(outputs, &output{name: mapsFile, title: "maps", every: every, images: r.maps(imager)})
	}
	if every := r.Case.Output.Snapshots; ok && every > 0 {
		outputs = append(outputs, &output{name: snapshotsFile, title: "3D fields", every: every, images: r.snapshots(imager)})
	}
	return outputs
}

func (o *output) due(clock time.Duration) bool { return o.every == 0 || clock%o.every == 0 }

// records returns how many the file has by the run's present time.
func (o *output) records(s *state) int {
	if o.every == 0 {
		return int(s.Tally.Records)
	}
	return int(s.Clock/o.every) + 1
}

// write adds a record. Every rank calls it, since all take part in an image.
func (o *output) write(r *run) error {
	err := o.putImages(r)
	if o.file == nil {
		return nil
	}
	if err == nil {
		err = o.putVariables(r)
	}
	if err != nil {
		return r.unstable(err)
	}
	o.file.Put("time", r.Clock.Seconds())
	o.file.Put("lat", r.mean.Position.Latitude)
	o.file.Put("lon", r.mean.Position.Longitude)
	if o.every == 0 {
		o.file.Put("time_bounds", r.Interval.Start.Seconds(), r.Clock.Seconds())
	}
	return o.file.EndRecord()
}

func (o *output) putVariables(r *run) error {
	buffer := make([]float64, r.levels.Nz+1)
	for _, v := range o.variables {
		if v.averaged && r.Clock == 0 {
			continue
		}
		values := buffer[:max(1, len(r.heights(v.axis)))]
		for k := range values {
			values[k] = v.at(k)
			if missing := v.optional && math.IsNaN(values[k]); !missing && !numeric.Storable(values[k]) {
				return notFinite(v.name, values[k], r.heights(v.axis), k)
			}
		}
		o.file.Put(v.name, values...)
	}
	return nil
}

func notFinite(name string, value float64, heights []float64, k int) error {
	if len(heights) == 0 {
		return fmt.Errorf("%s is %g", name, value)
	}
	return fmt.Errorf("%s is %g at z = %g m", name, value, heights[k])
}

func (r *run) heights(axis string) []float64 {
	switch axis {
	case "z":
		return r.levels.Z
	case "zh":
		return r.levels.ZH
	}
	return nil
}

func (o *output) sync() error {
	if o.file == nil {
		return nil
	}
	return o.file.Sync()
}

func (o *output) close() error {
	if o.file == nil {
		return nil
	}
	return o.file.Close()
}
