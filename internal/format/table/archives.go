package table

// This file holds what is particular to the archives of observations: Wyoming's, NDBC's and IGRA.

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// isWyoming knows the two layouts of the University of Wyoming's archive.
func (h *header) isWyoming() bool {
	has := func(name string) bool {
		return slices.ContainsFunc(h.cells, func(c cell) bool { return fold(c.text) == name })
	}
	return has("pres") && has("hght") || has("pressurehpa") && has("geopotentialheightm")
}

var (
	wyomingTime     = regexp.MustCompile(`\bat (\d\d) ?(?:Z|UTC) (\d\d? [A-Za-z]{3} \d{4})`)
	wyomingPosition = regexp.MustCompile(`(?i)\b(latitude|longitude): *(-?\d+\.\d+)`)
)

// wyomingNowhere is the archive's latitude and longitude for a station with no position.
const wyomingNowhere = "-99.99"

// blankUnknownPositions turns that code into gaps. It is a real longitude too, so the latitude decides.
func (t *Table) blankUnknownPositions() {
	lat, lon := slices.Index(t.Header, "latitude"), slices.Index(t.Header, "longitude")
	for _, row := range t.Cells {
		if lat >= 0 && lon >= 0 && strings.HasPrefix(row[lat], wyomingNowhere) {
			row[lat], row[lon] = "", ""
		}
	}
}

// addWyomingStation gives each row the time and the position that the text around the table has.
func (t *Table) addWyomingStation(columns []Column, after []line) {
	if t.Datum() != AboveGround {
		t.datum = AboveSea
	}
	constant := func(name string, x float64) bool {
		i := slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
		_, present := t.sources[name]
		if i < 0 || present || !columns[i].plausible(x) {
			return false
		}
		t.sources[name] = source{values: slices.Repeat([]float64{x}, t.Len()), stated: true}
		return true
	}
	if m := wyomingTime.FindStringSubmatch(t.preamble); m != nil {
		if start, err := time.Parse("15 2 Jan 2006", m[1]+" "+m[2]); err == nil && constant(Time.Name, 0) {
			t.Start = start
		}
	}
	text := t.preamble
	for _, l := range after[max(0, len(after)-100):] {
		text += l.text + "\n"
	}
	for _, m := range wyomingPosition.FindAllStringSubmatch(text, 2) {
		if x, err := strconv.ParseFloat(m[2], 64); err == nil && m[2] != wyomingNowhere {
			constant(strings.ToLower(m[1]), x)
		}
	}
}

// buoyColumns are those of NDBC's standard meteorological files. Files from
// before 2007 state no units, and the yearly files fill a gap with nines.
var buoyColumns = map[string]struct {
	unit string
	gap  float64
}{
	"WDIR": {"deg", 999}, "WD": {"deg", 999}, "WSPD": {"m/s", 99}, "GST": {"m/s", 99}, "PRES": {"hPa", 9999}, "BAR": {"hPa", 9999},
	"ATMP": {"degC", 999}, "WTMP": {"degC", 999}, "DEWP": {"degC", 999},
}

func (h *header) isNDBC() bool {
	known := 0
	for _, c := range h.cells {
		if _, ok := buoyColumns[c.text]; ok {
			known++
		}
	}
	return known >= 3 && slices.ContainsFunc(h.cells, func(c cell) bool { return c.text == "ATMP" || c.text == "WTMP" || c.text == "GST" })
}

// igraHeader matches the station, year, month, day, hour, release time, number of levels and position.
var igraHeader = regexp.MustCompile(`^#[A-Z]{2}[A-Z0-9-]{9} (\d{4} \d\d \d\d) (\d\d) (\d\d)(\d\d) +(\d+) .* (-?\d+) +(-?\d+) *$`)

// readIGRA reads the sounding data of NCEI's Integrated Global Radiosonde Archive, version 2.
func readIGRA(s *sheet, lines []line) error {
	if !igraHeader.MatchString(lines[0].text) {
		return nil
	}
	s.Sounding, s.datum = true, AboveSea
	s.fields = []field{
		{"", "", "time"}, {"", "deg", "latitude"}, {"", "deg", "longitude"}, {"PRESS", "Pa", "pressure"}, {"GPH", "m", "height"},
		{"TEMP", "degC", "temperature"}, {"RH", "%", "relative_humidity"}, {"DPDP", "degC", "dew_point"}, {"WDIR", "deg", "wind_direction"}, {"WSPD", "m/s", "wind_speed"},
	}
	for profile := 0; len(lines) > 0; profile++ {
		m := igraHeader.FindStringSubmatch(lines[0].text)
		if m == nil {
			return s.errorAt(lines[0].number, "%q is not the header of a sounding of IGRA 2, which is due here", clip(lines[0].text, 60))
		}
		n := line{text: strings.Join(m[2:], " ")}.numbers()
		day, err := time.Parse("2006 01 02", m[1])
		if err != nil || len(n) < 6 {
			return s.errorAt(lines[0].number, "%q is no date and place", clip(lines[0].text, 80))
		}
		if n[3] >= float64(len(lines)) {
			return s.errorAt(lines[0].number, "the sounding has %g levels, but the file ends after %d", n[3], len(lines)-1)
		}
		station := append([]string{spellTime(igraLaunch(day, n[0], n[1], n[2]))}, spell(n[4]/1e4, n[5]/1e4)...)
		if math.Abs(n[4]) > 90e4 { // a ship that did not say where it was
			station[1], station[2] = "", ""
		}
		for _, l := range lines[1 : 1+int(n[3])] {
			level, ok := igraLevel(l.text)
			if !ok {
				return s.errorAt(l.number, "%q is not a level of IGRA 2, whose numbers have fixed places", clip(l.text, 60))
			}
			s.add(l.number, profile, slices.Concat(station, spell(level...))...)
		}
		lines = lines[1+int(n[3]):]
	}
	return nil
}

// igraLaunch returns the time of release, which may lie in the day before or after the nominal hour. 99 is unknown.
func igraLaunch(day time.Time, nominal, hour, minute float64) time.Time {
	if minute > 59 {
		minute = 0
	}
	hours := hour + minute/60
	switch {
	case hour > 23 && nominal > 23:
		hours = 0
	case hour > 23:
		hours = nominal
	case nominal <= 23:
		hours = nominal + math.Remainder(hours-nominal, 24)
	}
	return day.Add(time.Duration(math.Round(60*hours)) * time.Minute)
}

// igraLevel returns pressure, height, temperature, relative humidity, dew point, direction and speed.
func igraLevel(text string) (level []float64, ok bool) {
	if len(text) < 51 || text[0] < '1' || text[0] > '3' {
		return nil, false
	}
	for _, place := range [][2]int{{9, 15}, {16, 21}, {22, 27}, {28, 33}, {34, 39}, {40, 45}, {46, 51}} {
		n, err := strconv.Atoi(strings.TrimLeft(text[place[0]:place[1]], " "))
		if err != nil {
			return nil, false
		}
		if level = append(level, float64(n)); n == -9999 || n == -8888 { // missing, or removed by quality control
			level[len(level)-1] = math.NaN()
		}
	}
	level[4] = level[2] - level[4] // from the depression
	for _, inTenths := range []int{2, 3, 4, 6} {
		level[inTenths] /= 10
	}
	return level, true
}
