package dates

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

var offset = regexp.MustCompile(`^(?:UTC?|GMT|Z)? ?([-+]?) ?(\d\d?)(?::?([0-5]\d))? ?H?$`)

// zoneHours are the abbreviations that have one meaning. CST, IST, BST and AST have several.
var zoneHours = map[string]int{
	"UTC": 0, "UT": 0, "GMT": 0, "Z": 0, "ZULU": 0, "WET": 0, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3,
	"AWST": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "AKDT": -8, "AKST": -9, "HST": -10,
}

// Zone reads a time zone: "UTC", "UTC-5", "+05:30", "-0600", "EST" or "America/Lima".
func Zone(text string) (*time.Location, error) {
	text = strings.TrimSpace(text)
	upper := strings.ToUpper(strings.ReplaceAll(text, "−", "-"))
	if hours, ok := zoneHours[upper]; ok {
		return time.FixedZone(upper, 3600*hours), nil
	}
	if m := offset.FindStringSubmatch(upper); m != nil && (m[1] != "" || upper[0] <= '9') {
		if seconds := 3600*whole(m[2]) + 60*whole(m[3]); seconds <= 14*3600 {
			if m[1] == "-" {
				seconds = -seconds
			}
			return time.FixedZone(upper, seconds), nil
		}
	}
	if strings.Contains(text, "/") {
		if zone, err := time.LoadLocation(text); err == nil {
			return zone, nil
		}
	}
	return nil, fmt.Errorf("%q is not a time zone with a known offset, such as UTC-5", text)
}

// whole reads digits that a pattern has matched. An absent part is 0.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
