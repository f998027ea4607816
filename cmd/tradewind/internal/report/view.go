package report

import (
	"math"
	"slices"

	"tradewind/internal/figure"
	"tradewind/internal/format/runfile"
	"tradewind/internal/numeric"
)

const hour, day = 3600.0, 86400.0

// View draws a run on axes that it may share with other runs.
type View struct {
	*runfile.Run
	Label  string
	X, Z   figure.Axis
	Window float64 // of the running mean that calms noisy series, s
}

// NewViews puts runs on common axes: latitude if all of them travel a degree or more in one direction, and time otherwise.
func NewViews(runs ...*runfile.Run) []View {
	x, z := figure.Axis{Label: "Latitude", Kind: figure.Latitudes}, figure.Axis{Label: "Height (m)"}
	if slices.ContainsFunc(runs, stays) {
		x = figure.Axis{Label: "Time (h)", Kind: figure.Hours}
	}
	x.Min, x.Max = math.Inf(1), math.Inf(-1)
	window := 2 * hour
	for _, r := range runs {
		first, last := View{Run: r, X: x}.Position(r.Time[0]), View{Run: r, X: x}.Position(r.End())
		x.Min, x.Max, z.Max = min(x.Min, first, last), max(x.Max, first, last), max(z.Max, ceiling(r))
		window = min(window, 600*math.Floor(r.End()/12/600))
	}
	if x.Min == x.Max {
		x.Max++ // runs with only their first record
	}
	views := make([]View, len(runs))
	for i, r := range runs {
		views[i] = View{r, r.Name, x, z, window}
	}
	return views
}

func stays(r *runfile.Run) bool {
	moved := r.Lat[len(r.Lat)-1] - r.Lat[0]
	for i := 1; i < len(r.Lat); i++ {
		if (r.Lat[i]-r.Lat[i-1])*moved <= 0 {
			return true
		}
	}
	return math.Abs(moved) < 1
}

// ceiling returns a height that shows the layer, its turbulence and its clouds, with some air above.
func ceiling(r *runfile.Run) float64 {
	// Before a layer forms, the steepest gradient may lie anywhere.
	zi := slices.Sorted(slices.Values(r.Series("zi").Values))
	top := 1.3 * min(zi[len(zi)-1], 3*zi[len(zi)/2])
	cloud, tke := r.Profiles("cloud_fraction"), r.Profiles("tke").Mean(r.Time[0], r.End())
	for k, z := range cloud.Z {
		if cloud.Level(k).Max(r.Time[0], r.End()) > 0.005 {
			top = max(top, 1.1*z)
		}
	}
	for k := 0; k < len(tke.Z) && tke.Values[k] > tke.Values[0]/10; k++ {
		top = max(top, 1.1*tke.Z[k])
	}
	faces := r.Profiles("w2").Z
	top = max(top, faces[min(8, len(faces)-1)]) // on a coarse grid
	if lid := faces[len(faces)-1]; !(top > 0 && top < lid) {
		return lid
	}
	return top
}

// Position returns where a time lies on the horizontal axis.
func (v View) Position(t float64) float64 {
	if v.X.Kind == figure.Latitudes {
		return numeric.Interpolate(v.Time, v.Lat, t)
	}
	return t / hour
}

func (v View) positions(s runfile.Series) []float64 {
	x := make([]float64, len(s.Time))
	for i := range x {
		x[i] = v.Position(s.Centre(i))
	}
	return x
}

// Line draws a series of the run.
func (v View) Line(label string, style int, s runfile.Series) figure.Line {
	return figure.Line{Label: label, Style: style, X: v.positions(s), Y: s.Values}
}

// Panel holds lines on the horizontal axis.
func (v View) Panel(title, units string, lines ...figure.Line) figure.Panel {
	return figure.Panel{Title: title, X: v.X, Y: figure.Axis{Label: units}, Lines: lines}
}

// Smoothed returns a series in other units, with the running mean applied.
func (v View) Smoothed(name string, scale float64) runfile.Series {
	return v.Series(name).Scale(scale).Smooth(v.Window)
}

// timeAt returns the time at which the run is at a position, or NaN.
func (v View) timeAt(x float64) float64 {
	switch {
	case v.X.Kind != figure.Latitudes:
		return math.Round(x*hour*1e6) / 1e6 // back to the very time of a record
	case v.Lat[0] > v.Lat[1]:
		return numeric.Interpolate(figure.Scaled(v.Lat, -1), v.Time, -x)
	}
	return numeric.Interpolate(v.Lat, v.Time, x)
}

func (v View) cloudy() bool { return v.Series("cloud_cover").Max(v.Time[0], v.End()) > 0 }
func (v View) moist() bool  { return v.Series("qt_mean").Max(v.Time[0], v.End()) > 0 }
func (v View) rains() bool  { return v.Series("precip").Max(v.Time[0], v.End()) > 1e-4/day }
