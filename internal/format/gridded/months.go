package gridded

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/format/units"
)

// Season is a run of months.
type Season []time.Month

// ParseSeason reads "annual", a month by name or number, or the initials of months in a row, such as "DJF".
func ParseSeason(text string) (Season, error) {
	const initials = "jfmamjjasond"
	lower := strings.ToLower(text)
	first, count := strings.Index(initials+initials, lower), len(lower)
	if count < 2 || count > 12 {
		first = -1
	}
	for m := time.January; m <= time.December; m++ {
		if lower == strconv.Itoa(int(m)) || len(lower) >= 3 && strings.HasPrefix(strings.ToLower(m.String()), lower) {
			first, count = int(m)-1, 1
		}
	}
	if lower == "annual" || lower == "ann" || lower == "all" {
		first, count = 0, 12
	}
	if first < 0 {
		return nil, fault.Inputf("%q is not a season: give initials such as DJF or JJAS, a month, or annual", text)
	}
	season := make(Season, count)
	for i := range season {
		season[i] = time.Month((first+i)%12 + 1)
	}
	return season, nil
}

// String lists the months.
func (s Season) String() string {
	if len(s) == 12 {
		return "the whole year"
	}
	var names []string
	for _, m := range s {
		names = append(names, m.String()[:3])
	}
	return strings.Join(names, " ")
}

var epoch = regexp.MustCompile(`^\s*(\w+)\s+since\s+(\d{1,4})(?:-(\d{1,2}))?(?:-(\d{1,2}))?(?:[ t]+(\d{1,2})(?::(\d{1,2}))?)?`)

// months returns the month of each point of a time coordinate.
func (v variable) months() ([]time.Month, error) {
	times, err := v.Read()
	if err != nil {
		return nil, err
	}
	// Some models stamp a mean with the end of its month.
	if bounds, err := v.file.Read(v.Attrs.Text("bounds")); err == nil && len(bounds) == 2*len(times) {
		for i := range times {
			times[i] = (bounds[2*i] + bounds[2*i+1]) / 2
		}
	}
	monthOf, err := calendar(strings.ToLower(v.Units()), strings.ToLower(v.Attrs.Text("calendar")), v.Name)
	if err != nil {
		return nil, v.errorf("%v", err)
	}
	months := make([]time.Month, len(times))
	for i, t := range times {
		if math.Abs(t) < 1e19 {
			months[i] = monthOf(t)
		}
		if months[i] < time.January || months[i] > time.December {
			return nil, v.errorf("cannot tell the month of %g in units of %q", t, v.Units())
		}
	}
	return months, nil
}

// calendar returns the function from a time to its month, which gives 0 if it has none.
func calendar(text, name, coordinate string) (func(float64) time.Month, error) {
	parts := epoch.FindStringSubmatch(text)
	if parts == nil {
		return func(t float64) time.Month {
			switch {
			case t > 1e7 && t < 3e7: // yyyymmdd
				return time.Month(int(t) / 100 % 100)
			case strings.Contains(strings.ToLower(coordinate)+text, "month"):
				return time.Month(t)
			}
			return 0
		}, nil
	}
	var origin [5]int // year, month, day, hour, minute
	for i := range origin {
		origin[i], _ = strconv.Atoi(parts[i+2]) // an absent part is 0
	}
	year, month, day := origin[0], min(max(origin[1], 1), 12), max(origin[2], 1)
	if strings.HasPrefix(parts[1], "month") {
		return func(t float64) time.Month { return time.Month(cycle(float64(month-1)+t+1e-6, 12)) + 1 }, nil
	}
	unit, err := units.Parse(parts[1])
	if err != nil {
		return nil, err
	}
	days := func(t float64) float64 { // since the start of the origin's month
		return float64(day-1) + (unit.ToSI(t)+float64(3600*origin[3]+60*origin[4])+1)/86400
	}
	switch name {
	case "360_day":
		return func(t float64) time.Month { return time.Month(cycle(float64(month-1)+days(t)/30, 12)) + 1 }, nil
	case "noleap", "365_day":
		return func(t float64) time.Month { return inYearLike(2001, month, days(t)) }, nil
	case "all_leap", "366_day":
		return func(t float64) time.Month { return inYearLike(2000, month, days(t)) }, nil
	case "", "standard", "gregorian", "julian", "proleptic_gregorian":
		start := time.Date(year, time.Month(month), 1, 0, 0, 0, 0, time.UTC)
		start = start.AddDate(0, 0, julianLag(start, name))
		return func(t float64) time.Month {
			date := start.AddDate(0, 0, int(math.Floor(days(t))))
			return date.AddDate(0, 0, -julianLag(date, name)).Month()
		}, nil
	}
	return nil, fmt.Errorf("the calendar %q is unknown", name)
}

func cycle(x, period float64) int { return int(x - period*math.Floor(x/period)) }

// inYearLike counts days from the start of a month, in a calendar whose years are all like the given one.
func inYearLike(year, month int, days float64) time.Month {
	dayOf := func(month time.Month, day int) time.Time { return time.Date(year, month, day, 0, 0, 0, 0, time.UTC) }
	length := dayOf(time.December, 31).YearDay()
	return dayOf(time.January, 1+cycle(float64(dayOf(time.Month(month), 1).YearDay()-1)+days, float64(length))).Month()
}

// julianLag returns the days by which the calendar is behind the Gregorian. The standard one is
// Julian before 1582, which moves NCEP's dates, counted from or set in year 1, by two days.
func julianLag(date time.Time, calendar string) int {
	if calendar != "julian" && (calendar == "proleptic_gregorian" || date.Year() > 1582) {
		return 0
	}
	year := max(date.AddDate(0, -2, 0).Year(), 0)
	return year/100 - year/400 - 2
}

func sortedMonths(months []time.Month) Season {
	months = slices.Clone(months)
	slices.Sort(months)
	return slices.Compact(months)
}
