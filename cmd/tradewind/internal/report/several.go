package report

import (
	"math"
	"slices"

	"tradewind/internal/figure"
	"tradewind/internal/format/runfile"
)

// A measure is a series on which runs are compared.
type measure struct {
	title, units string
	of           func(View) runfile.Series
	needs        func(View) bool // of any run; nil for none
}

func measures() []measure {
	named := func(name string, scale float64) func(View) runfile.Series {
		return func(v View) runfile.Series { return v.Smoothed(name, scale) }
	}
	airSea := func(v View) runfile.Series {
		return v.Smoothed("air_temperature", 1).With(v.Smoothed("sst", 1), runfile.Difference)
	}
	wind := func(v View) runfile.Series {
		return v.Profiles("u").Level(0).With(v.Profiles("v").Level(0), math.Hypot).Smooth(v.Window)
	}
	return []measure{
		{"Height of the inversion", "m", named("zi", 1), nil}, {"Entrainment rate", "mm/s", named("we", 1e3), nil},
		{"Cloud cover", "%", named("cloud_cover", 100), View.cloudy}, {"Liquid water path", "g/m²", named("lwp", 1e3), View.cloudy},
		{"Air less surface temperature", "K", airSea, nil}, {"Wind speed at the lowest level", "m/s", wind, nil},
		{"Sensible heat flux", "W/m²", named("shf", 1), nil}, {"Latent heat flux", "W/m²", named("lhf", 1), View.moist},
	}
}

// comparisons sets runs side by side, with their differences from the first.
func comparisons(views []View) []figure.Figure {
	first := views[0]
	together := figure.Figure{Name: "series", Columns: 2, Height: 80, Caption: "The runs together." + first.smoothing("The lines")}
	apart := figure.Figure{Name: "series-differences", Columns: 2, Height: 80, Caption: "Each run less " + first.Label + "." + first.smoothing("The lines")}
	for _, m := range measures() {
		if m.needs != nil && !slices.ContainsFunc(views, m.needs) {
			continue
		}
		all, differences, control := first.Panel(m.title, m.units), first.Panel(m.title, m.units), m.of(first)
		for i, v := range views {
			line := v.Line(v.Label, i, m.of(v))
			all.Lines = append(all.Lines, line)
			if i > 0 {
				line.Label, line.Y = v.Label+" − "+first.Label, slices.Clone(line.Y)
				for j, x := range line.X {
					line.Y[j] -= control.At(first.timeAt(x))
				}
				differences.Lines = append(differences.Lines, line)
			}
		}
		together.Panels, apart.Panels = append(together.Panels, all), append(apart.Panels, differences)
	}
	list := withData([]figure.Figure{together, apart})
	for _, q := range []Variable{Cloud, Theta, Water, U, V} {
		if slices.ContainsFunc(views, q.In) {
			list = append(list, sideBySide(views, q))
		}
	}
	return list
}

func sideBySide(views []View, q Variable) figure.Figure {
	first := views[0]
	f := figure.Figure{
		Name: "sections-" + q.Name, Columns: 2, Height: 80,
		Caption: q.Title + " in each run, and its difference from " + first.Label + ", which is grey where that has no value. The line is the run's inversion.",
	}
	var values, differences []figure.Panel
	for i, v := range views {
		value, difference := v.Section(q), figure.Panel{}
		value.Title = v.Label
		if i == 0 {
			value.Title = q.Title + ", " + v.Label
		} else {
			difference = value
			difference.Title, difference.Field = v.Label+" − "+first.Label, less(*value.Field, first, q)
			differences = append(differences, difference)
		}
		values, f.Panels = append(values, value), append(f.Panels, value, difference)
	}
	shareColours(values...)
	shareColours(differences...)
	return f
}

// less returns a field with the control's values, at the same positions and heights, taken away.
func less(f figure.Field, control View, q Variable) *figure.Field {
	p := q.Of(control.Run)
	levels := make([]runfile.Series, len(p.Z))
	for k := range levels {
		levels[k] = p.Level(k)
	}
	f.Values, f.Colours = slices.Clone(f.Values), figure.Signed
	there := runfile.Profile{Z: p.Z, Values: make([]float64, len(p.Z))}
	for i, x := range f.X {
		t := control.timeAt(x)
		for k, level := range levels {
			there.Values[k] = level.At(t)
		}
		for k, z := range f.Y {
			f.Values[i*len(f.Y)+k] -= there.At(max(z, p.Z[0]))
		}
	}
	f.Min, f.Max = figure.Limits(&f)
	return &f
}
