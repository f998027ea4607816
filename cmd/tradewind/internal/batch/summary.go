package batch

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"tradewind/sim"
)

// Row is the outcome of one run, in SI units.
type Row struct {
	Name        string     `json:"name"`
	Case        string     `json:"case"`
	Sweep       []Setting  `json:"sweep,omitempty"`
	Dir         string     `json:"dir"`
	Status      sim.Status `json:"status"`
	Error       string     `json:"error,omitempty"`
	Notes       []string   `json:"notes,omitempty"`
	Time        float64    `json:"time"`
	Steps       int64      `json:"steps"`
	WallSeconds float64    `json:"wall_seconds"`
	*Climate               // nil for a run without a whole interval
}

// Setting is a swept key's value in one member.
type Setting struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// Climate is what a run found.
type Climate struct {
	Latitude         float64 `json:"final_lat"`
	Zi               float64 `json:"final_zi"`
	LWP              float64 `json:"mean_lwp"`
	CloudCover       float64 `json:"mean_cloud_cover"`
	Entrainment      float64 `json:"mean_we"`
	Precipitation    float64 `json:"mean_precip"`
	Sensible         float64 `json:"mean_shf"`
	Latent           float64 `json:"mean_lhf"`
	Ustar            float64 `json:"mean_ustar"`
	MomentumResidual float64 `json:"momentum_residual"`
	HeatResidual     float64 `json:"heat_residual"`
	WaterResidual    float64 `json:"water_residual"`
	InversionFound   float64 `json:"mean_inversion_found"`

	endsWithoutInversion bool
}

// Rows describes the results of the batch's jobs.
func (b *Batch) Rows(results []sim.Result) []Row {
	rows := make([]Row, len(results))
	for i, r := range results {
		row := Row{
			Name: b.Jobs[i].Case.Name, Case: b.members[i].base, Dir: b.Jobs[i].Dir, Status: r.Status,
			Time: r.Time.Seconds(), Steps: r.Steps, WallSeconds: r.Wall.Seconds(),
		}
		for j, value := range b.members[i].values {
			row.Sweep = append(row.Sweep, Setting{b.sweeps[j].key, value})
		}
		if r.Notes != "" {
			row.Notes = strings.Split(r.Notes, "\n")
		}
		if r.Err != nil {
			row.Error = r.Err.Error()
		}
		if r.Steps > 0 {
			row.Climate = &Climate{r.Latitude, r.Zi, r.LWP, r.CloudCover, r.Entrainment, r.Precipitation,
				r.Sensible, r.Latent, r.Ustar, r.MomentumResidual, r.HeatResidual, r.WaterResidual, 1 - r.WithoutInversion, r.EndsWithoutInversion}
		}
		rows[i] = row
	}
	return rows
}

// WriteText prints the closing summary for a reader.
func WriteText(w io.Writer, rows []Row) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "run\tstatus\tsimulated\tsteps\twall\tfinal lat\tfinal zi\tmean cover\tmean lwp\tmean we\tresidual")
	seconds := func(s float64) string { return brief(time.Duration(s * float64(time.Second))) }
	for _, r := range rows {
		_, _ = fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%s\t", r.Dir, r.Status, seconds(r.Time), r.Steps, seconds(r.WallSeconds))
		if r.Climate == nil {
			_, _ = fmt.Fprintln(table, "-\t-\t-\t-\t-\t-")
			continue
		}
		zi, we := fmt.Sprintf("%.0f m", r.Zi), fmt.Sprintf("%.1f mm/s", 1e3*r.Entrainment)
		if r.endsWithoutInversion {
			zi = "none"
		}
		if r.InversionFound < 1e-9 {
			we = "none"
		}
		_, _ = fmt.Fprintf(table, "%s\t%s\t%.2f\t%.1f g/m²\t%s\t%.0e\n", latitude(r.Latitude), zi, r.CloudCover,
			1e3*r.LWP, we, max(r.MomentumResidual, r.HeatResidual, r.WaterResidual))
	}
	for _, r := range rows {
		if r.Climate != nil && r.InversionFound < 1-1e-9 {
			_, _ = fmt.Fprintf(table, "%s had no inversion to follow for %.3g%% of its time. There we is 0, and zi only marks the budgets' layer; see inversion_found in stats.nc.\n",
				r.Dir, 100*(1-r.InversionFound))
		}
	}
	return table.Flush()
}
