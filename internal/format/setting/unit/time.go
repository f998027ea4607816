package unit

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	timeTerm  = regexp.MustCompile(`^\s*(\d+\.?\d*|\.\d+)\s*([a-z]*)`)
	timeUnits = map[string]float64{
		"ms": 1e-3, "s": 1, "sec": 1, "second": 1, "seconds": 1, "m": 60, "min": 60, "minute": 60, "minutes": 60,
		"h": Hour, "hr": Hour, "hour": Hour, "hours": Hour, "d": Day, "day": Day, "days": Day,
	}
)

// Seconds reads a length of time with its units, such as "6h", "1h30m" or "3 days". An overflow gives Inf.
func Seconds(text string) (total float64, ok bool) {
	for s := strings.ToLower(strings.TrimSpace(text)); ; {
		term := timeTerm.FindStringSubmatch(s)
		if term == nil || timeUnits[term[2]] == 0 {
			return 0, false
		}
		x, _ := strconv.ParseFloat(term[1], 64)
		total += float64(x * timeUnits[term[2]])
		if s = s[len(term[0]):]; s == "" {
			return total, true
		}
	}
}
