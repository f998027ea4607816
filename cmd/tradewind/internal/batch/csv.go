package batch

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"tradewind/internal/atomicfile"
	"tradewind/internal/format/table"
)

// climateColumns are named as in JSON, in the order of [Climate.values].
var climateColumns = []string{
	"final_lat", "final_zi", "mean_lwp", "mean_cloud_cover", "mean_we", "mean_precip",
	"mean_shf", "mean_lhf", "mean_ustar", "momentum_residual", "heat_residual", "water_residual", "mean_inversion_found",
}

func (c *Climate) values() []float64 {
	return []float64{
		c.Latitude, c.Zi, c.LWP, c.CloudCover, c.Entrainment, c.Precipitation,
		c.Sensible, c.Latent, c.Ustar, c.MomentumResidual, c.HeatResidual, c.WaterResidual, c.InversionFound,
	}
}

// CSV returns a sweep's summary, with a line for each member and a column for each swept key.
func (b *Batch) CSV(rows []Row) []byte {
	header := []string{"name", "case"}
	for _, s := range b.sweeps {
		header = append(header, s.key)
	}
	lines := [][]string{slices.Concat(header, []string{"status", "time", "steps"}, climateColumns, []string{"error"})}
	for _, r := range rows {
		line := []string{r.Name, r.Case}
		for _, s := range r.Sweep {
			line = append(line, s.Value)
		}
		climate := make([]string, len(climateColumns))
		if r.Climate != nil {
			for i, value := range r.values() {
				climate[i] = strconv.FormatFloat(value, 'g', 6, 64)
			}
		}
		progress := []string{string(r.Status), strconv.FormatFloat(r.Time, 'f', -1, 64), strconv.FormatInt(r.Steps, 10)}
		lines = append(lines, slices.Concat(line, progress, climate, []string{r.Error}))
	}
	var text bytes.Buffer
	_ = table.WriteCSV(&text, lines) // a buffer takes everything
	return text.Bytes()
}

// SaveCSV writes the summary beside the members' folders, named after the cases and keys, and returns its path.
func (b *Batch) SaveCSV(rows []Row) (string, error) {
	var parts []string
	for _, m := range b.members {
		parts = append(parts, m.base)
	}
	parts = slices.Compact(parts)
	for _, s := range b.sweeps {
		parts = append(parts, s.key)
	}
	name := strings.Join(parts, "_")
	const longest = 200 // bytes; file systems allow 255
	name = strings.ToValidUTF8(name[:min(len(name), longest)], "")
	path := filepath.Join(b.dir, name+".sweep.csv")
	if err := atomicfile.WriteFile(path, b.CSV(rows)); err != nil {
		return "", fmt.Errorf("cannot save the sweep's summary: %w", err)
	}
	return path, nil
}
