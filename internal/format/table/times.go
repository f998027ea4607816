package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"tradewind/internal/format/dates"
	"tradewind/internal/format/units"
)

// A timeReader puts the time of each row together from all the columns that bear on it.
type timeReader struct {
	*Table
	source
	h      *header
	column Column
}

// readTime returns seconds, which count from t.Start if the table has dates.
func (t *Table) readTime(h *header, c Column, at claim) (source, error) {
	r := &timeReader{Table: t, h: h, column: c}
	var err error
	r.values, err = r.read(at)
	return r.source, err
}

func (r *timeReader) read(at claim) ([]float64, error) {
	dateCell, clockCell, number := r.sortCells(at)
	if number != nil && dates.Dated(cmp.Or(number.unit, r.unitBelow(number.cell))) {
		return r.readNumbers(*number)
	}
	var stamps []stamp
	var err error
	switch parts := r.h.parts; {
	case dateCell >= 0:
		stamps, err = r.readDates(dateCell)
	case parts[yearPart] > 0:
		stamps, err = r.datesFromParts()
	default:
		return r.readUndated(at, clockCell, number)
	}
	if err != nil {
		return nil, err
	}

	var clocks []float64
	atMidnight := !slices.ContainsFunc(stamps, func(s stamp) bool { return math.Abs(math.Mod(s.seconds, secondsInDay)) > 0 })
	switch {
	case number != nil && number.cell == at.cell && (!atMidnight || clockCell >= 0 || r.h.parts[hourPart] > 0):
		r.cells = nil
		return r.readNumbers(at)
	case !atMidnight:
	case clockCell >= 0:
		clocks, err = r.readClocks(clockCell, secondsInDay)
	case r.h.parts[hourPart] > 0:
		clocks, err = r.sumParts(hourPart, 24)
	case number != nil:
		if clocks, err = r.readNumbers(*number); err != nil {
			return nil, err
		}
		_, latest := extremes(clocks)
		first, last := stamps[0].seconds, stamps[len(stamps)-1].seconds
		if latest > secondsInDay || first != last && rises(clocks) { // the time since some start
			r.cells = []int{number.cell}
			return clocks, nil
		}
		if !r.stated && latest <= 2400 && latest > 0 {
			err = r.errorAt(r.headerLine, "column %q stands beside dates, and may be in hours, hhmm or seconds: state which, as in \"%[1]s (h)\"", r.Header[number.cell])
		}
	}
	if err != nil {
		return nil, err
	}
	return r.join(stamps, clocks)
}

func rises(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if values[i] <= values[i-1] {
			return false
		}
	}
	return true
}

var (
	clockName  = regexp.MustCompile(`(?i)(^|[^a-z])(time|hour|hr|hh|hhmm|hhmmss|utc|gmt|ls?t|local)($|[^a-z])`)
	packedForm = regexp.MustCompile(`(?i)(^|[^a-z])hhmm(ss)?($|[^a-z])`)
	dateForm   = regexp.MustCompile(`(?i)(dd?)[-/.]mm?[-/.]yy|mm?[-/.]dd?[-/.]yy`)
	minuteForm = regexp.MustCompile(`(?i)(^|[^:a-z])m?m:ss`)
)

// label returns all that the header says of a cell.
func (t *Table) label(cell int) string {
	if t.Units == nil {
		return t.Header[cell]
	}
	return t.Header[cell] + " " + t.Units[cell]
}

// firstValue returns the first cell of a column that is no gap.
func (t *Table) firstValue(cell int) string {
	for _, row := range t.Cells {
		if !isGap(row[cell]) {
			return row[cell]
		}
	}
	return ""
}

// sortCells finds the best column of dates, of times of day and of plain numbers. Each may be -1 or nil.
func (r *timeReader) sortCells(at claim) (dateCell, clockCell int, number *claim) {
	dateCell, clockCell = -1, -1
	claims := []claim{at}
	for _, c := range r.h.claims {
		if c.column == at.column && c.cell != at.cell && len(r.Header[c.cell]) > 1 {
			claims = append(claims, c)
		}
	}
	named := len(claims)
	for cell, c := range r.h.cells {
		if clockName.MatchString(c.text) {
			claims = append(claims, claim{cell: cell})
		}
	}
	for i, c := range claims {
		switch first := r.firstValue(c.cell); {
		case i < named && (isDate(first) || r.holdsPackedDates(c)):
			if dateCell < 0 {
				dateCell = c.cell
			}
		case clock.MatchString(first) || packedForm.MatchString(r.label(c.cell)):
			if clockCell < 0 {
				clockCell = c.cell
			}
		case i < named && number == nil && !r.h.parts.has(c.cell):
			number = &claims[i]
		}
	}
	return dateCell, clockCell, number
}

// holdsPackedDates knows yyyymmdd, and the same with hours, minutes and seconds, in a column with no unit.
func (r *timeReader) holdsPackedDates(c claim) bool {
	if _, err := r.column.parseUnit(cmp.Or(c.unit, r.unitBelow(c.cell))); err == nil {
		return false
	}
	first := r.firstValue(c.cell)
	return first != "" && len(first)%2 == 0 && !slices.ContainsFunc(r.Cells, func(row []string) bool {
		text := row[c.cell]
		if isGap(text) {
			return false
		}
		_, err := parseDate(text, 0)
		return err != nil || len(text) != len(first) || strings.Trim(text, "0123456789") != ""
	})
}

func (r *timeReader) readDates(cell int) ([]stamp, error) {
	r.cells = append(r.cells, cell)
	var order dateOrder
	if m := dateForm.FindStringSubmatch(r.label(cell)); m != nil && m[1] != "" {
		order = dayFirst
	} else if m != nil {
		order = monthFirst
	} else {
		for _, row := range r.Cells {
			order |= shownOrder(row[cell])
		}
	}
	stamps := make([]stamp, r.Len())
	for i, row := range r.Cells {
		var err error
		switch text := row[cell]; {
		case i > 0 && text == r.Cells[i-1][cell]:
			stamps[i] = stamps[i-1]
		case isGap(text):
			stamps[i].seconds = math.NaN()
		default:
			if stamps[i], err = parseDate(text, order); err != nil && !isDate(text) && looksNumeric(text) {
				return nil, r.Errorf(i, "column %q mixes dates and numbers", r.Header[cell])
			} else if err != nil {
				return nil, r.Errorf(i, "column %q: %q %w", r.Header[cell], clip(text, 40), err)
			}
		}
	}
	return stamps, nil
}

// readClocks reads h:mm[:ss], or mm:ss or hhmm[ss] where the header says so.
func (r *timeReader) readClocks(cell int, longest float64) ([]float64, error) {
	r.cells = append(r.cells, cell)
	packed, minutes := packedForm.FindStringSubmatch(r.label(cell)), minuteForm.MatchString(r.label(cell))
	return r.convert(cell, func(text string) (float64, error) {
		if isGap(text) {
			return math.NaN(), nil
		}
		spelled := text
		if packed != nil && isPlain(text) {
			spelled = strings.Repeat("0", max(0, 4+len(packed[2])-len(text))) + text
			if spelled = spelled[:2] + ":" + spelled[2:]; packed[2] != "" {
				spelled = spelled[:5] + ":" + spelled[5:]
			}
		}
		m := clock.FindStringSubmatch(spelled)
		if m != nil && minutes && m[3] == "" {
			m = m[:3]
		}
		if m == nil || sexagesimal(m[1:]) > longest {
			return 0, fmt.Errorf("%q is not a time of day such as 18:30", clip(text, 40))
		}
		return sexagesimal(m[1:]), nil
	})
}

// readUndated reads times that count from the start of something.
func (r *timeReader) readUndated(at claim, clockCell int, number *claim) (values []float64, err error) {
	const longest = 1e9 // days, hours or seconds
	switch parts := r.h.parts; {
	case number != nil && number.cell == at.cell:
		return r.readNumbers(at)
	case parts[monthPart] > 0:
		return nil, r.errorAt(r.headerLine, "column %q needs a column year beside it", r.Header[parts[monthPart]-1])
	case clockCell >= 0:
		values, err = r.readClocks(clockCell, longest)
		if err == nil && parts[dayPart] > 0 {
			var days []float64
			days, err = r.readPart(dayPart, longest)
			for i, day := range days {
				values[i] += day * secondsInDay
			}
		}
	case parts[dayPart] > 0:
		values, err = r.sumParts(dayPart, longest)
	default:
		values, err = r.sumParts(hourPart, longest)
	}
	if err != nil {
		return nil, err
	}
	zone, err := r.zoneOfNames()
	if err == nil && inUTC(0, zone) != 0 {
		err = r.errorAt(r.headerLine, "the time zone %s needs a column of dates", zone)
	}
	return values, err
}

// readNumbers reads times in a unit, which may count from a date, as in "days since 2001-10-01".
func (r *timeReader) readNumbers(at claim) ([]float64, error) {
	r.cells = append(r.cells, at.cell)
	name := r.Header[at.cell]
	if text := cmp.Or(at.unit, r.unitBelow(at.cell)); dates.Dated(text) {
		conv := converter{Column: Column{Name: r.column.Name, Unit: "1"}, marks: r.marks[at.cell], unit: units.One}
		values, err := r.convert(at.cell, conv.number)
		if err != nil {
			return nil, err
		}
		axis, err := dates.Parse(text, "")
		if err == nil {
			r.Start, err = axis.Elapsed(values)
		}
		if err != nil {
			return nil, r.errorAt(r.headerLine, "column %q: %w", name, err)
		}
		return values, nil
	}
	conv, err := r.converterFor(r.h, r.column, at)
	if err != nil {
		return nil, err
	}
	values, err := r.convert(at.cell, func(text string) (float64, error) {
		if m := clock.FindStringSubmatch(text); m != nil && conv.plausible(sexagesimal(m[1:])) {
			return sexagesimal(m[1:]), nil
		}
		if isDate(text) {
			return 0, errors.New("it mixes dates and numbers")
		}
		return conv.number(text)
	})
	if r.stated = conv.stated; err != nil || r.stated {
		return values, err
	}
	// Spreadsheets keep a date as the days since 1899-12-30: these are the years 1954 to 2064.
	const serial = `if they are a spreadsheet's dates, write "%[1]s (days since 1899-12-30)"`
	if lowest, highest := extremes(values); strings.HasPrefix(fold(name), "date") && lowest <= highest {
		return nil, r.errorAt(r.headerLine, "column %[1]q: %[2]g %[3]w; "+serial, name, lowest, errNotDate)
	} else if lowest >= 20000 && highest <= 60000 && highest-lowest < 3000 && lowest <= highest {
		return nil, r.errorAt(r.headerLine, "column %[1]q has no unit and values near %.0[2]f: "+serial+`, and otherwise "%[1]s (s)"`, name, lowest)
	}
	return values, nil
}

// join adds times of day, if there are any, to dates, and takes them to UTC. A cell's own
// zone has the first say, then a column of zones, the header, and a title above it.
func (r *timeReader) join(stamps []stamp, clocks []float64) ([]float64, error) {
	var usual *time.Location
	var err error
	if slices.ContainsFunc(stamps, func(s stamp) bool { return s.zone == nil && !math.IsNaN(s.seconds) }) {
		usual, err = r.zoneOfNames()
		if cell := slices.IndexFunc(r.Header, func(name string) bool { return zoneColumn.MatchString(fold(name)) }); cell >= 0 && usual == nil {
			err = r.readZones(cell, stamps)
		} else if err == nil && usual == nil {
			usual, err = r.zoneOfTitle()
		}
	}
	if err != nil {
		return nil, err
	}
	seconds := make([]float64, len(stamps))
	for i, s := range stamps {
		if clocks != nil {
			s.seconds += clocks[i]
		}
		seconds[i] = inUTC(s.seconds, cmp.Or(s.zone, usual))
	}
	r.Start = countFromEarliest(seconds)
	return seconds, nil
}

var (
	zoneColumn = regexp.MustCompile(`^(tz|timezone|(utc|gmt|tz)offset)(h|hours)?$`)
	zoneTitle  = regexp.MustCompile(`(?i)\btime[ _]?zone\b[\s:=,;"]*(?:is )?([^\n,;"]*)|\btimes? (?:are|is|in) (?:given )?(?:in )?(local[^\n,;"]*|(?-i:[A-Z]{1,3}[SDE]T)\b)`)
	utcOffset  = regexp.MustCompile(`(?i)\b(UTC|GMT) ?[-+−] ?\d\d?(:?\d\d)?\b`)
)

func (r *timeReader) readZones(cell int, stamps []stamp) error {
	r.cells = append(r.cells, cell)
	known := map[string]*time.Location{}
	for i, row := range r.Cells {
		if known[row[cell]] == nil && !math.IsNaN(stamps[i].seconds) {
			zone, err := dates.Zone(row[cell])
			if err != nil {
				return r.Errorf(i, "column %q: %w", r.Header[cell], err)
			}
			known[row[cell]] = zone
		}
		stamps[i].zone = cmp.Or(stamps[i].zone, known[row[cell]])
	}
	return nil
}

// zoneOfNames returns the zone that the header gives the columns read so far, or nil.
func (r *timeReader) zoneOfNames() (zone *time.Location, err error) {
	for _, cell := range r.cells {
		text := r.Header[cell]
		if word, rest := splitName(text); r.h.parts.has(cell) || word == "t" || word == "elapsed" {
			text = rest
		}
		if _, isPart := partNames[fold(r.Header[cell])]; isPart {
			text = ""
		}
		if r.Units != nil {
			if _, isPart := partNames[fold(r.Units[cell])]; !isPart {
				text += " " + r.Units[cell]
			}
		}
		if text = cmp.Or(utcOffset.FindString(strings.ReplaceAll(text, "_", " ")), zoneIn(text)); text == "" || r.h.buoy {
			continue
		}
		named, err := dates.Zone(strings.Join(slices.Compact(strings.Fields(strings.Replace(text, "utc", "UTC", 2))), " "))
		if err != nil {
			return nil, r.errorAt(r.headerLine, "column %q: %w; write the offset, as in \"time (UTC-5)\"", r.Header[cell], err)
		}
		if zone != nil && inUTC(0, zone) != inUTC(0, named) {
			return nil, r.errorAt(r.headerLine, "the dates and the times of day are in different zones, %s and %s", zone, named)
		}
		zone = named
	}
	return zone, nil
}

func (r *timeReader) zoneOfTitle() (*time.Location, error) {
	text := utcOffset.FindString(r.preamble)
	if m := zoneTitle.FindStringSubmatch(r.preamble); m != nil && text == "" {
		text = strings.Trim(m[1]+m[2], " .")
	}
	if text == "" {
		return nil, nil
	}
	zone, err := dates.Zone(text)
	if err != nil {
		return nil, r.errorAt(r.headerLine, "above the header, %w; name the zone in the header, as in \"time (UTC-5)\"", err)
	}
	if inUTC(0, zone) != 0 {
		r.notef("its times are taken in %s, as the text above the header says", zone)
	}
	return zone, nil
}
