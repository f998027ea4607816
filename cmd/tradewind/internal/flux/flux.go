// Package flux computes COARE 3.5's fluxes for a table of observations, with
// the surface layer that the models use.
package flux

import (
	"io"
	"math"
	"slices"
	"strings"

	"tradewind/internal/fault"
	"tradewind/internal/format/table"
	"tradewind/physics"
	"tradewind/physics/surface"
)

// The input columns.
var (
	Height   = table.Height.Or("zu", "sensor_height", "measurement_height").Within(0.5, 200)
	Pressure = table.Pressure.Or("surface_pressure", "ps", "slp", "mslp", "sea_level_pressure").Within(5e4, 1.1e5)
	Latitude = table.Latitude

	air      = table.Temperature.Named("air_temperature", append([]string{"temperature"}, table.Temperature.Aliases...)...).In("degC").Within(210, 330).Require()
	humidity = table.RelativeHumidity.Require()
	sst      = table.SST.In("degC").Require()
	speed    = table.Speed.Within(0, 80)
)

// Columns returns the columns to read a table with.
func Columns() []table.Column {
	return []table.Column{Height, speed, table.U, table.V, air, humidity, Pressure, sst, Latitude}
}

// Constant stands in for a column that the table lacks.
type Constant struct {
	Column table.Column
	Value  float64 // SI
}

// Flux is the result for one row. Heat fluxes are positive upward.
type Flux struct {
	Ustar    float64 `json:"ustar"`    // m s-1, with gusts
	Stress   float64 `json:"stress"`   // N m-2
	Sensible float64 `json:"sensible"` // W m-2
	Latent   float64 `json:"latent"`   // W m-2
}

// Compute returns the fluxes of each row of t, and nil for a row with a gap.
func Compute(t *table.Table, constants ...Constant) ([]*Flux, error) {
	columns := make(map[string][]float64)
	for _, c := range Columns() {
		columns[c.Name] = t.Values(c)
		if t.Has(c) && !slices.ContainsFunc(t.Values(c), func(x float64) bool { return !math.IsNaN(x) }) {
			return nil, fault.Inputf("%s: the column for %s has no values", t.File, c.Name)
		}
	}
	for _, c := range constants {
		if t.Has(c.Column) {
			return nil, fault.Inputf("%s: has a column for %s, so leave out --%[2]s", t.File, c.Column.Name)
		}
		columns[c.Column.Name] = slices.Repeat([]float64{c.Value}, t.Len())
	}
	for _, c := range []table.Column{Height, Pressure, Latitude} {
		if columns[c.Name] == nil {
			return nil, fault.Inputf("%s: no column for %s; add one, or give --%[2]s", t.File, c.Name)
		}
	}
	wind, err := windSpeeds(t)
	if err != nil {
		return nil, err
	}
	fluxes := make([]*Flux, t.Len())
	for i := range fluxes {
		at := func(c table.Column) float64 { return columns[c.Name][i] }
		o := observation{at(Height), wind[i], at(air), at(humidity), at(Pressure), at(sst), at(Latitude)}
		if !math.IsNaN(o.height + o.wind + o.air + o.humidity + o.pressure + o.sst + o.latitude) {
			fluxes[i] = o.flux()
		}
	}
	if !slices.ContainsFunc(fluxes, func(f *Flux) bool { return f != nil }) {
		return nil, fault.Inputf("%s: every row has a gap in one of the inputs", t.File)
	}
	return fluxes, nil
}

func windSpeeds(t *table.Table) ([]float64, error) {
	if t.Has(speed) {
		return t.Values(speed), nil
	}
	if !t.Has(table.U, table.V) {
		return nil, fault.Inputf("%s: no column for wind_speed, nor for both u and v", t.File)
	}
	wind, v := slices.Clone(t.Values(table.U)), t.Values(table.V)
	for i, u := range wind {
		wind[i] = math.Hypot(u, v[i])
	}
	return wind, nil
}

// observation is one row, in SI units.
type observation struct{ height, wind, air, humidity, pressure, sst, latitude float64 }

// flux converts to and from the models' variables as COARE does: with a lapse rate
// of 9.8 K/km, and the latent heat of the sea's temperature.
func (o observation) flux() *Flux {
	exner := physics.Exner(o.pressure)
	q := physics.SpecificHumidity(o.humidity*surface.SaturationPressure(o.air, o.pressure), o.pressure)
	point := func(x float64) []float32 { return []float32{float32(x)} }
	out := surface.Fluxes{U: point(0), V: point(0), Theta: point(0), Q: point(0), Ustar: point(0)}
	layer := surface.Layer{Height: o.height, Pressure: o.pressure, Latitude: o.latitude, Temperature: o.sst}
	layer.Exchange(surface.Air{U: point(o.wind), V: point(0), Theta: point((o.air + 0.0098*o.height) / exner), Q: point(q)}, out)

	density := o.pressure / (physics.Rd * physics.Virtual(o.air, q, 0))
	return &Flux{
		Ustar:    float64(out.Ustar[0]),
		Stress:   density * math.Abs(float64(out.U[0])),
		Sensible: density * physics.Cp * exner * float64(out.Theta[0]),
		Latent:   density * (2.501e6 - 2370*(o.sst-physics.ZeroCelsius)) * float64(out.Q[0]),
	}
}

// Write writes t with the fluxes added. If it has one of their names already, as
// a table of measured fluxes does, all four get the prefix "coare_".
func Write(w io.Writer, t *table.Table, fluxes []*Flux) error {
	added := asColumns(fluxes)
	taken := func(a table.Added) bool {
		return slices.ContainsFunc(t.Header, func(name string) bool { return strings.EqualFold(name, a.Name) })
	}
	for slices.ContainsFunc(added, taken) {
		for i := range added {
			added[i].Name = "coare_" + added[i].Name
		}
	}
	return t.Write(w, added...)
}

func asColumns(fluxes []*Flux) []table.Added {
	added := []table.Added{{Name: "ustar", Unit: "m/s"}, {Name: "stress", Unit: "N/m2"}, {Name: "sensible", Unit: "W/m2"}, {Name: "latent", Unit: "W/m2"}}
	for _, f := range fluxes {
		values := slices.Repeat([]float64{math.NaN()}, len(added))
		if f != nil {
			values = []float64{f.Ustar, f.Stress, f.Sensible, f.Latent}
		}
		for i, x := range values {
			added[i].Values = append(added[i].Values, x)
		}
	}
	return added
}
