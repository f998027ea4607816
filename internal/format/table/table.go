// Package table reads tables of numbers as people save them, as the archives and
// models of the field write them, and from NetCDF variables. The caller
// describes the columns that it wants and gets their values in SI units, or an
// error with file, line and cause, marked as bad input. docs/input-files.md
// lists the forms that are read.
//
// It also decodes text files, and writes CSV that is safe to
// open in a spreadsheet.
package table

import (
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/format/units"
	"tradewind/internal/numeric"
)

// Table is a table that has been read. It has at least one row.
type Table struct {
	File   string     // its name in messages
	Header []string   // the names as the file has them
	Units  []string   // the file's row of units, or nil
	Cells  [][]string // the rows as the file has them, each as long as Header
	Lines  []int      // the line of each row; in a NetCDF file, its number
	Notes  []string   // what was left out or assumed, each starting with the file's name

	Start     time.Time // if times were dates: the earliest, from which their values count
	DayOfYear bool      // times are SAM's days of the year, with no date
	Sounding  bool      // the rows are those of a sonde, whose time and position may drift
	Dropped   bool      // the sonde fell from an aircraft
	Profile   []int     // the profile that each row belongs to, if the format sets profiles apart

	headerLine, unitsLine int
	binary                bool              // there are no lines
	preamble              string            // the titles and comments above the header
	unread                []string          // variables that are not in Header
	marks                 []marks           // for each of Header
	datum                 Datum             // if the format fixes it
	sources               map[string]source // by Column.Name
}

// A source is what the file has for a wanted column.
type source struct {
	values []float64
	cells  []int // of the header: that of the values, and then any that qualify them
	stated bool  // the file gave the unit
	err    error // why a spare column has no values
}

// Read reads the wanted columns of the table in a text or NetCDF file.
func Read(path string, columns ...Column) (*Table, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && netcdf.Is(path) {
		return readNetCDF(path, columns)
	}
	text, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	return parse(path, text, columns)
}

// Parse is like Read for a stream of text, which messages call name.
func Parse(name string, r io.Reader, columns ...Column) (*Table, error) {
	text, err := readText(name, r)
	if err != nil {
		return nil, err
	}
	return parse(name, text, columns)
}

func parse(name, text string, columns []Column) (*Table, error) {
	if err := checkSize(text); err != nil {
		return nil, fault.Inputf("%s: %w", name, err)
	}
	t, lines := &Table{File: name, sources: map[string]source{}}, splitLines(text)
	if len(lines) == 0 {
		return nil, fault.Inputf("%s: the file is empty", name)
	}
	for _, read := range fixedFormats {
		s := &sheet{Table: t, wanted: columns}
		if err := read(s, lines); err != nil {
			return nil, err
		}
		if s.fields != nil {
			return s.finish()
		}
	}
	if err := t.readNamed(lines, columns); err != nil {
		return nil, err
	}
	return t, nil
}

// readNamed reads a table whose header names its columns.
func (t *Table) readNamed(lines []line, columns []Column) error {
	vocabulary := newVocabulary(columns)
	h, rest := vocabulary.findHeader(lines)
	if h == nil {
		return t.noHeader(lines, columns)
	}
	t.Header, t.headerLine, t.Sounding = texts(h.cells), h.line.number, h.isWyoming()
	var preamble strings.Builder
	for _, l := range lines[:len(lines)-len(rest)-1] {
		preamble.WriteString(l.text + "\n")
	}
	t.preamble = preamble.String()
	rowsErr := t.readRows(h, rest)
	claims, err := vocabulary.assign(h, t.Units)
	if err != nil {
		return t.errorAt(t.headerLine, "%w", err)
	}
	if rowsErr != nil {
		return rowsErr
	}
	if t.Sounding {
		t.blankUnknownPositions()
	}
	t.findMarks(h.sep)
	if err := t.readColumns(h, columns, claims); err != nil {
		return err
	}
	if t.Sounding {
		t.addWyomingStation(columns, rest)
	}
	return nil
}

// readColumns converts the cells that the columns have claimed.
func (t *Table) readColumns(h *header, columns []Column, claims []*claim) error {
	for i, c := range columns {
		at := claims[i]
		if at == nil {
			continue
		}
		var s source
		switch {
		case at.err != nil:
			s.err = t.errorAt(t.headerLine, "%w", at.err)
		case c.measures(units.Second):
			s, s.err = t.readTime(h, c, *at)
		default:
			s, s.err = t.readColumn(h, c, *at)
		}
		if s.err != nil && !c.spare {
			return s.err
		}
		if s.err != nil {
			s = source{err: s.err}
		}
		t.sources[c.Name] = s
	}
	return t.checkSpeed()
}

func (t *Table) notef(format string, args ...any) {
	t.Notes = append(t.Notes, t.File+": "+fmt.Sprintf(format, args...))
}

func (t *Table) noHeader(lines []line, columns []Column) error {
	var names []string
	for _, c := range columns {
		names = append(names, c.Name)
	}
	first := lines[max(slices.IndexFunc(lines, func(l line) bool { return !l.isComment() }), 0)]
	return t.errorAt(first.number, "found %q, and no header that names any of the columns %s", clip(first.text, 60), strings.Join(names, ", "))
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.Lines) }

// Has reports whether the header has all these wanted columns.
func (t *Table) Has(columns ...Column) bool {
	return !slices.ContainsFunc(columns, func(c Column) bool { return t.Values(c) == nil })
}

// Values returns a wanted column in SI units with NaN for its gaps, or nil if the table lacks it.
func (t *Table) Values(c Column) []float64 { return t.sources[c.Name].values }

// Fault returns the reason why the first of these spare columns that the header names could not be read, or nil.
func (t *Table) Fault(columns ...Column) error {
	for _, c := range columns {
		if err := t.sources[c.Name].err; err != nil {
			return err
		}
	}
	return nil
}

// Name returns the header's name for a wanted column, or "".
func (t *Table) Name(c Column) string {
	if cells := t.sources[c.Name].cells; cells != nil {
		return t.Header[cells[0]]
	}
	return ""
}

// Unused returns the names in the file that none of these wanted columns took.
func (t *Table) Unused(used ...Column) []string {
	names := slices.Clone(t.Header)
	for _, c := range used {
		for _, cell := range t.sources[c.Name].cells {
			names[cell] = ""
		}
	}
	return slices.DeleteFunc(append(names, t.unread...), func(name string) bool { return name == "" })
}

// UnusedNote returns a note that lists the unused names of a file, or none if there are none.
func UnusedNote(file string, names []string) []string {
	if len(names) == 0 {
		return nil
	}
	const most = 20
	list := make([]string, min(len(names), most))
	for i := range list {
		list[i] = clip(names[i], 40)
	}
	if len(names) > most {
		list = append(list, fmt.Sprintf("and %d more", len(names)-most))
	}
	return []string{fmt.Sprintf("%s: columns not used: %s", file, strings.Join(list, ", "))}
}

// Errorf returns an input error that starts with the file and the line of a row.
func (t *Table) Errorf(row int, format string, args ...any) error {
	return t.errorAt(t.Lines[row], format, args...)
}

func (t *Table) errorAt(line int, format string, args ...any) error {
	switch {
	case line == 0:
		return fault.Inputf("%s: %w", t.File, fmt.Errorf(format, args...))
	case t.binary:
		return fault.Inputf("%s: value %d: %w", t.File, line, fmt.Errorf(format, args...))
	}
	return fault.Inputf("%s:%d: %w", t.File, line, fmt.Errorf(format, args...))
}

// Complete returns the rows that have a value in each of the columns.
func (t *Table) Complete(columns ...Column) (*Table, error) {
	rows := make([]int, t.Len())
	for i := range rows {
		rows[i] = i
	}
	for _, c := range columns {
		values := t.Values(c)
		if values == nil {
			return nil, t.errorAt(t.headerLine, "no column for %s", describe(c))
		}
		if rows = slices.DeleteFunc(rows, func(i int) bool { return math.IsNaN(values[i]) }); len(rows) == 0 {
			return nil, t.errorAt(t.headerLine, "no usable row: %s is missing in all that have the other values", c.Name)
		}
	}
	return t.Select(rows), nil
}

// Along returns the rows that have a value for axis and for each of the other
// columns, ordered so that axis rises. The file may have them in either order,
// and may repeat a value of axis, but it may not turn back. Only in a
// sounding are levels that do not go on left out, as where the balloon sank.
func (t *Table) Along(axis Column, others ...Column) (*Table, error) {
	t, err := t.Complete(append([]Column{axis}, others...)...)
	if err != nil {
		return nil, err
	}
	x, sign := t.Values(axis), 1.0
	if x[len(x)-1] < x[0] {
		sign = -1
	}
	rows := []int{0}
	for i := 1; i < len(x); i++ {
		last := rows[len(rows)-1]
		if step := sign * (x[i] - x[last]); step > 0 || step == 0 && !t.Sounding {
			rows = append(rows, i)
		} else if !t.Sounding {
			return nil, t.Errorf(i, "%s turns back from its value on line %d: sort the rows by it", axis.Name, t.Lines[last])
		}
	}
	if sign < 0 {
		slices.Reverse(rows)
	}
	return t.Select(rows), nil
}

// Select returns a table of the given rows.
func (t *Table) Select(rows []int) *Table {
	part := *t
	part.Cells, part.Lines = numeric.Pick(t.Cells, rows), numeric.Pick(t.Lines, rows)
	if t.Profile != nil {
		part.Profile = numeric.Pick(t.Profile, rows)
	}
	part.sources = map[string]source{}
	for name, s := range t.sources {
		if s.values != nil {
			s.values = numeric.Pick(s.values, rows)
		}
		part.sources[name] = s
	}
	return &part
}

// ResolveWind makes sure that the table has the columns U and V. It works them
// out, if need be, from Speed and the Direction that the wind comes from. Read
// the table with all four as optional columns.
func (t *Table) ResolveWind() error {
	if t.Has(U, V) {
		return nil
	}
	if !t.Has(Speed, Direction) {
		if err := t.Fault(U, V, Speed, Direction); err != nil {
			return err
		}
		return t.errorAt(t.headerLine, "the wind needs the columns u and v, or wind_speed and wind_direction: the header has %s",
			clip(strings.Join(t.Header, ", "), 200))
	}
	u, v := make([]float64, t.Len()), make([]float64, t.Len())
	for i, speed := range t.Values(Speed) {
		if speed != 0 { // a calm needs no direction
			sin, cos := math.Sincos(t.Values(Direction)[i] * math.Pi / 180)
			u[i], v[i] = -speed*sin, -speed*cos
		}
	}
	cells := slices.Concat(t.sources[Speed.Name].cells, t.sources[Direction.Name].cells)
	t.sources[U.Name], t.sources[V.Name] = source{values: u, cells: cells}, source{values: v, cells: cells}
	return nil
}
