package ecrad

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
)

// conversion takes a value to SI units.
type conversion struct{ scale, offset float64 }

// quantity says which units and values a variable may have.
type quantity struct {
	unit      string                // SI, and assumed where the file names none
	others    map[string]conversion // by spelling, in lower case and without blanks, * and ^
	low, high float64
}

var (
	same   = conversion{1, 0}
	ratios = map[string]conversion{
		"1": same, "-": same, "(0-1)": same, "none": same, "dimensionless": same, "fraction": same, "%": {0.01, 0},
		"kg/kg": same, "kgkg-1": same, "g/kg": {1e-3, 0}, "gkg-1": {1e-3, 0},
		"mol/mol": same, "molmol-1": same, "m3/m3": same, "m3m-3": same,
		"ppm": {1e-6, 0}, "ppmv": {1e-6, 0}, "1e-6": {1e-6, 0}, "ppb": {1e-9, 0}, "ppbv": {1e-9, 0}, "1e-9": {1e-9, 0},
	}
	celsius = conversion{1, 273.15}
	micron  = conversion{1e-6, 0}
	lengths = map[string]conversion{"km": {1e3, 0}, "um": micron, "µm": micron, "μm": micron, "micron": micron, "microns": micron}

	pressure    = quantity{"Pa", map[string]conversion{"hpa": {100, 0}, "mbar": {100, 0}, "mb": {100, 0}, "kpa": {1e3, 0}}, 0, 1.2e5}
	temperature = quantity{"K", map[string]conversion{"kelvin": same, "degc": celsius, "°c": celsius, "c": celsius, "celsius": celsius}, 100, 400}
	// Models leave slightly negative amounts, which count as none.
	amount   = quantity{"", ratios, -1e-5, 0.1}
	ozone    = quantity{"", ratios, -1e-7, 1e-3}
	fraction = quantity{"", ratios, -1e-6, 1 + 1e-6}
	cosine   = quantity{"", ratios, -1, 1 + 1e-6}
	radius   = quantity{"m", lengths, 0, 0.01}
	height   = quantity{"m", lengths, -500, 2e5}
	flux     = quantity{"W m-2", map[string]conversion{"w/m2": same}, 0, 1e4}
)

func (q quantity) conversion(units string) (conversion, bool) {
	plain := func(s string) string {
		return strings.NewReplacer(" ", "", "*", "", "^", "", "_", "").Replace(strings.ToLower(s))
	}
	if units = plain(units); units == "" || units == plain(q.unit) {
		return same, true
	}
	c, ok := q.others[units]
	return c, ok
}

// reader reads variables as tables with a row for each column. It keeps its
// first error, and returns tables of the right shape after it.
type reader struct {
	file           *netcdf.File
	columnDim      string // "" if the file holds one column without that dimension
	columns, faces int
	topFirst       bool
	notes          []string
	err            error
}

func (r *reader) failf(format string, args ...any) {
	if r.err == nil {
		r.err = fault.Inputf("%s: %s", r.file.Path, fmt.Sprintf(format, args...))
	}
}

func (r *reader) notef(format string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(format, args...))
}

// first returns the first of the names that the file has, or "".
func (r *reader) first(names ...string) string {
	if i := slices.IndexFunc(names, r.file.Has); i >= 0 {
		return names[i]
	}
	return ""
}

// rows returns each column's values of a variable, in SI units and the file's
// order, or nil on an error. A variable without the column dimension holds for all columns.
func (r *reader) rows(name string, q quantity) [][]float64 {
	values, v := r.values(name, q)
	if r.err != nil {
		return nil
	}
	axis := slices.IndexFunc(v.Dims, func(d netcdf.Dim) bool { return d.Name == r.columnDim })
	stride := 1
	for _, d := range v.Dims[axis+1:] {
		stride *= d.Len
	}
	rows := make([][]float64, r.columns)
	for c := range rows {
		if axis < 0 {
			rows[c] = slices.Clone(values)
			continue
		}
		for at := c * stride; at < len(values); at += r.columns * stride {
			rows[c] = append(rows[c], values[at:at+stride]...)
		}
	}
	return rows
}

// values returns all of a variable, in SI units and within its range.
func (r *reader) values(name string, q quantity) ([]float64, *netcdf.Var) {
	if !r.file.Has(name) {
		r.failf("no variable %s, which ecRad's input layout needs", name)
	}
	if r.err != nil {
		return nil, nil
	}
	var v *netcdf.Var
	var values []float64
	if v, r.err = r.file.Var(name); r.err == nil {
		values, r.err = v.Read()
	}
	if r.err != nil {
		return nil, nil
	}
	c, ok := q.conversion(v.Units())
	if !ok {
		known := strings.TrimSpace(q.unit + " " + strings.Join(slices.Sorted(maps.Keys(q.others)), " "))
		r.failf("%s has units %q; known are: %s", name, v.Units(), known)
	}
	if len(values) == 0 {
		r.failf("%s is empty", name)
	}
	for i, x := range values {
		values[i] = x*c.scale + c.offset
		if math.IsNaN(x) {
			r.failf("%s is missing or NaN", element(v, i))
		} else if values[i] < q.low || values[i] > q.high {
			r.failf("%s is %.6g, outside %s; check its units", element(v, i), values[i],
				strings.TrimSpace(fmt.Sprintf("%.4g to %.4g %s", q.low, q.high, q.unit)))
		}
		if r.err != nil {
			break
		}
	}
	return values, v
}

// element names the value at a flat index, as in q[column=3, level=17].
func element(v *netcdf.Var, index int) string {
	if len(v.Dims) == 0 {
		return v.Name
	}
	parts := make([]string, len(v.Dims))
	for d, dim := range slices.Backward(v.Dims) {
		parts[d] = fmt.Sprintf("%s=%d", dim.Name, index%dim.Len)
		index /= dim.Len
	}
	return v.Name + "[" + strings.Join(parts, ", ") + "]"
}

// profiles returns a variable with n values a column, lowest first.
func (r *reader) profiles(name string, q quantity, n int) [][]float64 {
	return r.upward(name, r.rows(name, q), n)
}

func (r *reader) upward(name string, rows [][]float64, n int) [][]float64 {
	if r.err == nil && len(rows[0]) != n {
		r.failf("%s has %d values a column, but the %d half levels of pressure_hl call for %d", name, len(rows[0]), r.faces, n)
	}
	if r.err != nil {
		return r.constant(0, n)
	}
	if r.topFirst {
		for _, row := range rows {
			slices.Reverse(row)
		}
	}
	return rows
}

func (r *reader) constant(value float64, n int) [][]float64 {
	rows := make([][]float64, r.columns)
	for c := range rows {
		rows[c] = slices.Repeat([]float64{value}, n)
	}
	return rows
}

// single returns a variable with one value a column. If bands is set, it may
// have several, which are averaged.
func (r *reader) single(name string, q quantity, bands bool) []float64 {
	values := make([]float64, r.columns)
	rows := r.rows(name, q)
	if r.err == nil && len(rows[0]) > 1 {
		if v, _ := r.file.Var(name); !bands || r.columnDim != "" && len(v.Dims) < 2 {
			r.failf("%s has %d values a column, and should have one", name, len(rows[0]))
		}
		r.notef("%s: using the plain mean of its %d bands", name, len(rows[0]))
	}
	for c, row := range rows {
		for _, x := range row {
			values[c] += x / float64(len(row))
		}
	}
	return values
}
