package report

import (
	"fmt"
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
	known := func(values []float64) []float64 {
		return slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x-x != 0 })))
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

func rmsText(part compare.Range, model string, atSurface bool) string {
	for _, s := range part.Scores {
		agreement := s.Bulk
		if atSurface {
			agreement = s.Surface
		}
		if s.Model == model && agreement != nil {
			text := fmt.Sprintf("%.2f", agreement.RMS)
			if agreement.Samples < part.Records-1 { // the first record has no budget
				text += "†"
			}
			return text
		}
	}
	return "–"
}
