package table

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	clock     = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?Z?$`)
	yearFirst = regexp.MustCompile(`^(\d{4})[-/](\d\d?)[-/](\d\d?)`)
	yearLast  = regexp.MustCompile(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)\b`)
	withMonth = regexp.MustCompile(`^\d\d?[- ][A-Za-z]{3}[- ]\d{4}\b`)

	errNotDate = errors.New("is not a date such as 2001-10-31 or 2001-10-31 18:30:00")
)

func isDate(text string) bool {
	return len(text) >= 6 && !isPlain(text) && (yearFirst.MatchString(text) || yearLast.MatchString(text) || withMonth.MatchString(text))
}

// dateOrder is a set of the orders that dates which end in the year have shown.
type dateOrder uint8

const (
	dayFirst dateOrder = 1 << iota
	monthFirst
)

func shownOrder(text string) dateOrder {
	m := yearLast.FindStringSubmatch(text)
	above12 := func(s string) bool { return len(s) == 2 && s > "12" }
	switch {
	case m == nil:
		return 0
	case m[2] == "." || above12(m[1]):
		return dayFirst
	case above12(m[3]):
		return monthFirst
	}
	return 0
}

// parseDate reads a date and any time of day. It is in UTC unless it says otherwise.
func parseDate(text string, order dateOrder) (time.Time, error) {
	layout := "2006-1-2"
	if m := yearLast.FindStringSubmatch(text); m != nil {
		day, month := m[1], m[3]
		if order == monthFirst {
			day, month = month, day
		} else if order != dayFirst {
			return time.Time{}, errors.New("may start with the day or the month: write dates as 2001-10-31")
		}
		text = m[4] + "-" + month + "-" + day + text[len(m[0]):]
	} else if date := withMonth.FindString(text); date != "" {
		layout, text = "2-Jan-2006", strings.ToLower(strings.ReplaceAll(date, " ", "-"))+text[len(date):]
	}
	text = strings.NewReplacer("/", "-", " UTC", "", "T", " ").Replace(text)
	for _, hour := range []string{"", " 15:04", " 15:04:05", " 3:04 PM", " 3:04:05 PM", " 15Z07:00", " 15:04Z07:00", " 15:04:05Z07:00", " 15:04:05Z0700"} {
		if date, err := time.Parse(layout+hour, text); err == nil {
			return date, nil
		}
	}
	return time.Time{}, errNotDate
}

// parseClock reads h:mm or h:mm:ss as seconds.
func parseClock(text string) (seconds float64, ok bool) {
	m := clock.FindStringSubmatch(text)
	if m == nil {
		return 0, false
	}
	for _, part := range m[1:] {
		x, _ := strconv.ParseFloat(part, 64) // absent seconds are 0
		seconds = 60*seconds + x
	}
	return seconds, true
}

// dayColumn returns the column of dates that goes with a column of times of day, or -1.
func (t *Table) dayColumn(h *header, at claim) int {
	for _, c := range h.claims {
		if c.column == at.column && clock.MatchString(t.Cells[0][at.cell]) && isDate(t.Cells[0][c.cell]) {
			return c.cell
		}
	}
	return -1
}

// countFromEarliest turns seconds since 1970 into seconds since the earliest, which it returns.
func countFromEarliest(seconds []float64) time.Time {
	earliest := math.Inf(1)
	for _, s := range seconds {
		if s < earliest {
			earliest = s
		}
	}
	for i := range seconds {
		seconds[i] = math.Round(1000*(seconds[i]-earliest)) / 1000
	}
	return time.UnixMilli(int64(math.Round(1000 * earliest))).UTC()
}
