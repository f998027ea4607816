// Package dates decodes the times of CF files, for every reader: "UNIT since ORIGIN" as
// UDUNITS has it, in any CF calendar, and the absolute times of CDO. A string is
// read whole or refused.
//
// A date in a model's calendar stands for the real date of the same name, while
// the time between two dates is that of the model's calendar.
package dates

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Units say what the numbers of a time axis mean.
type Units struct {
	calendar calendar
	origin   date
	seconds  float64 // in a step, or else
	months   float64 // calendar months in a step, or else
	digits   int     // of an absolute time: 8 for yyyymmdd, 6 for yyyymm, 4 for yyyy
}

var (
	relative = regexp.MustCompile(`(?i)^(.+?)(?: (?:since|after|from|ref) | ?@ ?)(.*)$`)
	step     = regexp.MustCompile(`^(?:(\d+\.?\d*(?:e[-+]?\d+)?) ?)?([a-zµμ_]+)$`)
	absolute = map[string]int{"day as %y%m%d.%f": 8, "day as %y%m%d": 8, "month as %y%m.%f": 6, "month as %y%m": 6, "year as %y.%f": 4, "year as %y": 4}

	stepSeconds = func() map[string]float64 {
		steps := map[string]float64{}
		for names, seconds := range map[string]float64{
			"ns nsec nanosec nanosecond": 1e-9, "us µs μs usec microsec microsecond": 1e-6, "ms msec millisec millisecond": 1e-3,
			"s sec second": 1, "min minute": 60, "h hr hour": 3600, "d day": day, "week": 7 * day, "fortnight": 14 * day,
			"common_year": 365 * day, "leap_year": 366 * day, "julian_year": 365.25 * day, "gregorian_year": 365.2425 * day,
		} {
			for name := range strings.FieldsSeq(names) {
				steps[name] = seconds
			}
		}
		return steps
	}()
	// UDUNITS gives a month and a year fixed lengths, but files that use them mean those of the calendar.
	stepMonths = map[string]float64{"month": 1, "mon": 1, "year": 12, "yr": 12}
)

func tidy(text string) string { return strings.Join(strings.Fields(text), " ") }

// Dated reports whether units have the form of those of a time axis, be they sound or not.
func Dated(units string) bool {
	units = strings.ToLower(tidy(units))
	if m := relative.FindStringSubmatch(units); m != nil {
		return strings.Contains(units, " since ") || new(Units).setStep(m[1]) == nil // not "degrees from north"
	}
	return strings.Contains(units, " as %")
}

// Parse reads the attributes units and calendar of a time axis.
func Parse(units, calendar string) (u Units, err error) {
	if u.calendar, err = parseCalendar(calendar); err != nil {
		return u, err
	}
	if u.digits = absolute[strings.ToLower(tidy(units))]; u.digits > 0 {
		return u, nil
	}
	m := relative.FindStringSubmatch(tidy(units))
	if m == nil {
		return u, fmt.Errorf("the units %q are not those of a time, such as \"hours since 2001-10-31 18:00\"", units)
	}
	if err = u.setStep(strings.ToLower(m[1])); err == nil {
		u.origin, err = u.calendar.parseOrigin(m[2])
	}
	if err != nil {
		return u, fmt.Errorf("in the units %q, %w", units, err)
	}
	return u, nil
}

func (u *Units) setStep(text string) error {
	if m := step.FindStringSubmatch(text); m != nil {
		factor, _ := strconv.ParseFloat(cmp.Or(m[1], "1"), 64) // one out of range is infinite
		singular := strings.TrimSuffix(m[2], "s")
		u.seconds = factor * cmp.Or(stepSeconds[m[2]], stepSeconds[singular])
		u.months = factor * stepMonths[singular]
	}
	if size := u.seconds + u.months; !(size > 0 && size < 1e12) {
		return fmt.Errorf("%q is not a unit of time", text)
	}
	return nil
}

// Each part of an origin may be broken (2001-10-31, 18:30:00) or packed (20011031, 183000).
var (
	brokenDay   = regexp.MustCompile(`^([-+]?\d{1,4})[-/](\d\d?)(?:[-/](\d\d?))?()`)
	packedDay   = regexp.MustCompile(`^([-+]?\d{1,4})(\d\d?)?(\d\d?)?(\d{4}|\d{6})?`)
	brokenClock = regexp.MustCompile(`^[Tt _](\d\d?):(\d\d?)(?::(\d\d?(?:\.\d*)?))?`)
	packedClock = regexp.MustCompile(`^[Tt ](\d\d?)(?:(\d\d)(\d\d(?:\.\d*)?)?)?`)
)

// cut matches the first of the patterns that fits the start of text.
func cut(text string, patterns ...*regexp.Regexp) (parts []string, rest string) {
	for _, p := range patterns {
		if parts = p.FindStringSubmatch(text); parts != nil {
			return parts, text[len(parts[0]):]
		}
	}
	return nil, text
}

// parseOrigin reads a date, perhaps with a time of day and a zone, and returns it in UTC.
func (c calendar) parseOrigin(text string) (date, error) {
	bad := fmt.Errorf("%q is not a date such as 2001-10-31 18:30:00 -06:00", text)
	m, rest := cut(text, brokenDay, packedDay)
	if m == nil {
		return date{}, bad
	}
	if m[4] != "" {
		rest = " " + m[4] + rest
	}
	d := date{year: whole(m[1]), month: whole(cmp.Or(m[2], "1")), day: whole(cmp.Or(m[3], "1"))}
	if d.year <= 0 && (c == standard || c == julian) {
		d.year++ // these have no year 0, and UDUNITS takes it for 1
	}
	if !c.has(d) {
		return d, fmt.Errorf("the calendar has no day %s", d)
	}
	clock, rest := cut(rest, brokenClock, packedClock)
	if clock != nil {
		seconds, _ := strconv.ParseFloat(clock[3], 64) // absent seconds are 0
		d.seconds = float64(3600*whole(clock[1])+60*whole(clock[2])) + seconds
		if whole(clock[2]) > 59 || seconds >= 61 || d.seconds >= day+1 {
			return d, bad
		}
	}
	if rest == "" {
		return d, nil
	}
	zone, err := Zone(rest)
	if err != nil || rest[0] >= '0' && rest[0] <= '9' {
		return d, bad
	}
	_, ahead := time.Date(d.year, time.Month(d.month), d.day, 0, 0, int(d.seconds), 0, zone).Zone()
	if clock == nil && ahead != 0 { // UDUNITS reads a time of day there, and cftime a zone
		return d, fmt.Errorf("%q may be a time of day or a zone: put 00:00 before a zone", strings.TrimSpace(rest))
	}
	d.seconds -= float64(ahead)
	return d, nil
}

// Instant reads a date in the forms that an origin may have.
func Instant(text string) (time.Time, error) {
	d, err := gregorian.parseOrigin(tidy(text))
	if err != nil {
		return time.Time{}, err
	}
	return d.instant()
}

func (u Units) date(x float64) (date, error) {
	const longest = 1e6 // years
	if !(math.Abs(x)*(u.seconds/(365*day)+u.months/12) < longest) || u.digits > 0 && !(x >= 0 && x < 1e10) {
		return date{}, fmt.Errorf("%g is no time", x)
	}
	if u.seconds > 0 {
		return u.calendar.after(u.origin, x*u.seconds), nil
	}
	if u.months > 0 {
		return u.calendar.monthsAfter(u.origin, x*u.months), nil
	}
	n, share := int(x), x-math.Floor(x)
	switch u.digits {
	case 4:
		return u.calendar.monthsAfter(date{year: n, month: 1, day: 1}, 12*share), nil
	case 6:
		if d := (date{year: n / 100, month: n % 100, day: 1}); u.calendar.has(d) {
			return u.calendar.monthsAfter(d, share), nil
		}
	default:
		if d := (date{year: n / 10000, month: n / 100 % 100, day: n % 100}); u.calendar.has(d) {
			return u.calendar.after(d, math.Round(share*day)), nil // CDO keeps whole seconds
		}
	}
	return date{}, fmt.Errorf("%.10g is no date of the form %s", x, "yyyymmdd"[:u.digits])
}

// Time returns the moment that x stands for.
func (u Units) Time(x float64) (time.Time, error) {
	d, err := u.date(x)
	if err != nil {
		return time.Time{}, err
	}
	return d.instant()
}

// Since returns the seconds from start to the moment that x stands for.
func (u Units) Since(start time.Time, x float64) (float64, error) {
	d, err := u.date(x)
	if u.seconds >= 1 { // exact where the file counts from the start
		return float64(x*u.seconds) + u.calendar.between(dateOf(start), u.origin), err
	}
	return u.calendar.between(dateOf(start), d), err
}

// Elapsed turns values into seconds since the earliest of them, which it returns. Gaps stay NaN.
func (u Units) Elapsed(values []float64) (start time.Time, err error) {
	earliest := math.Inf(1)
	for _, x := range values {
		if x < earliest {
			earliest = x
		}
	}
	if math.IsInf(earliest, 1) {
		return start, nil
	}
	if start, err = u.Time(earliest); err != nil {
		return start, err
	}
	for i, x := range values {
		if math.IsNaN(x) {
			continue
		}
		if x, err = u.Since(start, x); err != nil {
			return start, err
		}
		values[i] = max(0, math.Round(1000*x)/1000)
	}
	return start, nil
}
