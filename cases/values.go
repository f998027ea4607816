package cases

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"tradewind/sim/config"
)

// A node is a value as the TOML parser gives it: bool, int64, float64, string,
// time.Time, a list of nodes or a section.
type (
	node    = any
	section = map[string]node
)

// A value is a setting of one type. Its errors read on from the key's name.
type value interface {
	set(raw node, from *source) error
	format() string // as TOML that set reads back exactly
	unit() string   // the default one; empty if it has none
}

func wrongType(want string, raw node) error {
	switch raw := raw.(type) {
	case string:
		return fmt.Errorf("must be %s, not %q", want, raw)
	case section:
		return fmt.Errorf("must be %s, not a table", want)
	case []node, []section:
		return fmt.Errorf("must be %s, not a list", want)
	}
	return fmt.Errorf("must be %s, not %v", want, raw)
}

func toNumber(raw node) (float64, error) {
	switch x := raw.(type) {
	case int64:
		return float64(x), nil
	case float64:
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			return x, nil
		}
	}
	return 0, wrongType("a finite number", raw)
}

// toList reads each item of a list. An empty list gives nil.
func toList[T any](raw node, read func(node) (T, error)) ([]T, error) {
	items, ok := raw.([]node)
	if sections, are := raw.([]section); are {
		for _, s := range sections {
			items = append(items, s)
		}
	} else if !ok {
		return nil, wrongType("a list", raw)
	}
	var list []T
	for _, item := range items {
		x, err := read(item)
		if err != nil {
			return nil, err
		}
		list = append(list, x)
	}
	return list, nil
}

func toText(raw node) (string, error) {
	s, ok := raw.(string)
	if !ok {
		return "", wrongType("text in quotes", raw)
	}
	return s, nil
}

func formatNumber(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e15 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

func formatList[T any](items []T, format func(T) string) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = format(item)
	}
	return "[" + strings.Join(words, ", ") + "]"
}

// formatLines writes a list with one item a line.
func formatLines[T any](items []T, format func(T) string) string {
	if len(items) == 0 {
		return "[]"
	}
	var out strings.Builder
	for _, item := range items {
		out.WriteString("  " + format(item) + ",\n")
	}
	return "[\n" + out.String() + "]"
}

// quote writes a TOML string, whose escapes are fewer than Go's.
func quote(s string) string {
	var out strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out.WriteString(`\` + string(r))
		case unicode.IsControl(r):
			fmt.Fprintf(&out, `\u%04X`, r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

type number struct {
	p *float64
	quantity
}

func (v number) set(raw node, _ *source) (err error) { *v.p, err = v.read(raw); return err }
func (v number) format() string                      { return formatNumber(*v.p) }
func (v number) unit() string                        { return v.units[0].name }

// droplets is given in cm-3 and held as a whole number in m-3.
type droplets struct{ p *float64 }

func (v droplets) set(raw node, _ *source) error {
	n, err := perVolume.read(raw)
	*v.p = math.Round(n * 1e6)
	return err
}
func (v droplets) format() string { return formatNumber(*v.p / 1e6) }
func (v droplets) unit() string   { return perVolume.units[0].name }

type integer[T int | int64] struct{ p *T }

func (v integer[T]) set(raw node, _ *source) error {
	if x, ok := raw.(float64); ok && x == math.Trunc(x) && math.Abs(x) < 1e15 {
		raw = int64(x)
	}
	n, ok := raw.(int64)
	if !ok {
		return wrongType("a whole number", raw)
	}
	*v.p = T(n)
	return nil
}
func (v integer[T]) format() string { return strconv.FormatInt(int64(*v.p), 10) }
func (v integer[T]) unit() string   { return "" }

type flag struct{ p *bool }

func (v flag) set(raw node, _ *source) error {
	if s, ok := raw.(string); ok && (strings.EqualFold(s, "true") || strings.EqualFold(s, "false")) {
		raw = strings.EqualFold(s, "true")
	}
	on, ok := raw.(bool)
	if !ok {
		return wrongType("true or false", raw)
	}
	*v.p = on
	return nil
}
func (v flag) format() string { return strconv.FormatBool(*v.p) }
func (v flag) unit() string   { return "" }

type text[T ~string] struct{ p *T }

func (v text[T]) set(raw node, _ *source) error {
	s, err := toText(raw)
	*v.p = T(s)
	return err
}
func (v text[T]) format() string { return quote(string(*v.p)) }
func (v text[T]) unit() string   { return "" }

type texts struct{ p *[]string }

func (v texts) set(raw node, _ *source) (err error) { *v.p, err = toList(raw, toText); return err }
func (v texts) format() string                      { return formatLines(*v.p, quote) }
func (v texts) unit() string                        { return "" }

// option is one of a few words, in any letter case.
type option[T ~string] struct {
	text[T]
	choices []T
}

func choice[T ~string](p *T, choices ...T) option[T] { return option[T]{text[T]{p}, choices} }

func (v option[T]) set(raw node, _ *source) error {
	s, _ := raw.(string)
	for _, c := range v.choices {
		if strings.EqualFold(s, string(c)) {
			*v.p = c
			return nil
		}
	}
	return wrongType("one of "+formatList(v.choices, func(c T) string { return quote(string(c)) }), raw)
}

type span struct{ p *time.Duration }

func (v span) set(raw node, _ *source) error {
	seconds, err := toSeconds(raw)
	if err == nil && math.Abs(seconds) > 4e9 {
		err = fmt.Errorf("is %g s, over a century", seconds)
	}
	// Whole microseconds survive the trip through a float64 of seconds.
	*v.p = time.Duration(math.Round(seconds*1e6)) * time.Microsecond
	return err
}
func (v span) format() string { return formatNumber(v.p.Seconds()) }
func (v span) unit() string   { return "s" }

var (
	timeTerm  = regexp.MustCompile(`^\s*(\d+\.?\d*|\.\d+)\s*([a-z]*)`)
	timeUnits = map[string]float64{
		"ms": 1e-3, "s": 1, "sec": 1, "second": 1, "seconds": 1, "m": 60, "min": 60, "minute": 60, "minutes": 60,
		"h": hour, "hr": hour, "hour": hour, "hours": hour, "d": day, "day": day, "days": day,
	}
)

// toSeconds reads seconds, or text such as "6h", "1h30m" or "3 days".
func toSeconds(raw node) (float64, error) {
	bad := wrongType(`seconds, or a time such as "90s", "15min", "6h" or "3d"`, raw)
	s, isText := raw.(string)
	if !isText {
		if seconds, err := toNumber(raw); err == nil {
			return seconds, nil
		}
		return 0, bad
	}
	s = strings.ToLower(strings.TrimSpace(s))
	if seconds, err := strconv.ParseFloat(s, 64); err == nil {
		return toNumber(seconds)
	}
	for total := 0.0; ; {
		term := timeTerm.FindStringSubmatch(s)
		if term == nil || timeUnits[term[2]] == 0 {
			return 0, bad
		}
		x, _ := strconv.ParseFloat(term[1], 64) // an overflow gives Inf, which toNumber refuses
		total += float64(x * timeUnits[term[2]])
		if s = s[len(term[0]):]; s == "" {
			return toNumber(total)
		}
	}
}

// instant is a date and time, in UTC unless it gives its own offset.
type instant struct{ p *time.Time }

func (v instant) set(raw node, _ *source) error {
	if s, ok := raw.(string); ok {
		raw = parseValue(s)
	}
	t, ok := raw.(time.Time)
	if !ok || t.Year() == 0 {
		return wrongType("a date and time such as 2001-10-01T06:20:00Z", raw)
	}
	// The parser puts a time without an offset in this machine's zone.
	if strings.HasSuffix(t.Location().String(), "-local") {
		_, offset := t.Zone()
		t = t.Add(time.Duration(offset) * time.Second)
	}
	*v.p = t.UTC()
	return nil
}
func (v instant) format() string { return v.p.UTC().Format(time.RFC3339Nano) }
func (v instant) unit() string   { return "" }

// faces lists the levels, and so replaces the keys that would compute them.
type faces struct{ grid *config.Grid }

func (v faces) set(raw node, _ *source) (err error) {
	g := v.grid
	if g.Faces, err = toList(raw, toNumber); len(g.Faces) > 0 {
		g.Nz, g.Dz, g.Stretch = len(g.Faces)-1, 0, 1
	}
	return err
}
func (v faces) format() string { return formatList(v.grid.Faces, formatNumber) }
func (v faces) unit() string   { return "m" }

type ranges struct{ p *[]config.Range }

func (v ranges) set(raw node, _ *source) (err error) { *v.p, err = toList(raw, toRange); return err }
func (v ranges) unit() string                        { return "" }

func (v ranges) format() string {
	return formatLines(*v.p, func(r config.Range) string {
		axis, ends := "latitude", r.Latitude
		if len(r.Time) > 0 {
			axis, ends = "time", r.Time
		}
		return fmt.Sprintf("{name = %s, %s = %s}", quote(r.Name), axis, formatList(ends, formatNumber))
	})
}

func toRange(raw node) (r config.Range, err error) {
	s, ok := raw.(section)
	if !ok {
		return r, wrongType(`a list of tables such as {name = "south", latitude = [-8, -5]}`, raw)
	}
	err = cmp.Or(
		onlyParts(s, "name", "latitude", "time"),
		part(s, "name", &r.Name, toText),
		part(s, "latitude", &r.Latitude, numbers),
		part(s, "time", &r.Time, timesOf),
	)
	return r, err
}

func numbers(raw node) ([]float64, error) { return toList(raw, toNumber) }
func timesOf(raw node) ([]float64, error) { return toList(raw, toSeconds) }
