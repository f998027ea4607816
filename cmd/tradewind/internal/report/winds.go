package report

import (
	"fmt"
	"math"
	"slices"

	"tradewind/internal/figure"
	"tradewind/internal/format/runfile"
	"tradewind/physics/wind"
	"tradewind/sim/compare"
)

// A windModel is one of package compare's, with a short label.
type windModel struct{ name, label string }

var (
	bulkModels = []windModel{
		{"mlm", "steady mixed layer"}, {"mlm_storage", "mixed layer with storage"}, {"mlm_n", "mixed layer, no entrainment"},
		{"linear", "linear"}, {"rfm", "Rayleigh friction"}, {"arfm", "anisotropic Rayleigh"},
	}
	profileModels = []windModel{{"kprofile", "K-profile"}, {"modes", "friction modes"}, {"twolayer", "two-layer"}, {"rossby", "Rossby similarity"}}
)

func (v View) windFigures(r *compare.Result) []figure.Figure {
	bulk, surface := func(w compare.Winds) []wind.Vector { return w.Bulk }, func(w compare.Winds) []wind.Vector { return w.Surface }
	const reading = " The upper panels use the run's own depth, entrainment and drag, and the lower ones the papers' parameters." +
		" A line is broken where its model has no solution, and leaves the frame where that is far from the run's wind."
	line := func(label string, style int, scale float64, values []float64) figure.Line {
		return v.Line(label, style, runfile.Series{Time: r.Time, Values: values}.Scale(scale))
	}
	implied := r.Implied
	return withData([]figure.Figure{
		{Name: "bulk-winds", Columns: 2, Panels: v.windPanels(r, bulkModels, "Mean", bulk), Caption: "The bulk laws against the layer's mean wind." + reading},
		{Name: "surface-winds", Columns: 2, Panels: v.windPanels(r, profileModels, "10 m", surface), Caption: "The models that have a profile against the wind at 10 m." + reading},
		windSkill(r),
		{Name: "implied-parameters", Columns: 2, Caption: "The parameters that the run's momentum budget implies, each a least-squares value over two hours.", Panels: []figure.Panel{
			robust(v.Panel("Friction coefficients", "10^{−5}/s", line("ε_{x}", 0, 1e5, implied.EpsilonX), line("ε_{y}", 1, 1e5, implied.EpsilonY),
				line("α_{u}", 2, 1e5, implied.AlphaU), line("α_{v}", 3, 1e5, implied.AlphaV))),
			robust(v.Panel("Entrainment rate", "mm/s", line("of mass", 0, 1e3, implied.Entrainment), line("effective, for momentum", 1, 1e3, implied.EffectiveEntrainment))),
		}},
	})
}

func (v View) windPanels(r *compare.Result, models []windModel, where string, pick func(compare.Winds) []wind.Vector) (panels []figure.Panel) {
	for _, choice := range []struct{ suffix, title string }{{"", "the run's parameters"}, {"_standard", "standard parameters"}} {
		east, north := v.Panel(where+" u, "+choice.title, "m/s"), v.Panel(where+" v, "+choice.title, "m/s")
		add := func(label string, w compare.Winds) {
			us, vs := wind.Components(pick(w))
			east.Lines = append(east.Lines, v.Line(label, len(east.Lines), runfile.Series{Time: r.Time, Values: us}))
			north.Lines = append(north.Lines, v.Line(label, len(north.Lines), runfile.Series{Time: r.Time, Values: vs}))
		}
		add(v.Label, r.Run)
		for _, m := range models {
			if i := slices.IndexFunc(r.Models, func(c compare.Model) bool { return c.Name == m.name+choice.suffix }); i >= 0 {
				add(m.label, r.Models[i].Winds)
			}
		}
		panels = append(panels, robust(east), robust(north))
	}
	return panels
}

// robust keeps a few wild values, as where a steady model meets f = 0, from flattening a panel. The first line stays whole.
func robust(p figure.Panel) figure.Panel {
	var all []float64
	for _, l := range p.Lines {
		all = append(all, l.Y...)
	}
	all, first := known(all), known(p.Lines[0].Y)
	if len(first) == 0 {
		return p
	}
	lo, hi := min(all[len(all)/20], first[0]), max(all[len(all)-1-len(all)/20], first[len(first)-1])
	if margin := (hi - lo) / 4; margin > 1e-6 && (all[0] < lo-margin || all[len(all)-1] > hi+margin) {
		p.Y.Min, p.Y.Max = max(lo-margin, all[0]-margin/4), min(hi+margin, all[len(all)-1]+margin/4)
	}
	return p
}

// windSkill draws each model's skill over each part of the run.
func windSkill(r *compare.Result) figure.Figure {
	f := figure.Figure{
		Name: "wind-skill", Columns: 2, Height: 125,
		Caption: "The skill of each model, which is 1 less its mean square error over the mean square wind. The first six are held against the layer's mean wind, " +
			"and the others against the wind at 10 m. A model with no skill above 0, or no solution, has no mark.",
	}
	models, names := slices.Concat(bulkModels, profileModels), []string(nil)
	for _, m := range slices.Backward(models) {
		names = append(names, m.label)
	}
	bars := false
	for _, part := range r.Ranges {
		p := figure.Panel{Title: part.Name, X: figure.Axis{Label: "Skill"}, Y: figure.Axis{Names: names}}
		least := 0.99
		for style, choice := range []struct{ suffix, label string }{{"", "the run's parameters"}, {"_standard", "standard parameters"}} {
			points := figure.Line{Label: choice.label, Style: style, Points: true, Upright: true}
			for i, m := range models {
				a := agreement(part, m.name+choice.suffix, i >= len(bulkModels))
				if a == nil || a.Skill == nil || *a.Skill < 0 {
					continue
				}
				low, high := math.NaN(), math.NaN()
				if least = min(least, *a.Skill); a.Low != nil && a.High != nil {
					low, high, least, bars = *a.Low, *a.High, min(least, max(*a.Low, 0)), true
				}
				points.X, points.Y = append(points.X, *a.Skill), append(points.Y, float64(len(models)-1-i)+0.17-0.34*float64(style))
				points.Low, points.High = append(points.Low, low), append(points.High, high)
			}
			p.Lines = append(p.Lines, points)
		}
		p.X.Min, p.X.Max = least-(1-least)/20, 1+(1-least)/20
		f.Panels = append(f.Panels, p)
	}
	if bars {
		f.Caption += " A bar is the 95% interval of the members' mean."
	}
	if len(f.Panels) == 1 {
		f.Columns = 1
	}
	return f
}

// windScores is a table of the models' errors over each part of the run.
func windScores(r *compare.Result) table {
	t := table{
		Caption: "RMS error of each model's wind, in m/s, with the run's parameters and (in brackets) the papers'. " +
			"The bulk laws are held against the layer's mean wind, and the others against the wind at 10 m. " +
			"A dagger marks a model that has a solution for only part of the time.",
		Head: []string{"Model"},
	}
	ranges := slices.DeleteFunc(slices.Clone(r.Ranges), func(part compare.Range) bool { return part.Records == 0 })
	for _, part := range ranges {
		t.Head = append(t.Head, part.Name)
	}
	for i, m := range slices.Concat(bulkModels, profileModels) {
		row := []string{m.label}
		for _, part := range ranges {
			atSurface := i >= len(bulkModels)
			row = append(row, rmsText(part, m.name, atSurface)+" ("+rmsText(part, m.name+"_standard", atSurface)+")")
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// agreement returns a model's with the wind at 10 m or the layer's, or nil.
func agreement(part compare.Range, model string, atSurface bool) *compare.Agreement {
	switch i := slices.IndexFunc(part.Scores, func(s compare.Score) bool { return s.Model == model }); {
	case i < 0:
		return nil
	case atSurface:
		return part.Scores[i].Surface
	default:
		return part.Scores[i].Bulk
	}
}

func rmsText(part compare.Range, model string, atSurface bool) string {
	a := agreement(part, model, atSurface)
	if a == nil {
		return "–"
	}
	text := fmt.Sprintf("%.2f", a.RMS)
	if a.Samples < part.Records-1 { // the first record has no budget
		text += "†"
	}
	return text
}
