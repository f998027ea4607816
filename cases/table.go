package cases

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"tradewind/forcing"
	"tradewind/internal/format/setting/unit"
	"tradewind/internal/format/table"
)

// usualColumns are the columns in which keys look for their values. Any other
// key looks for the last part of its own name.
var usualColumns = map[string]table.Column{
	"initial.u": table.U, "relaxation.u": table.U,
	"initial.v": table.V, "relaxation.v": table.V,
	"initial.thl": table.LiquidWaterPotentialTemperature, "relaxation.thl": table.LiquidWaterPotentialTemperature,
	"initial.qt": table.TotalWater, "relaxation.qt": table.TotalWater,
	skyHeatKey: table.LiquidWaterPotentialTemperature, skyWaterKey: table.TotalWater,
	"reference.theta":       table.PotentialTemperature,
	"relaxation.rh":         table.RelativeHumidity,
	"track.latitude":        table.Latitude,
	"track.longitude":       table.Longitude,
	"surface.temperature":   table.SST.Or("temperature").Within(170, 360),
	"surface.ustar":         table.FrictionVelocity,
	"surface.sensible":      table.SensibleHeatFlux,
	"surface.latent":        table.LatentHeatFlux,
	"forcing.geostrophic_u": table.GeostrophicU,
	"forcing.geostrophic_v": table.GeostrophicV,
	"forcing.advection_u":   table.UTendency.Or("advection_u"),
	"forcing.advection_v":   table.VTendency.Or("advection_v"),
	"forcing.advection_thl": table.TemperatureTendency.Or("advection_thl"),
	"forcing.advection_qt":  table.HumidityTendency.Or("advection_qt"),
	"subsidence.w":          table.W,
}

// A request asks a table for the values of one key.
type request struct {
	key      string
	quantity unit.Quantity
	path     string
	column   string // in place of the usual ones
	units    string // of a column that states none
}

// A reading is a field that came from a table, with what else the table says.
type reading struct {
	forcing.Field
	path            string
	start           time.Time // from which Time counts, if the table has dates
	surfacePressure float64   // Pa, if the table is a sounding with pressures
}

// read returns the field that the request names. A table with both latitude and
// time is read along the first if byLatitude is set.
func (q request) read(byLatitude bool, surfacePressure float64) (*reading, error) {
	leaf := q.key[strings.LastIndex(q.key, ".")+1:]
	wanted, usual := usualColumns[q.key]
	if !usual {
		wanted = table.Column{Name: leaf, Unit: string(q.quantity)}
	}
	if q.column != "" {
		wanted = wanted.Named(q.column)
	}
	wanted = wanted.In(cmp.Or(q.units, wanted.Unit))
	columns := append([]table.Column{wanted}, q.axes()...)
	derive := q.derivation(wanted)
	t, err := table.Read(q.path, columns...)
	if err == nil && derive != nil && !t.Has(wanted) {
		t, err = table.Read(q.path, append(columns[1:], derive.columns...)...)
	} else if derive = nil; err == nil && !t.Has(wanted) {
		err = fmt.Errorf("%s has no column %s; it has %s. Name one with column = \"NAME\"", q.path, wanted.Name, strings.Join(t.Header, ", "))
	}
	if err != nil {
		return nil, err
	}

	s := sounding{Table: t, surfacePressure: surfacePressure}
	values := t.Values(wanted)
	if derive != nil {
		if values, err = derive.values(&s); err != nil {
			return nil, err
		}
	}
	r := &reading{path: q.path}
	err = q.arrange(r, &s, values, byLatitude)
	return r, err
}

func (q request) hasHeight() bool {
	section, _, _ := strings.Cut(q.key, ".")
	return !strings.HasSuffix(q.key, ".surface_flux") &&
		section != "track" && section != "surface" && q.key != "subsidence.aloft" && q.key != divergenceKey && q.key != "forcing.coriolis"
}

// axes returns the columns that may place the values.
func (q request) axes() []table.Column {
	switch {
	case q.key == "track.latitude" || q.key == "track.longitude":
		return []table.Column{table.Time}
	case q.hasHeight():
		return []table.Column{table.Time, table.Latitude, table.Height, table.Pressure}
	}
	return []table.Column{table.Time, table.Latitude}
}

// arrange sorts the values along the table's axes into r.
func (q request) arrange(r *reading, s *sounding, values []float64, byLatitude bool) error {
	z, err := s.heights(q)
	if err != nil {
		return err
	}
	along, axis := table.Time, &r.Time
	if q.key != "track.latitude" && q.key != "track.longitude" && s.Has(table.Latitude) && (byLatitude || !s.Has(table.Time)) {
		along, axis = table.Latitude, &r.Latitude
	}
	x := s.Values(along)
	var rows []int
	for i, value := range values {
		if !math.IsNaN(value) && (z == nil || !math.IsNaN(z[i])) {
			rows = append(rows, i)
		}
	}
	if z != nil && (s.Sounding || !isSection(rows, x, z)) {
		x = nil // one ascent, even if its times and positions drift
		r.surfacePressure = s.groundPressure(z)
	}
	rows = slices.DeleteFunc(rows, func(i int) bool { return x != nil && math.IsNaN(x[i]) })
	switch {
	case len(rows) == 0:
		return fmt.Errorf("%s has no row with all the values needed", q.path)
	case x == nil && z == nil && len(rows) > 1:
		return fmt.Errorf("%s has no column to place its rows by: it needs %s", q.path, names(q.axes()))
	case x != nil && along.Name == table.Time.Name:
		r.start = s.Start
	}
	return s.grid(r, axis, rows, x, z, values)
}

func names(columns []table.Column) string {
	var list []string
	for _, c := range columns {
		list = append(list, c.Name)
	}
	return strings.Join(list, " or ")
}

// isSection reports whether the rows hold several profiles: some height comes
// again at another latitude or time, or the heights start over at each.
func isSection(rows []int, x, z []float64) bool {
	if x == nil {
		return false
	}
	ups, downs, sameX := 0, 0, 0
	for n := 1; n < len(rows); n++ {
		i, j := rows[n-1], rows[n]
		switch {
		case x[i] == x[j]:
			sameX++
		case z[i] == z[j]:
			return true
		}
		if z[j] > z[i] {
			ups++
		} else if z[j] < z[i] {
			downs++
		}
	}
	return ups > 0 && downs > 0 && sameX > 0 && sameX < len(rows)-1
}

// grid fills r with a profile for each x. Either x or z may be nil.
func (s *sounding) grid(r *reading, axis *[]float64, rows []int, x, z, values []float64) (err error) {
	pick := func(from []float64, rows []int) (picked []float64) {
		for _, i := range rows {
			picked = append(picked, unit.Round(from[i], 10))
		}
		return picked
	}
	if x == nil || z == nil {
		if z != nil {
			x, axis = z, &r.Z
		}
		if x != nil {
			if rows, err = s.inOrder(rows, x); err != nil {
				return err
			}
			*axis = pick(x, rows)
		}
		if r.Values = [][]float64{pick(values, rows)}; z == nil {
			r.Values = slices.Collect(slices.Chunk(r.Values[0], 1))
		}
		return nil
	}

	groups := map[float64][]int{}
	for _, i := range rows {
		groups[x[i]] = append(groups[x[i]], i)
	}
	r.Z = slices.Compact(slices.Sorted(slices.Values(pick(z, rows))))
	if len(r.Z)*len(groups) > 1e7 {
		return errors.New("the profiles have too many different heights; put them on common levels")
	}
	for _, place := range slices.Sorted(maps.Keys(groups)) {
		group, err := s.inOrder(groups[place], z)
		if err != nil {
			return err
		}
		row := make([]float64, len(r.Z))
		forcing.Field{Z: pick(z, group), Values: [][]float64{pick(values, group)}}.Profile(row, forcing.Position{}, r.Z)
		*axis, r.Values = append(*axis, place), append(r.Values, row)
	}
	return nil
}

// inOrder returns the rows so that x rises. They may come in either order, but may not turn back.
func (s *sounding) inOrder(rows []int, x []float64) ([]int, error) {
	if x[rows[0]] > x[rows[len(rows)-1]] {
		slices.Reverse(rows)
	}
	ordered := rows[:1]
	for _, i := range rows[1:] {
		last := x[ordered[len(ordered)-1]]
		switch {
		case s.Sounding && x[i] <= last: // the balloon sank
		case x[i] < last:
			return nil, s.Errorf(i, "the rows turn back here (%.7g after %.7g); sort them by height, latitude or time", x[i], last)
		default:
			ordered = append(ordered, i)
		}
	}
	return ordered, nil
}
