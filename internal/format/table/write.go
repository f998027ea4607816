package table

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// formulaStart also looks behind a semicolon or a tab, where a spreadsheet set
// to those separators starts a cell.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[-+=@])`)

// WriteCSV writes rows as CSV with commas. Text that a spreadsheet would run as
// a formula gets an apostrophe before it. Numbers stay as they are.
func WriteCSV(w io.Writer, rows [][]string) error {
	out := csv.NewWriter(w)
	for _, row := range rows {
		if err := out.Write(disarm(slices.Clone(row))); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

func disarm(row []string) []string {
	for i, text := range row {
		if !isPlain(text) && !isNumber(text) && strings.Trim(text, "-") != "" {
			row[i] = formulaStart.ReplaceAllString(text, "$1'$2")
		}
	}
	return row
}

// Added is a column of results, with a value for each row. NaN leaves the cell empty.
type Added struct {
	Name   string
	Unit   string // shown if the table has a row of units
	Values []float64
}

// Write writes the file's header and cells, and the added columns to six digits,
// as [WriteCSV] does. Decimal commas become points.
func (t *Table) Write(w io.Writer, added ...Added) error {
	header, units := slices.Clone(t.Header), slices.Clone(t.Units)
	for _, a := range added {
		header, units = append(header, a.Name), append(units, a.Unit)
	}
	rows := [][]string{header}
	if t.Units != nil {
		rows = append(rows, units)
	}
	if err := WriteCSV(w, rows); err != nil {
		return err
	}
	out, row := csv.NewWriter(w), make([]string, 0, len(header))
	for i, cells := range t.Cells {
		row = row[:0]
		for j, text := range cells {
			row = append(row, withPoint(text, t.marks[j]))
		}
		for _, a := range added {
			text := ""
			if !math.IsNaN(a.Values[i]) {
				text = strconv.FormatFloat(a.Values[i], 'g', 6, 64)
			}
			row = append(row, text)
		}
		disarm(row[:len(cells)])
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// withPoint rewrites a number that needs it, and leaves other text alone.
func withPoint(text string, around marks) string {
	if !strings.Contains(text, ",") && around != comma || !looksNumeric(text) || isDate(text) || clock.MatchString(text) {
		return text
	}
	plain, unit, err := plainNumber(text, around)
	if err != nil {
		return text
	}
	return strings.TrimSpace(plain + " " + unit)
}
