package dates

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// A calendar is one of those in section 4.4 of the CF conventions.
type calendar int

const (
	standard calendar = iota // Julian up to 4 October 1582, and Gregorian from the next day, the 15th
	gregorian
	julian
	noLeap
	allLeap
	thirtyDays
)

func parseCalendar(name string) (calendar, error) {
	switch strings.ToLower(strings.TrimSpace(name)) {
	case "", "standard", "gregorian", "utc":
		return standard, nil
	case "proleptic_gregorian":
		return gregorian, nil
	case "julian":
		return julian, nil
	case "noleap", "no_leap", "365_day", "365_days", "365":
		return noLeap, nil
	case "all_leap", "366_day", "366":
		return allLeap, nil
	case "360_day", "360":
		return thirtyDays, nil
	}
	return 0, fmt.Errorf("the calendar %q is unknown", name)
}

const day = 86400 // s

// A date names a moment in some calendar. Years are astronomical: 0 is the one before 1.
type date struct {
	year, month, day int
	seconds          float64 // since midnight
}

func dateOf(t time.Time) date {
	t = t.UTC()
	return date{t.Year(), int(t.Month()), t.Day(), float64(3600*t.Hour()+60*t.Minute()+t.Second()) + float64(t.Nanosecond())/1e9}
}

func (d date) String() string { return fmt.Sprintf("%04d-%02d-%02d", d.year, d.month, d.day) }

// instant returns the moment that has the same name in the Gregorian calendar, to a microsecond.
func (d date) instant() (time.Time, error) {
	if !gregorian.has(d) {
		return time.Time{}, fmt.Errorf("%s is no day of the real calendar", d)
	}
	midnight := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	return midnight.Add(time.Duration(math.Round(1e6*d.seconds)) * time.Microsecond), nil
}

func floorDiv(a, b int) int { return (a - (a%b+b)%b) / b }

// number counts the days to d. Months beyond 12 run on into the next years.
// The Julian and the Gregorian calendar give a day the same number.
func (c calendar) number(d date) int {
	// A year that starts in March ends in its leap day.
	months := 12*d.year + d.month - 3
	year := floorDiv(months, 12)
	days := 365*year + (153*(months-12*year)+2)/5 + d.day
	switch c {
	case thirtyDays:
		return 30*months + d.day
	case noLeap:
		return days
	case allLeap:
		return days + year
	}
	days += floorDiv(year, 4)
	const lastJulianMonth = 12*1582 + 10 - 3
	if c == julian || c == standard && (months < lastJulianMonth || months == lastJulianMonth && d.day < 15) {
		return days - 2
	}
	return days - floorDiv(year, 100) + floorDiv(year, 400)
}

// date is the inverse of number.
func (c calendar) date(number int) date {
	if c == standard {
		if c = gregorian; number < c.number(date{year: 1582, month: 10, day: 15}) {
			c = julian
		}
	}
	first := func(month int) int { return c.number(date{month: month, day: 1}) }
	month := 3 + int(float64(number)*4800/float64(first(4803)-first(3))) // by the mean month of 400 years
	for first(month) > number {
		month--
	}
	for first(month+1) <= number {
		month++
	}
	year := floorDiv(month-1, 12)
	return date{year: year, month: month - 12*year, day: number - first(month) + 1}
}

func (c calendar) has(d date) bool {
	return c.date(c.number(d)) == date{year: d.year, month: d.month, day: d.day}
}

// between returns the seconds from a to b.
func (c calendar) between(a, b date) float64 {
	return float64(c.number(b)-c.number(a))*day + (b.seconds - a.seconds)
}

// after returns the date that comes so many seconds after d. It rounds to 0.1 ms, so
// that a midnight which a float64 just misses does not fall in the day before.
func (c calendar) after(d date, seconds float64) date {
	days := math.Floor(seconds / day)
	rest := math.Round(1e4*(seconds-days*day+d.seconds)) / 1e4
	more := math.Floor(rest / day)
	later := c.date(c.number(d) + int(days+more))
	later.seconds = rest - more*day
	return later
}

// monthsAfter counts whole months by the calendar, and the rest as a share of the next month.
func (c calendar) monthsAfter(d date, months float64) date {
	whole := math.Floor(months + 1e-6)
	from := date{year: d.year, month: d.month + int(whole), day: 1}
	length := c.between(from, date{year: from.year, month: from.month + 1, day: 1})
	return c.after(from, min(float64(d.day-1)*day, length-day)+d.seconds+max(0, months-whole)*length)
}
