package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"tradewind/cmd/tradewind/internal/flux"
	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/internal/fault"
	"tradewind/internal/format/table"
)

func init() { register(fluxCommand) }

// fluxConstants are the columns that a flag can stand in for.
var fluxConstants = []table.Column{flux.Height, flux.Pressure, flux.Latitude}

func fluxCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "flux TABLE.csv",
		Short: "Add COARE 3.5's surface fluxes to a table of observations",
		Long: `Prints the table with ustar (m/s), stress (N/m2), sensible and latent (W/m2,
upward) added. "-" reads standard input.

The columns are height (m), wind_speed (m/s), air_temperature (°C),
relative_humidity (%), pressure (hPa), sst (°C, of the skin) and latitude.
A header may name other units, as in "sst (K)". A row with a gap gets no fluxes.`,
		Example: "  tradewind flux ship.csv\n  tradewind flux buoy.csv --height 4 --latitude -2",
		Args:    oneArgument,
		RunE:    func(cmd *cobra.Command, args []string) error { return runFlux(cmd, args[0], asJSON) },
	}
	for _, c := range fluxConstants {
		cmd.Flags().Float64(c.Name, 0, fmt.Sprintf("the %s in %s, for a table without that column", c.Name, c.Unit))
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print only the fluxes, as JSON, with null for a row with a gap")
	return cmd
}

func runFlux(cmd *cobra.Command, path string, asJSON bool) error {
	constants, err := givenConstants(cmd)
	if err != nil {
		return err
	}
	progress.Stage(cmd.Context(), "reading the table and working out its fluxes")
	var t *table.Table
	if path == "-" {
		t, err = table.Parse("standard input", cmd.InOrStdin(), flux.Columns()...)
	} else {
		t, err = table.Read(path, flux.Columns()...)
	}
	if err != nil {
		return err
	}
	fluxes, err := flux.Compute(t, constants...)
	if err != nil {
		return err
	}
	var gaps []int
	for row, f := range fluxes {
		if f == nil {
			gaps = append(gaps, t.Lines[row])
		}
	}
	if len(gaps) > 0 {
		cmd.PrintErrf("%s: no fluxes for %d of %d rows, which have gaps; the first is on line %d\n", t.File, len(gaps), t.Len(), gaps[0])
	}
	if asJSON {
		return printJSON(cmd.OutOrStdout(), fluxes)
	}
	return flux.Write(cmd.OutOrStdout(), t, fluxes)
}

func givenConstants(cmd *cobra.Command) (constants []flux.Constant, err error) {
	for _, c := range fluxConstants {
		if !cmd.Flags().Changed(c.Name) {
			continue
		}
		value, err := cmd.Flags().GetFloat64(c.Name)
		if err == nil {
			value, err = c.ToSI(value, "")
		}
		if err != nil {
			return nil, fault.Inputf("--%s: %w", c.Name, err)
		}
		constants = append(constants, flux.Constant{Column: c, Value: value})
	}
	return constants, nil
}
