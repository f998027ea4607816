package cases

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"tradewind/internal/format/table"
	"tradewind/physics"
)

// A sounding is a table from whose columns others can be worked out.
type sounding struct {
	*table.Table
	surfacePressure float64 // Pa, for a table without pressures
}

// A derivation works out a variable that a table has no column for.
type derivation struct {
	columns []table.Column
	values  func(*sounding) ([]float64, error)
}

// derivation returns the other way to the request's values, or nil.
func (q request) derivation(wanted table.Column) *derivation {
	like := func(columns ...table.Column) []table.Column {
		for i, c := range columns {
			if c.Unit == usualColumns[q.key].Unit { // the request's units serve all columns of its kind
				columns[i] = c.In(wanted.Unit)
			}
		}
		return columns
	}
	heat := func() []table.Column { return like(table.PotentialTemperature, table.Temperature) }
	water := like(table.SpecificHumidity, table.MixingRatio, table.DewPoint)
	wind := func(component table.Column) *derivation {
		return &derivation{like(table.U, table.V, table.Speed, table.Direction), func(s *sounding) ([]float64, error) {
			err := s.ResolveWind()
			return s.Values(component), err
		}}
	}
	switch wanted.Name {
	case table.U.Name:
		return wind(table.U)
	case table.V.Name:
		return wind(table.V)
	case table.LiquidWaterPotentialTemperature.Name, table.PotentialTemperature.Name:
		return &derivation{heat(), (*sounding).theta}
	case table.TotalWater.Name:
		return &derivation{slices.Concat(water, heat(), like(table.RelativeHumidity)), (*sounding).humidity}
	case table.RelativeHumidity.Name:
		return &derivation{slices.Concat(water, heat()), (*sounding).relativeHumidity}
	}
	return nil
}

func (s *sounding) lacks(what, columns string) error {
	return fmt.Errorf("%s gives no %s: it needs %s, and has %s", s.File, what, columns, strings.Join(s.Header, ", "))
}

// each returns f of every row.
func (s *sounding) each(f func(i int) float64) []float64 {
	values := make([]float64, s.Len())
	for i := range values {
		values[i] = f(i)
	}
	return values
}

func (s *sounding) theta() ([]float64, error) {
	if s.Has(table.PotentialTemperature) {
		return s.Values(table.PotentialTemperature), nil
	}
	t, p, err := s.air()
	if err != nil {
		return nil, err
	}
	return s.each(func(i int) float64 { return t[i] / physics.Exner(p[i]) }), nil
}

func (s *sounding) humidity() ([]float64, error) {
	if s.Has(table.SpecificHumidity) {
		return s.Values(table.SpecificHumidity), nil
	}
	if r := s.Values(table.MixingRatio); r != nil {
		return s.each(func(i int) float64 { return r[i] / (1 + r[i]) }), nil
	}
	dew, rh := s.Values(table.DewPoint), s.Values(table.RelativeHumidity)
	if dew == nil && rh == nil {
		return nil, s.lacks("humidity", "a column qt, q, mixing_ratio, dew_point or rh")
	}
	t, p, err := s.air()
	if err != nil {
		return nil, err
	}
	return s.each(func(i int) float64 {
		if dew != nil {
			return physics.SpecificHumidity(physics.SaturationPressure(dew[i]), p[i])
		}
		return physics.SpecificHumidity(rh[i]*physics.SaturationPressure(t[i]), p[i])
	}), nil
}

func (s *sounding) relativeHumidity() ([]float64, error) {
	q, err := s.humidity()
	if err != nil {
		return nil, err
	}
	t, p, err := s.air()
	if err != nil {
		return nil, err
	}
	return s.each(func(i int) float64 { return physics.VapourPressure(q[i], p[i]) / physics.SaturationPressure(t[i]) }), nil
}

// air returns each row's temperature (K) and pressure (Pa). Without a column of
// pressure, that is hydrostatic for dry air.
func (s *sounding) air() (t, p []float64, err error) {
	t, p = s.Values(table.Temperature), s.Values(table.Pressure)
	theta, z := s.Values(table.PotentialTemperature), s.Values(table.Height)
	switch {
	case t == nil && theta == nil:
		return nil, nil, s.lacks("temperature", "a column thl, theta or temperature")
	case p == nil && z == nil:
		return nil, nil, s.lacks("pressure", "a column pressure or height")
	}
	at := func(i int, p float64) float64 {
		if s.Has(table.Temperature) {
			return t[i]
		}
		return theta[i] * physics.Exner(p)
	}
	if p == nil {
		p = s.each(func(int) float64 { return math.NaN() })
		height, pressure, below := 0.0, s.surfacePressure, math.NaN()
		for _, i := range s.sortedBy(z, func(i int) float64 { return at(i, pressure) }) {
			if math.IsNaN(below) {
				below = at(i, pressure)
			}
			rise := physics.Gravity * (z[i] - height) / physics.Rd
			pressure *= math.Exp(-2 * rise / (below + at(i, pressure*math.Exp(-rise/below))))
			height, below, p[i] = z[i], at(i, pressure), pressure
		}
	}
	return s.each(func(i int) float64 { return at(i, p[i]) }), p, nil
}

// sortedBy returns the rows in which x and other are known, by rising x.
func (s *sounding) sortedBy(x []float64, other func(i int) float64) []int {
	var rows []int
	for i := range x {
		if !math.IsNaN(x[i] + other(i)) {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(x[i], x[j]) })
	return rows
}

// heights returns each row's height above the surface in m, or nil if the table
// has none. A Wyoming sounding, and a table with pressures alone, start at the
// lowest row that has a temperature.
func (s *sounding) heights(q request) ([]float64, error) {
	z := s.Values(table.Height)
	if !q.hasHeight() || z != nil && !s.Sounding || z == nil && !s.Has(table.Pressure) {
		return z, nil
	}
	temperature := table.Temperature
	if q.quantity == "K" && q.units != "" {
		temperature = temperature.In(q.units)
	}
	whole, err := table.Read(q.path, table.Pressure, temperature, table.PotentialTemperature)
	if err != nil {
		return nil, err
	}
	t, p, err := (&sounding{Table: whole}).air()
	if err != nil {
		return nil, fmt.Errorf("%w, to turn its pressures into heights", err)
	}
	rows := s.sortedBy(p, func(i int) float64 { return t[i] })
	if slices.Reverse(rows); len(rows) == 0 {
		return nil, s.lacks("heights", "a row with both pressure and temperature")
	}
	if z != nil {
		return s.each(func(i int) float64 { return z[i] - z[rows[0]] }), nil
	}
	z = s.each(func(int) float64 { return math.NaN() })
	z[rows[0]] = 0
	for n, i := range rows[1:] {
		below := rows[n]
		z[i] = z[below] + physics.Rd*(t[i]+t[below])/2/physics.Gravity*math.Log(p[below]/p[i])
	}
	return z, nil
}

// groundPressure returns the pressure at height 0 if a row lies within 50 m of it, or else 0.
func (s *sounding) groundPressure(z []float64) float64 {
	const scaleHeight = 8400 // m
	ground, nearest := 0.0, 50.0
	for i, p := range s.Values(table.Pressure) {
		if math.Abs(z[i]) < nearest && !math.IsNaN(p) {
			ground, nearest = math.Round(p*math.Exp(z[i]/scaleHeight)), math.Abs(z[i])
		}
	}
	return ground
}
