package report

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"tradewind/internal/figure"
)

func (v View) tkeBudget() figure.Figure {
	from, to := v.settled()
	terms := func(title string, style int, names ...string) figure.Panel {
		p := v.upright(title, "10^{−4} m²/s³")
		for i, name := range names {
			p.Lines = append(p.Lines, scaledLine(name, style+i, v.Profiles("tke_"+name).Mean(from, to), 1e4))
		}
		return p
	}
	flux := v.Flux("wthv").Mean(from, to)
	return figure.Figure{
		Name: "tke-budget", Columns: 4, Height: 150,
		Caption: "The budget of resolved TKE, " + period(from, to) + ". A positive term raises the energy. The numerical term is the advection scheme's dissipation.",
		Panels: []figure.Panel{
			terms("Production", 1, "buoyancy", "shear"), terms("Transport", 3, "transport", "pressure"),
			terms("Dissipation", 5, "subgrid", "numerical", "other"), terms("Balance", 8, "storage", "residual"),
			v.upright("Flux of θ_{v}", "mK m/s", scaledLine("", 0, flux, 1e3)),
			v.upright("Flux of cloud water", "mg/kg m/s", scaledLine("", 0, v.Profiles("wql_resolved").Mean(from, to), 1e6)),
			v.upright("Covariance θ_{l}, q_{t}", "K g/kg", scaledLine("", 0, v.Profiles("thl_qt").Mean(from, to), 1e3)),
			v.upright("Covariance u, v", "m²/s²", scaledLine("", 0, v.Profiles("uv").Mean(from, to), 1)),
		},
	}
}

func (v View) spectra() (figure.Figure, error) {
	from, to := v.settled()
	f := figure.Figure{Name: "spectra", Columns: 3, Height: 110, Caption: "Spectral densities, " + period(from, to) + ". A wavenumber counts whole waves."}
	z := v.Profiles("thl").Z
	var levels []int
	for _, share := range []float64{0.2, 0.5, 0.9} {
		levels = append(levels, min(sort.SearchFloat64s(z, share*v.depth), len(z)-1))
	}
	for _, q := range []struct {
		name, title, units string
		scale              float64 // of the variance
	}{{"w", "w", "m²/s²", 1}, {"u", "u", "m²/s²", 1}, {"thl", "θ_{l}", "K²", 1}, {"qt", "Total water", "(g/kg)²", 1e6}, {"lwp", "Liquid water path", "(g/m²)²", 1e6}} {
		s, err := v.MeanSpectrum(q.name+"_spectrum", from, to)
		if err != nil {
			return f, err
		}
		if len(s.Along) < 3 || !slices.ContainsFunc(s.Values, func(x float64) bool { return x > 0 }) {
			continue
		}
		k := figure.Scaled(s.Along[1:], 1e3)
		p := figure.Panel{Title: q.title, X: figure.Axis{Label: "Wavenumber (1/km)", Kind: figure.Logarithmic}, Y: figure.Axis{Label: q.units + " km", Kind: figure.Logarithmic}}
		add := func(label string, style, level int) {
			p.Lines = append(p.Lines, figure.Line{Label: label, Style: style, X: k, Y: figure.Scaled(s.Level(level)[1:], q.scale/k[0])})
		}
		if len(s.Values) == len(s.Along) {
			add("whole column", 3, 0)
		} else {
			for style, level := range slices.Compact(slices.Clone(levels)) {
				add(fmt.Sprintf("%.0f m", z[level]), style, level)
			}
		}
		p.Lines = append(p.Lines, inertialSlope(p.Lines[0]))
		f.Panels = append(f.Panels, p)
	}
	return f, nil
}

const slopeLabel = "slope of −5/3"

// inertialSlope returns a guide for the eye, above the shorter waves of a spectrum.
func inertialSlope(spectrum figure.Line) figure.Line {
	i := len(spectrum.X) / 5
	from, to, start := spectrum.X[i], spectrum.X[len(spectrum.X)-1], 3*spectrum.Y[i]
	return figure.Line{Label: slopeLabel, Style: 4, X: []float64{from, to}, Y: []float64{start, start * math.Pow(to/from, -5.0/3)}}
}
