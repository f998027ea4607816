package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"tradewind/internal/format/setting"
)

type table struct {
	Caption string
	Head    []string
	Rows    [][]string
	Wraps   bool // its cells hold text
}

func numberText(format string, x float64) string {
	if math.IsNaN(x) {
		return "–"
	}
	return fmt.Sprintf(format, x)
}

func summary(views []View) (table, error) {
	type column struct {
		head, name, format string
		scale              float64
	}
	columns := []column{
		{"Inversion (m)", "zi", "%.0f", 1}, {"Cover (%)", "cloud_cover", "%.0f", 100}, {"Water path (g/m²)", "lwp", "%.1f", 1e3},
		{"Sensible (W/m²)", "shf", "%.1f", 1}, {"Latent (W/m²)", "lhf", "%.1f", 1}, {"u* (m/s)", "ustar", "%.3f", 1},
	}
	if slices.ContainsFunc(views, View.rains) {
		columns = slices.Insert(columns, 3, column{"Rain (mm/day)", "precip", "%.2g", day})
	}
	t := table{
		Caption: "Means over each run's period, and the inversion at its end. The residual is the RMS of the worst budget's over that of its largest term.",
		Head:    []string{"Run", "Model", "Period"},
	}
	for _, c := range columns {
		t.Head = append(t.Head, c.head)
	}
	t.Head = append(t.Head, "Residual")
	if slices.ContainsFunc(views, func(v View) bool { return len(v.noise.Members) > 0 }) {
		t.Caption += " After ± comes half the 95% interval of an ensemble's mean."
	}
	for _, v := range views {
		means, err := v.intervals(func(v View) []float64 {
			values := []float64{v.Series("zi").At(v.to)}
			for _, c := range columns[1:] {
				values = append(values, c.scale*v.mean(v.Series(c.name)))
			}
			return values
		})
		if err != nil {
			return t, err
		}
		row := []string{v.Label, v.Model, length(v.from) + " to " + length(v.to)}
		if len(v.Members) > 0 {
			row[1] += " × " + strconv.Itoa(len(v.Members))
		}
		for i, mean := range means {
			text := numberText(columns[i].format, mean.Mean)
			if mean.Known() {
				text += " ± " + numberText(columns[i].format, mean.High-mean.Mean)
			}
			row = append(row, text)
		}
		t.Rows = append(t.Rows, append(row, numberText("%.0e", v.WorstShare("residual", v.End()))))
	}
	return t, nil
}

// unlikeKeys returns the keys in which the runs' cases differ, and false if a case could not be read.
func unlikeKeys(views []View) ([]setting.Unlike, bool) {
	var keys [][]setting.Key
	for _, v := range views {
		if v.settings == nil {
			return nil, false
		}
		keys = append(keys, v.settings.Keys())
	}
	return setting.Unlikes(keys...), true
}

// keyTable has a row for each key, or for each run if those are more.
func keyTable(views []View, unlike []setting.Unlike) table {
	cells := [][]string{{"Key"}}
	for _, v := range views {
		cells[0] = append(cells[0], v.Label)
	}
	for _, u := range unlike {
		cells = append(cells, append([]string{u.Key}, excerpts(u.Values)...))
	}
	if len(views) > max(len(unlike), 4) {
		turned := make([][]string, len(cells[0]))
		for _, row := range cells {
			for i, cell := range row {
				turned[i] = append(turned[i], cell)
			}
		}
		cells, turned[0][0] = turned, "Run"
	}
	return table{Caption: "The keys in which the cases differ. Each run's part ends with its whole case.", Head: cells[0], Rows: cells[1:], Wraps: true}
}

// excerpts cuts long values to the place where they first part.
func excerpts(values []string) (list []string) {
	const width = 70
	texts, same := make([][]rune, len(values)), math.MaxInt
	for i, value := range values {
		texts[i] = []rune(strings.Join(strings.Fields(value), " "))
		n := 0
		for n < min(len(texts[0]), len(texts[i])) && texts[0][n] == texts[i][n] {
			n++
		}
		same = min(same, n)
	}
	for _, text := range texts {
		if len(text) > width && same > width/3 {
			text = append([]rune("…"), text[same-width/3:]...)
		}
		if len(text) > width {
			text = append(text[:width], '…')
		}
		list = append(list, string(text))
	}
	return list
}
