package compare

import (
	"cmp"
	"math"
	"slices"

	"tradewind/forcing"
	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/numeric"
	"tradewind/physics/wind"
	"tradewind/sim/config"
)

// Contrast is a run held against another, which counts as the truth.
type Contrast struct {
	Other  string          `json:"other"` // its folder
	Ranges []ContrastRange `json:"ranges"`

	variables []paired
}

// ContrastRange holds the differences over a part of the run.
type ContrastRange struct {
	Name        string       `json:"name"`
	Records     int          `json:"records"` // within the other run's time
	Wind        Score        `json:"wind"`
	Differences []Difference `json:"differences"` // of the variables that both runs have values of
}

// Difference compares one variable. A profile counts up to the higher of the two runs' z_int.
type Difference struct {
	Variable string  `json:"variable"`
	Units    string  `json:"units"`
	Run      float64 `json:"run"`   // mean
	Other    float64 `json:"other"` // mean
	Bias     float64 `json:"bias"`  // Run - Other
	RMS      float64 `json:"rms"`
}

// paired is a variable of both runs at this one's times and heights.
type paired struct {
	name, units string
	profile     bool
	run, other  []float64
}

var (
	contrastSeries = []string{"zi", "we", "lwp", "cloud_cover", "cloud_base", "cloud_top", "precip", "air_temperature", "ustar", "shf", "lhf"}
	contrastMeans  = []string{"u_mean", "v_mean", "thl_mean", "qt_mean"}
	contrastLevels = []string{"u", "v", "thl", "qt", "ql", "cloud_fraction"}
)

// HoldAgainst sets r.Against from the run of case c in folder dir. That run's values are
// interpolated to this one's times and heights, and nothing is compared beyond them.
func (r *Result) HoldAgainst(dir string, c *config.Case) error {
	mine, err := openFiles(r.dir)
	if err != nil {
		return err
	}
	defer mine.Close()
	if len(mine.Time) < len(r.Time) {
		return fault.Inputf("the run in %s was replaced while it was being read", r.dir)
	}
	mine.Time = r.Time // the run may have gone on
	other, err := openFiles(dir)
	if err != nil {
		return err
	}
	defer other.Close()

	contrast := &Contrast{Other: dir, variables: pairAll(mine, other)}
	truth := r.windsOf(other, c)
	top := resample(other.Time, other.complete(other.Budget, "z_int", 1), 1, r.Time)
	if err := cmp.Or(mine.err, other.err); err != nil {
		return err
	}
	for _, p := range r.parts() {
		records := slices.DeleteFunc(p.records, func(i int) bool { return math.IsNaN(top[i]) })
		scored := ContrastRange{Name: p.name, Records: len(records), Wind: r.score(r.c.Name, r.Run, truth, records)}
		for _, v := range contrast.variables {
			if d, ok := r.difference(v, records, top); ok {
				scored.Differences = append(scored.Differences, d)
			}
		}
		contrast.Ranges = append(contrast.Ranges, scored)
	}
	r.Against = contrast
	return nil
}

func pairAll(mine, other *files) []paired {
	var all []paired
	pair := func(names []string, file func(*files) *netcdf.File, profile bool) {
		width, otherWidth := 1, 1
		if profile {
			width, otherWidth = len(mine.Z), len(other.Z)
		}
		for _, name := range names {
			p := paired{name: name, profile: profile, run: mine.values(file(mine), name, width), other: other.values(file(other), name, otherWidth)}
			p.units = units(file(mine), name)
			if profile {
				p.other = onLevels(other.Z, p.other, mine.Z)
			}
			p.other = resample(other.Time, p.other, width, mine.Time)
			all = append(all, p)
		}
	}
	stats := func(f *files) *netcdf.File { return f.Stats }
	pair(contrastSeries, stats, false)
	pair(contrastMeans, func(f *files) *netcdf.File { return f.Budget }, false)
	pair(contrastLevels, stats, true)
	return all
}

// windsOf returns the other run's winds at this one's times and heights.
func (r *Result) windsOf(other *files, c *config.Case) Winds {
	latitude := other.complete(other.Stats, "lat", 1)
	w := other.winds(func(i int) float64 { return roughness(c, forcing.Position{Time: other.Time[i], Latitude: latitude[i]}) })
	move := func(vectors []wind.Vector, profile bool) []wind.Vector {
		u, v := wind.Components(vectors)
		width := 1
		if profile {
			u, v, width = onLevels(other.Z, u, r.Z), onLevels(other.Z, v, r.Z), len(r.Z)
		}
		return join(resample(other.Time, u, width, r.Time), resample(other.Time, v, width, r.Time))
	}
	return Winds{move(w.Bulk, false), move(w.Surface, false), slices.Collect(slices.Chunk(move(slices.Concat(w.Profile...), true), len(r.Z)))}
}

// resample interpolates rows of the given width from one axis to another, with NaN beyond the first.
func resample(from, values []float64, width int, to []float64) []float64 {
	result := make([]float64, 0, width*len(to))
	for _, x := range to {
		for k := range width {
			result = append(result, numeric.Between(from, x, func(i int) float64 { return values[i*width+k] }))
		}
	}
	return result
}

func onLevels(from, profiles, to []float64) []float64 {
	var result []float64
	for profile := range slices.Chunk(profiles, len(from)) {
		result = append(result, resample(from, profile, 1, to)...)
	}
	return result
}

func (r *Result) difference(v paired, records []int, otherTop []float64) (Difference, bool) {
	var n, run, other, squares float64
	width := len(v.run) / len(r.Time)
	for _, i := range records {
		for k := range width {
			a, b := v.run[i*width+k], v.other[i*width+k]
			if numeric.Storable(a) && numeric.Storable(b) && (!v.profile || r.Z[k] <= max(r.Top[i], otherTop[i])) {
				n, run, other, squares = n+1, run+a, other+b, squares+(a-b)*(a-b)
			}
		}
	}
	return Difference{Variable: v.name, Units: v.units, Run: run / n, Other: other / n, Bias: (run - other) / n, RMS: math.Sqrt(squares / n)}, n > 0
}
