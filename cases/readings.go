package cases

import (
	"fmt"
	"iter"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"tradewind/forcing"
	"tradewind/internal/format/setting"
	"tradewind/sim/config"
)

// fromTables yields, by key, the fields whose values came from a table.
func (d *draft) fromTables() iter.Seq2[string, *forcing.Field] {
	return func(yield func(string, *forcing.Field) bool) {
		for _, k := range d.keys {
			if f, ok := k.Value.(setting.Field); ok && d.readings[k.Name] != nil && !yield(k.Name, fieldOf(f).p) {
				return
			}
		}
	}
}

// adoptTables takes the start and the surface pressure from tables where no key
// gives them, and makes the times of dated tables count from the start.
func (d *draft) adoptTables() {
	var first time.Time
	for name := range d.fromTables() {
		if start := d.readings[name].start; !start.IsZero() && (first.IsZero() || start.Before(first)) {
			first = start
		}
	}
	if d.driver == nil && d.given["time.start"] == nil && !first.IsZero() {
		d.Time.Start = first.UTC()
	}
	if r := d.readings["initial.thl"]; r != nil && r.surfacePressure > 0 && d.driver == nil && d.given["reference.surface_pressure"] == nil {
		d.Reference.SurfacePressure = r.surfacePressure
	}
	for name, f := range d.fromTables() {
		if start := d.readings[name].start; !start.IsZero() {
			f.Time = slices.Clone(f.Time)
			for i := range f.Time {
				f.Time[i] += start.Sub(d.Time.Start).Seconds()
			}
		}
	}
}

// checkTables refuses a table that all but misses the run, and notes one that covers only part.
func (d *draft) checkTables() error {
	south, north := math.Inf(1), math.Inf(-1)
	const steps = 1000
	for i, p := 0, d.Track.Start(); i <= steps; i, p = i+1, d.Track.Advance(p, d.Time.Duration.Seconds()/steps) {
		south, north = min(south, p.Latitude), max(north, p.Latitude)
	}
	lid := d.Grid.FaceHeights()[d.Grid.Nz]
	for name, f := range d.fromTables() {
		file := filepath.Base(d.readings[name].path)
		for _, a := range []struct {
			axis            []float64
			what, remedy    string
			from, to, slack float64
		}{
			{f.Time, "times of %.0f to %.0f s", "time.start and the unit of time", 0, d.Time.Duration.Seconds(), d.Output.Interval.Seconds()},
			{f.Latitude, "latitudes %.4g to %.4g", "track.latitude", south, north, 0.1},
			{f.Z, "heights of %.0f to %.0f m", "the unit of height", 0, lid, lid / 30},
		} {
			// The sky's heights have checks of their own.
			if len(a.axis) < 2 || (name == skyHeatKey || name == skyWaterKey) && strings.HasPrefix(a.what, "heights") {
				continue
			}
			first, last := a.axis[0], a.axis[len(a.axis)-1]
			cover := fmt.Sprintf("has "+a.what+" in %s, and the run has "+a.what, first, last, file, a.from, a.to)
			// A sliver of the run is what hours read as seconds, or km as m, would cover.
			if first > a.to+a.slack || last < a.from-a.slack || last > first && last-first < (a.to-a.from)/100 {
				return &config.KeyError{Key: name, Problem: cover + "; check " + a.remedy}
			}
			if first > a.from+a.slack || last < a.to-a.slack {
				d.Notes = append(d.Notes, name+" "+cover+". It keeps its last value beyond them.")
			}
		}
	}
	d.checkSounding()
	return nil
}

// checkSounding notes inherited settings that override part of an initial sounding.
func (d *draft) checkSounding() {
	r := d.readings["initial.thl"]
	if r == nil {
		return
	}
	file := filepath.Base(r.path)
	if d.Initial.Top > 0 && d.given["initial.top"] != d.given["initial.thl"] {
		d.Notes = append(d.Notes, fmt.Sprintf(
			"Above initial.top, %g m, the run starts from the relaxation's targets and not from %s. Set it to 0 to use the whole sounding.", d.Initial.Top, file))
	}
	if r.surfacePressure > 0 && math.Abs(r.surfacePressure-d.Reference.SurfacePressure) > 200 {
		d.Notes = append(d.Notes, fmt.Sprintf("%s has %.1f hPa at the surface, but reference.surface_pressure is %.1f hPa.",
			file, r.surfacePressure/100, d.Reference.SurfacePressure/100))
	}
}
