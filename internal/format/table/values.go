package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"tradewind/internal/format/units"
)

// findMarks settles the decimal mark of each column: by its own cells, or else
// by those of the others, or else by the separator.
func (t *Table) findMarks(sep separator) {
	t.marks = make([]marks, len(t.Header))
	var all marks
	for _, row := range t.Cells {
		for i, text := range row {
			t.marks[i] |= shownMarks(text)
			all |= t.marks[i]
		}
	}
	for i := range t.marks {
		if t.marks[i] = cmp.Or(t.marks[i], all); t.marks[i] == 0 {
			t.marks[i] = t.customaryMark(i, sep)
		}
	}
}

// customaryMark takes 1.500 for 1.5, and 1,500 for 1.5 between semicolons only.
func (t *Table) customaryMark(column int, sep separator) marks {
	var used marks
	for _, row := range t.Cells {
		if !strings.ContainsAny(row[column], ".,") {
			continue
		}
		if m := numeral.FindStringSubmatch(row[column]); m != nil && eitherWay.MatchString(m[2]) {
			used |= markOf(m[2] + "0")
		}
	}
	if used == comma && sep == ';' || used != comma && sep != ';' {
		return used
	}
	return 0
}

// A converter turns the cells of one column into SI values.
type converter struct {
	Column
	marks    marks
	unit     units.Unit
	unitText string
	stated   bool    // the header, the row of units or a cell gave a unit
	gap      float64 // the format's own code for one, or 0
	largest  float64 // of the numbers as they are written
}

// unitBelow returns what the row of units has for a cell of the header.
func (t *Table) unitBelow(cell int) string {
	if t.Units == nil {
		return ""
	}
	return statedUnit(t.Units[cell])
}

// converterFor takes the unit from the header, the row of units, the format or the default.
func (t *Table) converterFor(h *header, c Column, at claim) (conv *converter, err error) {
	conv = &converter{Column: c, marks: t.marks[at.cell]}
	below, customary := t.unitBelow(at.cell), namedUnits[fold(t.Header[at.cell])]
	if own, ok := buoyColumns[t.Header[at.cell]]; ok && h.buoy {
		customary, conv.gap = own.unit, own.gap
	}
	conv.unitText = cmp.Or(at.unit, below, customary)
	conv.stated, conv.unitText = conv.unitText != "", cmp.Or(conv.unitText, c.Unit)
	line := t.headerLine
	if at.unit == "" && below != "" {
		line = t.unitsLine
	}
	if conv.unit, err = c.parseUnit(conv.unitText); err != nil {
		return nil, t.errorAt(line, "column %q: %w", t.Header[at.cell], err)
	}
	if at.unit != "" && below != "" {
		if second, err := c.parseUnit(below); err != nil || second != conv.unit {
			return nil, t.errorAt(t.unitsLine, "column %q has the unit %q here, and another in its name", t.Header[at.cell], below)
		}
	}
	return conv, nil
}

func (c *converter) number(text string) (float64, error) {
	if isGap(text) {
		return math.NaN(), nil
	}
	x, unitText, err := parseNumber(text, c.marks)
	unit := c.unit
	if err == nil && unitText != "" {
		c.stated = true
		if unit, err = c.parseUnit(unitText); err != nil || isNumber(unitText) {
			err = fmt.Errorf("%w in a unit like %s", errNotNumber, c.Unit)
		} else if unit.Scale() < 0 && x < 0 {
			err = errors.New("has both a minus sign and a hemisphere")
		}
	}
	if err != nil {
		return 0, fmt.Errorf("%q %w", clip(text, 40), err)
	}
	if isGapCode(x) || x == c.gap && x != 0 {
		return math.NaN(), nil
	}
	if !c.plausible(unit.ToSI(x)) {
		return 0, c.implausible(x, unit, cmp.Or(unitText, c.unitText))
	}
	c.largest = max(c.largest, x)
	return unit.ToSI(x), nil
}

// convert applies f to the cells of a column.
func (t *Table) convert(cell int, f func(text string) (float64, error)) (values []float64, err error) {
	values = make([]float64, t.Len())
	for i, row := range t.Cells {
		if i > 0 && row[cell] == t.Cells[i-1][cell] {
			values[i] = values[i-1]
		} else if values[i], err = f(row[cell]); err != nil {
			return nil, t.Errorf(i, "column %q: %w", t.Header[cell], err)
		}
	}
	return values, nil
}

// readColumn converts the cells of a wanted column that holds no times.
func (t *Table) readColumn(h *header, c Column, at claim) (source, error) {
	conv, err := t.converterFor(h, c, at)
	if err != nil {
		return source{}, err
	}
	s := source{cells: []int{at.cell}}
	if s.values, err = t.convert(at.cell, conv.number); err != nil {
		return s, err
	}
	if s.stated = conv.stated; !s.stated {
		err = t.checkDefaultUnit(conv, s)
	}
	if err == nil && c.Min < 0 && c.measures(units.Degree) {
		err = t.qualifyPosition(c, &s, conv.unit.Scale() < 0)
	}
	return s, err
}
