package ecrad

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"tradewind/internal/atomicfile"
	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/version"
)

// formatVersion numbers the layout of the files that Write makes.
const formatVersion = 1

// Write stores the fluxes of the columns under ecRad's names, on the half levels
// of the input and in their order. A file at path is replaced only by a whole one.
func (in *Input) Write(path string, fluxes []Fluxes) error {
	return atomicfile.Replace(path, func(partial string) error {
		w, err := netcdf.Create(partial, in.schema())
		if err != nil {
			return fault.Inputf("cannot write %s: %w", path, cmp.Or(errors.Unwrap(err), err))
		}
		for c, column := range in.Columns {
			w.Put("pressure_hl", inOrder(column.FacePressure, in.TopFirst)...)
			for i, stream := range fluxes[c].Streams() {
				w.Put(fluxNames[i], inOrder(stream, in.TopFirst)...)
			}
			if w.EndRecord() != nil {
				break // Close returns the error
			}
		}
		return w.Close()
	})
}

func (in *Input) schema() netcdf.Schema {
	variable := func(name, units, standardName, longName string) netcdf.Def {
		return netcdf.Def{Name: name, Type: netcdf.Float32, Dims: []string{"column", "half_level"},
			Units: units, LongName: longName, Attrs: netcdf.Attrs{netcdf.Text("standard_name", standardName)}}
	}
	s := netcdf.Schema{
		Dims: []netcdf.Dim{{Name: "column", Unlimited: true}, {Name: "half_level", Len: len(in.Columns[0].FacePressure)}},
		Attrs: netcdf.Attrs{
			netcdf.Text("Conventions", "CF-1.8"),
			netcdf.Text("source", "tradewind "+version.Number),
			netcdf.Number("format_version", netcdf.Int, formatVersion),
		},
		Vars: []netcdf.Def{
			variable("pressure_hl", "Pa", "air_pressure", "pressure"),
			variable(fluxNames[0], "W m-2", "upwelling_longwave_flux_in_air", "upward longwave flux"),
			variable(fluxNames[1], "W m-2", "downwelling_longwave_flux_in_air", "downward longwave flux"),
			variable(fluxNames[2], "W m-2", "upwelling_shortwave_flux_in_air", "upward shortwave flux"),
			variable(fluxNames[3], "W m-2", "downwelling_shortwave_flux_in_air", "downward shortwave flux"),
		},
	}
	if len(in.Notes) > 0 {
		s.Attrs = append(s.Attrs, netcdf.Text("comment", strings.Join(in.Notes, "\n")))
	}
	return s
}

// inOrder copies values, which start at the surface, in a file's order.
func inOrder[T float32 | float64](values []T, topFirst bool) []float64 {
	row := make([]float64, len(values))
	for k, x := range values {
		row[k] = float64(x)
	}
	if topFirst {
		slices.Reverse(row)
	}
	return row
}
