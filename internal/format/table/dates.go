package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"tradewind/internal/format/dates"
)

var (
	clock      = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?Z?$`)
	yearFirst  = regexp.MustCompile(`^(\d{4})[-/](\d\d?)[-/](\d\d?)`)
	yearLast   = regexp.MustCompile(`^(\d\d?)([-/.])(\d\d?)[-/.](\d{4}|\d\d)\b`)
	withMonth  = regexp.MustCompile(`^(\d\d?)[- ]([A-Za-z]{3})[- ](\d{4})\b`)
	packedDate = regexp.MustCompile(`^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)`)

	errNotDate = errors.New("is not a date such as 2001-10-31 or 2001-10-31 18:30:00")
)

func isDate(text string) bool {
	return len(text) >= 6 && !isPlain(text) && (yearFirst.MatchString(text) || yearLast.MatchString(text) || withMonth.MatchString(text) ||
		len(text) > 10 && text[8] == 'T' && packedDate.MatchString(text))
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

// A stamp is a date as a cell has it.
type stamp struct {
	seconds float64        // since 1970, as if it were in UTC
	zone    *time.Location // if the cell names one
}

var timeOfDay = regexp.MustCompile(`^(?:(?:T|_|,? +)(\d\d?)(?::?([0-5]\d)(?::?([0-5]\d(?:[.,]\d+)?))?)?(?: ?([AaPp])[Mm]\b)?)?( ?[-+−A-Za-z].*)?$`)

// parseDate reads a date, with any time of day and zone.
func parseDate(text string, order dateOrder) (s stamp, err error) {
	var year, month, day string
	layout, m := "2006-1-2", yearFirst.FindStringSubmatch(text)
	if m == nil {
		m = packedDate.FindStringSubmatch(text)
	}
	if m != nil {
		year, month, day = m[1], m[2], m[3]
	} else if m = withMonth.FindStringSubmatch(text); m != nil {
		layout, year, month, day = "2006-Jan-2", m[3], m[2], m[1]
	} else if m = yearLast.FindStringSubmatch(text); m == nil {
		return s, errNotDate
	} else if year, month, day = m[4], m[3], m[1]; order == monthFirst {
		day, month = month, day
	} else if order != dayFirst {
		return s, errors.New("may start with the day or the month: write dates as 2001-10-31")
	}
	rest := text[len(m[0]):]
	if isPlain(text) && rest != "" {
		rest = " " + rest
	}
	midnight, err := time.Parse(layout, year+"-"+month+"-"+day)
	if m = timeOfDay.FindStringSubmatch(rest); err != nil || m == nil {
		return s, errNotDate
	}
	seconds := sexagesimal(m[1:4])
	if m[4] != "" {
		if seconds >= 13*3600 {
			return s, errNotDate
		}
		if seconds = math.Mod(seconds, secondsInDay/2); strings.EqualFold(m[4], "p") {
			seconds += secondsInDay / 2
		}
	}
	if seconds > secondsInDay || m[1] == "" && strings.IndexAny(m[5], "-+") == 0 {
		return s, errNotDate
	}
	if s.seconds = float64(midnight.Unix()) + seconds; m[5] != "" {
		if s.zone, err = dates.Zone(m[5]); err != nil {
			return s, fmt.Errorf("%w: %w", errNotDate, err)
		}
	}
	return s, nil
}

const secondsInDay = 86400

// sexagesimal turns hours, minutes and seconds into seconds. An absent part is 0.
func sexagesimal(parts []string) (seconds float64) {
	for _, part := range parts {
		x := 0.0
		if part != "" {
			x, _ = strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64) // a pattern has admitted it
		}
		seconds = 60*seconds + x
	}
	return seconds
}

// inUTC returns the seconds since 1970 at which the clocks of a zone show these.
func inUTC(seconds float64, zone *time.Location) float64 {
	if zone == nil || math.IsNaN(seconds) {
		return seconds
	}
	t := time.Unix(int64(seconds), 0).UTC()
	_, ahead := time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, zone).Zone()
	return seconds - float64(ahead)
}

// countFromEarliest turns seconds since 1970 into seconds since the earliest, which it returns.
func countFromEarliest(seconds []float64) time.Time {
	earliest, _ := extremes(seconds)
	if math.IsInf(earliest, 1) {
		return time.Time{}
	}
	for i := range seconds {
		seconds[i] = math.Round(1000*(seconds[i]-earliest)) / 1000
	}
	return time.UnixMilli(int64(math.Round(1000 * earliest))).UTC()
}

// extremes leaves out gaps. With no values, lowest is +Inf and highest -Inf.
func extremes(values []float64) (lowest, highest float64) {
	lowest, highest = math.Inf(1), math.Inf(-1)
	for _, x := range values {
		if !math.IsNaN(x) {
			lowest, highest = min(lowest, x), max(highest, x)
		}
	}
	return lowest, highest
}
