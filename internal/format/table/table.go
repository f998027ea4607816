// Package table reads tables of numbers as people save them. The caller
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
	"slices"
	"strings"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/numeric"
)

// Table is a table that has been read. It has at least one row.
type Table struct {
	File   string     // its name in messages
	Header []string   // the names as the file has them
	Units  []string   // the file's row of units, or nil
	Cells  [][]string // the rows as the file has them, each as long as Header
	Lines  []int      // the line of each row
	Unused []string   // the names in Header that no wanted column took

	Start    time.Time // if times were dates: the earliest, from which their values count
	Sounding bool      // the file is a sounding of the University of Wyoming

	headerLine, unitsLine int
	marks                 []marks              // for each of Header
	values                map[string][]float64 // by Column.Name
}

// Read reads the wanted columns of the table in a file.
func Read(path string, columns ...Column) (*Table, error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	return parse(path, text, columns)
}

// Parse is like Read for a stream, which messages call name.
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
	t := &Table{File: name, values: map[string][]float64{}}
	lines, vocabulary := splitLines(text), newVocabulary(columns)
	if len(lines) == 0 {
		return nil, fault.Inputf("%s: the file is empty", name)
	}
	h, rest := vocabulary.findHeader(lines)
	if h == nil {
		return nil, t.noHeader(lines, columns)
	}
	t.Header, t.headerLine, t.Sounding = texts(h.cells), h.line.number, h.isSounding()
	rowsErr := t.readRows(h, rest)
	claims, err := vocabulary.assign(h, t.Units)
	if err != nil {
		return nil, t.errorAt(t.headerLine, "%w", err)
	}
	if rowsErr != nil {
		return nil, rowsErr
	}
	t.findMarks(h.sep)
	t.Unused = slices.Clone(t.Header)
	for i, at := range claims {
		if at == nil {
			continue
		}
		day := t.dayColumn(h, *at)
		if day >= 0 {
			t.Unused[day] = ""
		}
		if t.values[columns[i].Name], err = t.readColumn(columns[i], *at, day); err != nil {
			return nil, err
		}
		t.Unused[at.cell] = ""
	}
	t.Unused = slices.DeleteFunc(t.Unused, func(name string) bool { return name == "" })
	return t, nil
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
	return !slices.ContainsFunc(columns, func(c Column) bool { return t.values[c.Name] == nil })
}

// Values returns a wanted column in SI units with NaN for its gaps, or nil if the table lacks it.
func (t *Table) Values(c Column) []float64 { return t.values[c.Name] }

// Errorf returns an input error that starts with the file and the line of a row.
func (t *Table) Errorf(row int, format string, args ...any) error {
	return t.errorAt(t.Lines[row], format, args...)
}

func (t *Table) errorAt(line int, format string, args ...any) error {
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
// and may repeat a value of axis, but it may not turn back. Only in a Wyoming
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
	part.values = map[string][]float64{}
	for name, values := range t.values {
		part.values[name] = numeric.Pick(values, rows)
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
	t.values[U.Name], t.values[V.Name] = u, v
	return nil
}
