// Package report draws runs, and gathers the figures on one web page that needs no other file.
package report

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"tradewind/cases"
	"tradewind/internal/fault"
	"tradewind/internal/figure"
	"tradewind/internal/format/runfile"
	"tradewind/sim/compare"
	"tradewind/sim/config"
)

// Report is the figures and tables of some runs.
type Report struct {
	Title    string
	Summary  table
	Chapters []chapter
}

// A chapter is about one run, or about all of them together.
type chapter struct {
	ID, Title, Description string
	Notes                  []string
	Figures                []figure.Figure
	Tables                 []table
	Case                   string // as TOML
}

type table struct {
	Caption string
	Head    []string
	Rows    [][]string
}

// New reads the runs in the folders, which may still be going. It writes nothing there.
// The figures reach up to top, in m, or to a height that suits each run if that is 0.
func New(top float64, dirs ...string) (*Report, error) {
	if len(dirs) == 0 {
		return nil, fault.Inputf(`name the folder of a run, as in "tradewind report runs/BASE"`)
	}
	runs := make([]*runfile.Run, len(dirs))
	settings := make([]*config.Case, len(dirs))
	for i, dir := range dirs {
		var err error
		if runs[i], err = runfile.Read(dir); err != nil {
			return nil, err
		}
		// Without case.toml the figures still stand, and the chapter says what is missing.
		if settings[i], err = cases.Load(filepath.Join(dir, "case.toml")); err == nil && !settings[i].Surface.Temperature.IsSet() {
			runs[i].SetSeries("sst", runs[i].Series("sst").Scale(math.NaN())) // it only stands in for one
		}
	}
	views, names := NewViews(runs...), labels(runs)
	r := &Report{Title: strings.Join(names, ", ")}
	for i := range views {
		views[i].Label, views[i].Z.Max = names[i], cmp.Or(top, views[i].Z.Max)
	}
	if len(views) > 1 {
		r.add(chapter{Title: "Side by side", Figures: comparisons(views)})
	}
	for i, run := range runs {
		alone := NewViews(run)[0]
		alone.Label, alone.Z.Max = names[i], cmp.Or(top, alone.Z.Max)
		r.add(alone.chapter(settings[i]))
	}
	r.Summary = summary(views)
	return r, nil
}

// labels tells runs apart by the first of these that does: their names, their models too, their folders, or numbers too.
func labels(runs []*runfile.Run) []string {
	names := make([]string, len(runs))
	for _, label := range []func(int, *runfile.Run) string{
		func(_ int, r *runfile.Run) string { return r.Name },
		func(_ int, r *runfile.Run) string { return r.Name + " (" + r.Model + ")" },
		func(_ int, r *runfile.Run) string {
			return filepath.Join(filepath.Base(filepath.Dir(filepath.Clean(r.Dir))), filepath.Base(r.Dir))
		},
		func(i int, r *runfile.Run) string { return fmt.Sprintf("%s (%d)", r.Name, i+1) },
	} {
		for i, r := range runs {
			names[i] = label(i, r)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(names)))) == len(names) {
			break
		}
	}
	return names
}

// add gives the chapter an ID that is safe in a file's name, and starts its figures' names with it.
func (r *Report) add(c chapter) {
	words := strings.FieldsFunc(c.Title, func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	letters := []rune(strings.Join(words, "-"))
	c.ID = string(letters[:min(len(letters), 60)])
	for c.ID == "" || slices.ContainsFunc(r.Chapters, func(other chapter) bool { return strings.EqualFold(other.ID, c.ID) }) {
		c.ID += fmt.Sprintf("_%d", len(r.Chapters))
	}
	for i := range c.Figures {
		c.Figures[i].Name = c.ID + "-" + c.Figures[i].Name
	}
	r.Chapters = append(r.Chapters, c)
}

func (v View) chapter(c *config.Case) chapter {
	ch := chapter{Title: v.Label, Figures: v.figures(), Case: v.Case}
	if c == nil {
		ch.Notes = []string{"The wind models are left out: the run's case.toml is missing or cannot be read."}
		return ch
	}
	ch.Description, ch.Notes = c.Description, v.notes(c)
	winds, err := compare.WindModels(v.Dir, c)
	if err != nil {
		ch.Notes = append(ch.Notes, "The wind models are left out: "+err.Error())
		return ch
	}
	ch.Figures, ch.Tables = append(ch.Figures, v.windFigures(winds)...), []table{windScores(winds)}
	return ch
}

func (v View) notes(c *config.Case) []string {
	notes := slices.Concat(strings.FieldsFunc(v.Notes, func(r rune) bool { return r == '\n' }), c.Notes)
	if whole := c.Time.Duration.Seconds(); v.End() < whole-1e-3 {
		return append([]string{fmt.Sprintf("This run is unfinished: it has reached %s of %s.", length(v.End()), length(whole))}, notes...)
	}
	return notes
}

// Figures returns every figure, each with a name of its own.
func (r *Report) Figures() (list []figure.Figure) {
	for _, c := range r.Chapters {
		list = append(list, c.Figures...)
	}
	return list
}

func summary(views []View) table {
	t := table{
		Caption: "Means over each run, and the inversion at its end. The residual is the RMS of the worst budget's over that of its largest term.",
		Head:    []string{"Run", "Model", "Length", "Inversion (m)", "Cover (%)", "Water path (g/m²)", "Sensible (W/m²)", "Latent (W/m²)", "u* (m/s)", "Residual"},
	}
	for _, v := range views {
		text := func(format string, x float64) string {
			if math.IsNaN(x) {
				return "–"
			}
			return fmt.Sprintf(format, x)
		}
		mean := func(name string) float64 { return v.Series(name).Mean(v.Time[0], v.End()) }
		t.Rows = append(t.Rows, []string{
			v.Label, v.Model, length(v.End()), text("%.0f", v.Series("zi").At(v.End())), text("%.0f", 100*mean("cloud_cover")), text("%.1f", 1e3*mean("lwp")),
			text("%.1f", mean("shf")), text("%.1f", mean("lhf")), text("%.3f", mean("ustar")), text("%.0e", v.WorstShare("residual", v.End())),
		})
	}
	return t
}
