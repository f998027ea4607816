// Package runfile reads the statistics and budgets of a run's folder, and takes
// means over them. What a run lacks, be it a variable or a time, comes out as NaN.
package runfile

import (
	"math"
	"os"
	"path/filepath"
	"strings"

	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/numeric"
)

// formatVersion is the version of the output files that this package reads.
const formatVersion = 1

// Run holds the records that both stats.nc and budget.nc had when they were read.
type Run struct {
	Dir, Name, Model string
	Version          string    // of the program that wrote it
	Case             string    // as TOML
	Time             []float64 // s
	Lat              []float64 // degrees north

	series   map[string]Series
	profiles map[string]Profiles
}

// Read reads the run in dir, which may still be going.
func Read(dir string) (*Run, error) {
	if _, err := os.Stat(filepath.Join(dir, "stats.nc")); err != nil {
		return nil, notARun(dir)
	}
	stats, err := open(filepath.Join(dir, "stats.nc"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = stats.Close() }()
	budget, err := open(filepath.Join(dir, "budget.nc"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = budget.Close() }()

	r := &Run{
		Dir: dir, Name: stats.Attrs.Text("case_name"), Model: stats.Attrs.Text("model"),
		Version: stats.Attrs.Text("tradewind_version"), Case: stats.Attrs.Text("case"),
	}
	if err := r.readClock(stats, min(stats.Records(), budget.Records())); err != nil {
		return nil, err
	}
	for _, f := range []*netcdf.File{budget, stats} {
		if err := r.readVariables(f); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func notARun(dir string) error {
	if info, err := os.Stat(dir); err != nil {
		return fault.Inputf("no such folder: %s", dir)
	} else if !info.IsDir() {
		return fault.Inputf("%s is a file; name the run's folder, such as %s", dir, filepath.Dir(dir))
	}
	entries, _ := os.ReadDir(dir) // only for a hint
	for _, e := range entries {
		if _, err := os.Stat(filepath.Join(dir, e.Name(), "stats.nc")); err == nil {
			return fault.Inputf("%s holds runs but is not one; name each, such as %s", dir, filepath.Join(dir, e.Name()))
		}
	}
	return fault.Inputf("%s holds no run: it has no stats.nc", dir)
}

func open(path string) (*netcdf.File, error) {
	f, err := netcdf.Open(path)
	if err != nil {
		return nil, err
	}
	if version, _ := f.Attrs.Float("format_version"); version != formatVersion {
		_ = f.Close()
		return nil, fault.Inputf("%s is not a Tradewind output file of format version %d", path, formatVersion)
	}
	return f, nil
}

func (r *Run) readClock(stats *netcdf.File, records int) error {
	times, err := stats.Read("time")
	if err != nil {
		return err
	}
	lat, err := stats.Read("lat")
	if err != nil {
		return err
	}
	if records == 0 || len(times) < records || len(lat) < records {
		return fault.Inputf("%s has no records yet", r.Dir)
	}
	r.Time, r.Lat = times[:records], lat[:records]
	for i, t := range r.Time {
		if !numeric.Finite(t+r.Lat[i]) || i > 0 && t <= r.Time[i-1] {
			return fault.Inputf("%s: the time or latitude of record %d is damaged", stats.Path, i)
		}
	}
	return nil
}

func (r *Run) readVariables(f *netcdf.File) error {
	for _, v := range f.Vars {
		wanted := len(v.Dims) == 1 || len(v.Dims) == 2 && (v.Dims[1].Name == "z" || v.Dims[1].Name == "zh")
		if !wanted || !v.Dims[0].Unlimited || strings.Contains(v.Name, "_tend_") {
			continue
		}
		values, err := v.Read()
		if err != nil {
			return err
		}
		interval := strings.Contains(v.Attrs.Text("cell_methods"), "time: mean")
		if len(v.Dims) == 1 {
			r.SetSeries(v.Name, Series{r.Time, values[:len(r.Time)], interval})
			continue
		}
		z, err := f.Read(v.Dims[1].Name)
		if err != nil {
			return err
		}
		if len(z) != v.Dims[1].Len || len(z) == 0 {
			return fault.Inputf("%s: the heights do not match the levels of %s", f.Path, v.Name)
		}
		r.SetProfiles(v.Name, Profiles{r.Time, z, values[:len(r.Time)*len(z)], interval})
	}
	return nil
}

// SetSeries adds or replaces a series.
func (r *Run) SetSeries(name string, s Series) {
	if r.series == nil {
		r.series = make(map[string]Series)
	}
	r.series[name] = s
}

// SetProfiles adds or replaces a variable on time and height.
func (r *Run) SetProfiles(name string, p Profiles) {
	if r.profiles == nil {
		r.profiles = make(map[string]Profiles)
	}
	r.profiles[name] = p
}

// Series returns a variable on time.
func (r *Run) Series(name string) Series {
	if s, ok := r.series[name]; ok {
		return s
	}
	return Series{Time: r.Time, Values: gaps(len(r.Time))}
}

// Profiles returns a variable on time and height.
func (r *Run) Profiles(name string) Profiles {
	if p, ok := r.profiles[name]; ok {
		return p
	}
	return Profiles{Time: r.Time, Z: []float64{0}, Values: gaps(len(r.Time))}
}

// Flux returns the resolved and subgrid flux together, for uw, vw, wthl or wqt.
func (r *Run) Flux(name string) Profiles {
	return r.Profiles(name+"_resolved").With(r.Profiles(name+"_subgrid"), Sum)
}

// End returns the time of the last record.
func (r *Run) End() float64 { return r.Time[len(r.Time)-1] }

// Reaches returns the time at which a column that moves north first reaches a latitude.
func (r *Run) Reaches(lat float64) float64 {
	const slack = 0.01 // degrees; a run ends on a whole second, not on its last latitude
	last := len(r.Lat) - 1
	for i := range last {
		if a, b := r.Lat[i], r.Lat[i+1]; a <= lat && lat <= b && a < b {
			return r.Time[i] + (r.Time[i+1]-r.Time[i])*(lat-a)/(b-a)
		}
	}
	if math.Abs(lat-r.Lat[last]) < slack {
		return r.End()
	}
	return math.NaN()
}

func gaps(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = math.NaN()
	}
	return values
}
