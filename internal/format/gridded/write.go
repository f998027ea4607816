package gridded

import (
	"tradewind/internal/format/netcdf"
	"tradewind/internal/version"
)

// formatVersion rises when a variable of a file of maps changes its name or meaning.
const formatVersion = 1

// Axis is a coordinate of a file.
type Axis struct {
	Name, Units, Standard string
	Values                []float64
}

// Latitudes returns an axis of latitude.
func Latitudes(values []float64) Axis { return Axis{"lat", "degrees_north", "latitude", values} }

// Longitudes returns an axis of longitude.
func Longitudes(values []float64) Axis { return Axis{"lon", "degrees_east", "longitude", values} }

// Map is a variable on all the axes of a file, with NaN for gaps.
type Map struct {
	Name, Units, LongName string
	Values                []float64
}

// Write makes a CF file of maps. A file that is already at path stays until the new one is whole.
func Write(path, title string, axes []Axis, maps []Map) error {
	schema := netcdf.Schema{Attrs: netcdf.Attrs{
		netcdf.Text("Conventions", "CF-1.8"), netcdf.Text("title", title),
		netcdf.Text("source", "tradewind "+version.Number), netcdf.Text("history", "made by tradewind wind"),
		netcdf.Number("format_version", netcdf.Int, formatVersion),
	}}
	var dims []string
	for _, a := range axes {
		def := netcdf.Def{Name: a.Name, Dims: []string{a.Name}, Units: a.Units, LongName: a.Name}
		if a.Standard != "" {
			def.Attrs = netcdf.Attrs{netcdf.Text("standard_name", a.Standard)}
		}
		dims = append(dims, a.Name)
		schema.Dims, schema.Vars = append(schema.Dims, netcdf.Dim{Name: a.Name, Len: len(a.Values)}), append(schema.Vars, def)
	}
	for _, m := range maps {
		schema.Vars = append(schema.Vars, netcdf.Def{Name: m.Name, Type: netcdf.Float32, Dims: dims, Units: m.Units, LongName: m.LongName})
	}
	return netcdf.WriteFile(path, schema, func(w *netcdf.Writer) {
		for _, a := range axes {
			w.Put(a.Name, a.Values...)
		}
		for _, m := range maps {
			w.Put(m.Name, m.Values...)
		}
	})
}
