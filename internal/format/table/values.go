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
		t.marks[i] = cmp.Or(t.marks[i], all, t.customaryMark(i, sep))
	}
}

// customaryMark takes 1.500 for 1.5, and 1,500 for 1.5 between semicolons only.
func (t *Table) customaryMark(column int, sep separator) marks {
	var used marks
	for _, row := range t.Cells {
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
	stated   bool // the header, the row of units or a cell gave a unit
	isTime   bool
	order    dateOrder
	dates    int // the number of cells that were dates; they count from 1970
	numbers  int
	largest  float64 // of the numbers as they are written
}

// converterFor takes the unit from the header, the row of units or the default.
func (t *Table) converterFor(c Column, at claim) (*converter, error) {
	conv := &converter{Column: c, marks: t.marks[at.cell]}
	var below string
	if t.Units != nil {
		below = statedUnit(t.Units[at.cell])
	}
	conv.unitText = cmp.Or(at.unit, below, namedUnits[fold(t.Header[at.cell])])
	conv.stated, conv.unitText = conv.unitText != "", cmp.Or(conv.unitText, c.Unit)
	own, err := c.parseUnit(c.Unit)
	if err != nil {
		return nil, err
	}
	conv.isTime = own.Like(units.Second)
	if first := t.Cells[0][at.cell]; conv.isTime && (isDate(first) || clock.MatchString(first)) {
		conv.unit, conv.unitText = units.Second, "s" // the header may give a form, such as hh:mm
		return conv, nil
	}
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

func (c *converter) value(text string) (float64, error) {
	if isGap(text) {
		return math.NaN(), nil
	}
	if c.isTime && isDate(text) {
		date, err := parseDate(text, c.order)
		if err != nil {
			return 0, fmt.Errorf("%q %w", clip(text, 40), err)
		}
		c.dates++
		return float64(date.UnixMilli()) / 1000, nil
	}
	if seconds, ok := parseClock(text); ok && c.isTime && c.plausible(seconds) {
		c.numbers++
		return seconds, nil
	}
	return c.number(text)
}

func (c *converter) number(text string) (float64, error) {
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
	if isGapCode(x) {
		return math.NaN(), nil
	}
	if !c.plausible(unit.ToSI(x)) {
		return 0, c.implausible(x, unit, cmp.Or(unitText, c.unitText))
	}
	c.numbers, c.largest = c.numbers+1, max(c.largest, x)
	return unit.ToSI(x), nil
}

// readColumn converts the cells of a wanted column. If day is not negative, that
// column holds the dates that go with its times of day.
func (t *Table) readColumn(c Column, at claim, day int) ([]float64, error) {
	conv, err := t.converterFor(c, at)
	if err != nil {
		return nil, err
	}
	cells, values := make([]string, t.Len()), make([]float64, t.Len())
	for i, row := range t.Cells {
		if cells[i] = row[at.cell]; day >= 0 && !isGap(cells[i]) {
			cells[i] = row[day] + " " + cells[i]
		}
		if conv.isTime {
			conv.order |= shownOrder(cells[i])
		}
	}
	for i, text := range cells {
		if values[i], err = conv.value(text); err != nil {
			return nil, t.Errorf(i, "column %q: %w", t.Header[at.cell], err)
		}
		if conv.numbers > 0 && !conv.stated && strings.HasPrefix(fold(t.Header[at.cell]), "date") {
			return nil, t.Errorf(i, "column %q: %q %w", t.Header[at.cell], clip(text, 40), errNotDate)
		}
		if conv.dates > 0 && conv.numbers > 0 {
			return nil, t.Errorf(i, "column %q mixes dates and numbers", t.Header[at.cell])
		}
	}
	if conv.dates > 0 {
		t.Start = countFromEarliest(values)
	}
	if !conv.stated && conv.largest > 0 && conv.unit.Scale() < 1 && conv.unit.ToSI(conv.largest) <= c.peak {
		return nil, t.errorAt(t.headerLine, "column %q never exceeds %g, too little for %s in %s: state the unit, as in \"%[1]s (%[5]s)\"",
			clip(t.Header[at.cell], 40), conv.largest, c.Name, c.Unit, cmp.Or(c.likelyUnit(conv.largest, conv.unit), c.Unit))
	}
	return values, nil
}
