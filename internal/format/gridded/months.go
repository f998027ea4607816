package gridded

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/format/dates"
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

// covers reports whether all the months of p are in the season.
func (s Season) covers(p dates.Period) bool {
	for i := range p.Months {
		if !slices.Contains(s, p.Month(i)) {
			return false
		}
	}
	return true
}

// listPeriods names each of the periods once.
func listPeriods(periods []dates.Period) string {
	periods = slices.Clone(periods)
	slices.SortFunc(periods, func(a, b dates.Period) int { return cmp.Or(cmp.Compare(a.First, b.First), a.Months-b.Months) })
	var names []string
	for _, p := range slices.Compact(periods) {
		name := p.First.String()[:3]
		if p.Months > 1 {
			name = fmt.Sprintf("the mean of %s to %.3s", name, p.Month(p.Months-1))
		}
		names = append(names, name)
	}
	return strings.Join(names, " ")
}
