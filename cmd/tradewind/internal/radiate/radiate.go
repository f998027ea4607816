// Package radiate runs the radiation scheme on files in the input layout of
// ECMWF's ecRad, and scores it against fluxes stored with them.
package radiate

import (
	"context"
	"fmt"
	"os"

	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/internal/fault"
	"tradewind/internal/format/ecrad"
	"tradewind/radiation"
)

// Result says what was written.
type Result struct {
	Output     string   `json:"output"`
	Columns    int      `json:"columns"`
	HalfLevels int      `json:"half_levels"`
	Notes      []string `json:"notes"`
}

// File writes the fluxes of the columns in one file to another.
func File(ctx context.Context, input, output string, overrides ecrad.Overrides) (Result, error) {
	if err := checkOutput(input, output); err != nil {
		return Result{}, err
	}
	in, err := read(input, overrides)
	if err != nil {
		return Result{}, err
	}
	fluxes := make([]ecrad.Fluxes, len(in.Columns))
	for i, column := range in.Columns {
		progress.Stage(ctx, "column %d of %d", i+1, len(in.Columns))
		if ctx.Err() != nil {
			return Result{}, fmt.Errorf("interrupted: %s is not written", output)
		}
		fluxes[i] = solve(column)
	}
	result := Result{output, len(in.Columns), len(in.Columns[0].FacePressure), append([]string{}, in.Notes...)}
	return result, in.Write(output, fluxes)
}

func read(path string, overrides ecrad.Overrides) (*ecrad.Input, error) {
	in, err := ecrad.Read(path, overrides, radiation.SolarConstant)
	if err != nil {
		return nil, err
	}
	cells := 0
	for _, c := range in.Columns {
		cells += partlyCloudy(c)
	}
	if cells > 0 {
		in.Notes = append(in.Notes, fmt.Sprintf("%d cells are partly cloudy: using %d sub-columns with maximum-random overlap", cells, subcolumns))
	}
	return in, nil
}

func checkOutput(input, output string) error {
	if output == "" {
		return fault.Inputf("name the file to write with -o")
	}
	target, err := os.Stat(output)
	if err != nil {
		return nil // there is nothing to lose
	}
	if !target.Mode().IsRegular() {
		return fault.Inputf("-o %s is not a regular file", output)
	}
	if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
		return fault.Inputf("-o %s is the input file", output)
	}
	return nil
}
