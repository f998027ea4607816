package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"tradewind/internal/format/dates"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/format/units"
)

// variableNames are those of ARM's and ASPEN's sondes and the like, beyond the names of the usual columns.
var variableNames = []struct{ variable, column string }{
	{"tdry", "temperature"}, {"dp", "dew_point"}, {"deg", "wind_direction"}, {"wnddir", "wind_direction"}, {"wndspd", "wind_speed"},
	{"gpsalt", "height"}, {"bar_pres", "pressure"}, {"sh", "specific_humidity"}, {"potential_temp", "theta"}, {"sp", "surface_pressure"},
}

// A variableSet reads the variables of a NetCDF file as columns. The first wanted column that the file has,
// and that is no axis, sets the dimensions. Each of its values is a row, and other variables are spread along it.
type variableSet struct {
	sheet
	file   *netcdf.File
	main   *netcdf.Var
	dims   []netcdf.Dim // those of main with several values; of two, the second is the vertical
	chosen []*netcdf.Var
}

func readNetCDF(path string, columns []Column) (*Table, error) {
	file, err := netcdf.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	s := &variableSet{sheet: sheet{Table: &Table{File: path, binary: true, sources: map[string]source{}}, wanted: columns}, file: file}
	if err := s.findMain(); err != nil {
		return nil, err
	}
	for _, c := range columns {
		s.chosen = append(s.chosen, s.find(c))
	}
	if err := s.orderDims(); err != nil {
		return nil, err
	}
	claims, err := s.fill()
	if err != nil {
		return nil, err
	}
	t, err := s.read(claims)
	if err == nil {
		s.recogniseSonde()
	}
	return t, err
}

func isAxis(c Column) bool {
	return slices.Contains([]string{Time.Name, Height.Name, Pressure.Name, Latitude.Name, Longitude.Name}, c.Name)
}

func longDims(v *netcdf.Var) []netcdf.Dim {
	if v == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(v.Dims), func(d netcdf.Dim) bool { return d.Len == 1 })
}

func within(some, all []netcdf.Dim) bool {
	return !slices.ContainsFunc(some, func(d netcdf.Dim) bool { return !slices.Contains(all, d) })
}

func dimNames(dims []netcdf.Dim) string {
	var names []string
	for _, d := range dims {
		names = append(names, d.Name)
	}
	return strings.Join(names, " and ")
}

func (s *variableSet) findMain() error {
	for _, c := range append(slices.DeleteFunc(slices.Clone(s.wanted), isAxis), s.wanted[0]) {
		if s.main = s.named(c, s.file.Vars); s.main == nil {
			continue
		}
		s.dims = longDims(s.main)
		switch rows := len(s.spread(s.main, maxLines+1)); {
		case rows == 0:
			return s.errorAt(0, "the variable %s is empty", s.main.Name)
		case len(s.dims) > 2 || len(s.dims) == 2 && s.dims[0] == s.dims[1]:
			return s.errorAt(0, "the variable %s varies along %s; cut out one place", s.main.Name, dimNames(s.dims))
		case rows > maxLines:
			return s.errorAt(0, "the variable %s has more than %d values; cut out a part", s.main.Name, maxLines)
		}
		return nil
	}
	var names []string
	for _, v := range s.file.Vars {
		names = append(names, v.Name)
	}
	return s.errorAt(0, "no variable for %s: the file has %s", describe(s.wanted[0]), clip(strings.Join(names, ", "), 300))
}

// named finds a column among variables: by its names in their order, or else by standard_name.
// Short names mean many things, so they count only in a unit that suits.
func (s *variableSet) named(c Column, among []*netcdf.Var) *netcdf.Var {
	names := append([]string{c.Name}, c.Aliases...)
	for _, n := range variableNames {
		if !c.chosen && c.knows(n.column) {
			names = append(names, n.variable)
		}
	}
	suits := func(v *netcdf.Var) bool {
		_, err := c.parseUnit(v.Units())
		return c.chosen || statedUnit(v.Units()) == "" && c.answersTo(v.Name, "") || err == nil && (v.Units() != "%" || !strings.Contains(c.Unit, "kg"))
	}
	for _, matches := range []func(v *netcdf.Var, name string) bool{
		func(v *netcdf.Var, name string) bool { return v.Name == name && suits(v) },
		func(v *netcdf.Var, name string) bool { return fold(v.Name) == fold(name) && suits(v) },
		func(v *netcdf.Var, name string) bool { return v.Attrs.Text("standard_name") == name },
		func(v *netcdf.Var, name string) bool { return v.Name == name && name == c.Name }, // to refuse its unit
	} {
		for _, name := range names {
			for _, v := range among {
				if v.Type != netcdf.Char && v.Type != netcdf.String && matches(v, name) {
					return v
				}
			}
		}
	}
	return nil
}

// find returns a column's variable among those that can be spread along the main one, or nil.
func (s *variableSet) find(c Column) *netcdf.Var {
	var varying, constant []*netcdf.Var
	for _, v := range s.file.Vars {
		if dims := longDims(v); len(dims) == 0 {
			constant = append(constant, v)
		} else if within(dims, s.dims) {
			varying = append(varying, v)
		}
	}
	if c.Name == Height.Name && len(s.dims) > 0 { // a single altitude is that of the site
		constant = slices.DeleteFunc(constant, func(v *netcdf.Var) bool { return v.Name != "height" })
	}
	for _, among := range [][]*netcdf.Var{varying, constant} {
		if v := cmp.Or(s.coordinate(c, among), s.named(c, among)); v != nil {
			return v
		}
		if i := slices.IndexFunc(among, func(v *netcdf.Var) bool { return dates.Dated(v.Units()) }); i >= 0 && c.Name == Time.Name {
			return among[i]
		}
	}
	return nil
}

// coordinate finds an axis by its unit alone, among the coordinates of the main variable.
func (s *variableSet) coordinate(c Column, among []*netcdf.Var) *netcdf.Var {
	names := strings.Fields(s.main.Attrs.Text("coordinates"))
	for _, d := range s.main.Dims {
		names = append(names, d.Name)
	}
	for _, v := range among {
		if v.Name == "gpsalt" { // ASPEN's coordinate, but tens of metres less sure than its alt
			continue
		}
		u, err := units.Parse(v.Units())
		axis, text := strings.ToLower(v.Attrs.Text("axis")), strings.ToLower(v.Units())
		horizontal := axis == "x" || axis == "y" || axis == "" && strings.ContainsAny(v.Name[:min(1, len(v.Name))], "xyXY")
		if slices.Contains(names, v.Name) && (c.Name == Time.Name && dates.Dated(text) || err == nil && (c.Name == Pressure.Name && u.Like(units.Pascal) ||
			c.Name == Height.Name && u.Like(units.Metre) && !horizontal && v.Attrs.Text("positive") != "down" ||
			c.Name == Latitude.Name && strings.HasSuffix(text, "north"))) {
			return v
		}
	}
	return nil
}

func (s *variableSet) chosenFor(c Column) *netcdf.Var {
	if i := slices.IndexFunc(s.wanted, func(w Column) bool { return w.Name == c.Name }); i >= 0 {
		return s.chosen[i]
	}
	return nil
}

// orderDims puts the vertical dimension last.
func (s *variableSet) orderDims() error {
	height, pressure := s.chosenFor(Height), s.chosenFor(Pressure)
	if pressure != nil && len(longDims(pressure)) < 2 && !within(longDims(height), longDims(pressure)) && len(longDims(height)) == 1 {
		s.chosen[slices.Index(s.chosen, pressure)], pressure = nil, nil // that of the surface
	}
	if len(s.dims) < 2 {
		return nil
	}
	if len(longDims(height))+len(longDims(pressure)) == 0 {
		return s.errorAt(0, "the variable %s varies along %s, and neither is a height or a pressure that is wanted here", s.main.Name, dimNames(s.dims))
	}
	only := func(v *netcdf.Var, d netcdf.Dim) bool { return slices.Equal(longDims(v), []netcdf.Dim{d}) }
	if only(height, s.dims[0]) || only(pressure, s.dims[0]) || only(s.chosenFor(Time), s.dims[1]) {
		slices.Reverse(s.dims)
	}
	return nil
}

// spread returns the index in v of the value for each row, or for the first rows if there are more than most.
func (s *variableSet) spread(v *netcdf.Var, most int) []int {
	index := []int{0}
	for _, d := range s.dims {
		step := 0
		for _, own := range v.Dims {
			if step *= own.Len; own == d {
				step++
			}
		}
		var longer []int
		for _, start := range index {
			for k := 0; k < d.Len && len(longer) < most; k++ {
				longer = append(longer, start+k*step)
			}
		}
		index = longer
	}
	return index
}

// fill spells out the chosen variables as cells.
func (s *variableSet) fill() ([]*claim, error) {
	taken := slices.Clone(s.chosen)
	if !s.wants(Time) { // for those who write the table out again
		taken = slices.Insert(taken, 0, s.find(Time))
	}
	var variables []*netcdf.Var
	for _, v := range taken {
		if v != nil && !slices.Contains(variables, v) {
			variables = append(variables, v)
		}
	}
	rows, levels := len(s.spread(s.main, maxLines)), 1
	if rows*len(variables) > maxCells {
		return nil, s.errorAt(0, "a table may have at most %d cells", maxCells)
	}
	if len(s.dims) == 2 {
		levels = s.dims[1].Len
	}
	for i := range rows {
		s.add(i+1, i/levels, make([]string, len(variables))...)
	}
	if len(s.dims) < 2 {
		s.Profile = nil
	}
	faults := make([]error, len(variables))
	for cell, v := range variables {
		var texts []string
		f := field{label: v.Name, unit: v.Units()}
		if texts, faults[cell] = s.spell(v); dates.Dated(f.unit) {
			f.label, f.unit = "time", ""
		}
		if v == s.chosenFor(RelativeHumidity) && f.unit == "" && !slices.ContainsFunc(texts, func(text string) bool {
			x, _ := strconv.ParseFloat(text, 64) // a gap is 0
			return x > RelativeHumidity.Max
		}) {
			f.unit = "1" // CF lets a fraction go without units
		}
		s.fields = append(s.fields, f)
		for row, i := range s.spread(v, maxLines) {
			if faults[cell] == nil {
				s.Cells[row][cell] = texts[i]
			}
		}
	}
	claims := make([]*claim, len(s.wanted))
	for i, v := range s.chosen {
		if cell := slices.Index(variables, v); cell >= 0 {
			claims[i] = &claim{cell: cell, column: i, err: faults[cell]}
		}
	}
	for _, v := range s.file.Vars {
		isCoordinate := len(v.Dims) == 1 && v.Dims[0].Name == v.Name
		if !slices.Contains(variables, v) && !isCoordinate && !strings.HasPrefix(v.Name, "qc_") && !dates.Dated(v.Units()) && len(v.Dims) > 0 {
			s.unread = append(s.unread, v.Name)
		}
	}
	return claims, nil
}

func (s *variableSet) spell(v *netcdf.Var) ([]string, error) {
	values, err := v.Read()
	if err != nil {
		return nil, err
	}
	s.dropBad(v, values)
	texts := make([]string, len(values))
	if !dates.Dated(v.Units()) {
		bits := 64
		if _, packed := v.Attrs.Get("scale_factor"); v.Type == netcdf.Float32 && !packed {
			bits = 32 // the decimals that were meant
		}
		for i, x := range values {
			texts[i] = spellBits(x, bits)
		}
		return texts, nil
	}
	axis, err := dates.Of(v)
	var start time.Time
	if err == nil {
		start, err = axis.Elapsed(values)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", v.Name, err)
	}
	for i, x := range values {
		if !math.IsNaN(x) {
			texts[i] = spellTime(time.UnixMilli(start.UnixMilli() + int64(math.Round(1000*x))).UTC())
		}
	}
	return texts, nil
}

// dropBad makes gaps of the values that ARM's quality control has assessed as bad.
func (s *variableSet) dropBad(v *netcdf.Var, values []float64) {
	qc, err := s.file.Var("qc_" + v.Name)
	if err != nil || !slices.Equal(qc.Dims, v.Dims) {
		return
	}
	bad := 0
	for bit := range 31 {
		name := fmt.Sprintf("bit_%d_assessment", bit+1)
		if strings.EqualFold(cmp.Or(qc.Attrs.Text(name), s.file.Attrs.Text("qc_"+name)), "bad") {
			bad |= 1 << bit
		}
	}
	flags, _ := qc.Read() // flags that cannot be read condemn nothing
	for i, flag := range flags {
		if flag > 0 && int(flag)&bad != 0 {
			values[i] = math.NaN()
		}
	}
}

// recogniseSonde settles the datum, and whether the heights are those that a sonde passed and not levels of a grid.
func (s *variableSet) recogniseSonde() {
	height := s.chosenFor(Height)
	if height == nil || !s.Has(Height) {
		return
	}
	s.datum = datumOf(strings.Join([]string{height.Name, height.Units(), height.Attrs.Text("standard_name"), height.Attrs.Text("long_name")}, " "))
	dims, when := longDims(height), longDims(s.chosenFor(Time))
	if len(s.dims) != 1 || len(dims) != 1 || dims[0].Name == height.Name || s.datum != Altitude && s.datum != AboveSea ||
		!slices.Equal(when, dims) && !strings.Contains(strings.ToLower(dims[0].Name), "time") {
		return
	}
	z, times := s.Values(Height), s.Values(Time)
	first, last := -1, -1
	for i := range z {
		if !math.IsNaN(z[i]) && (len(when) == 0 || times == nil || !math.IsNaN(times[i])) {
			if last = i; first < 0 {
				first = i
			}
		}
	}
	if first < 0 {
		return
	}
	rise := z[last] - z[first]
	if times != nil && times[last] < times[first] {
		rise = -rise
	}
	const longestFlight = 4 * 3600 // s; what lasts longer is a track
	earliest, latest := extremes(times)
	if lowest, highest := extremes(z); highest-lowest > 100 && latest-earliest < longestFlight {
		s.Sounding, s.Dropped = true, rise < -(highest-lowest)/2
	}
}
