package cases

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"tradewind/cases/internal/unit"
	"tradewind/sim/config"
)

// A setting is the act of giving a key its value.
type setting struct {
	key   string
	layer *source
	draft *draft
}

// A value is a setting of one type. Its errors read on from the key's name.
type value interface {
	set(raw node, from *setting) error
	format() string // as TOML that set reads back exactly
	unit() string   // the default one; empty if it has none
}

type number struct {
	p        *float64
	quantity unit.Quantity
}

func (v number) set(raw node, _ *setting) (err error) {
	*v.p, err = toAmount(raw, v.quantity)
	return err
}
func (v number) format() string { return formatNumber(*v.p) }
func (v number) unit() string   { return string(v.quantity) }

// droplets is given in cm-3 and held as a whole number in m-3.
type droplets struct{ p *float64 }

func (v droplets) set(raw node, _ *setting) error {
	n, err := toAmount(raw, unit.PerVolume)
	*v.p = math.Round(n * 1e6)
	return err
}
func (v droplets) format() string { return formatNumber(*v.p / 1e6) }
func (v droplets) unit() string   { return string(unit.PerVolume) }

type integer[T int | int64] struct{ p *T }

func (v integer[T]) set(raw node, _ *setting) error {
	if x, ok := unquote(raw).(float64); ok && x == math.Trunc(x) && math.Abs(x) < 1e15 {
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

func (v flag) set(raw node, _ *setting) error {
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

func (v text[T]) set(raw node, _ *setting) error {
	s, err := toText(raw)
	*v.p = T(s)
	return err
}
func (v text[T]) format() string { return quote(string(*v.p)) }
func (v text[T]) unit() string   { return "" }

type texts struct{ p *[]string }

func (v texts) set(raw node, _ *setting) (err error) { *v.p, err = toList(raw, toText); return err }
func (v texts) format() string                       { return formatLines(*v.p, quote) }
func (v texts) unit() string                         { return "" }

// option is one of a few words, in any letter case.
type option[T ~string] struct {
	text[T]
	choices []T
}

func choice[T ~string](p *T, choices ...T) option[T] { return option[T]{text[T]{p}, choices} }

func (v option[T]) set(raw node, _ *setting) error {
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

func (v span) set(raw node, _ *setting) error {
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

// instant is a date and time, in UTC unless it gives its own offset.
type instant struct{ p *time.Time }

func (v instant) set(raw node, _ *setting) error {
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

func (v faces) set(raw node, _ *setting) (err error) {
	g := v.grid
	if g.Faces, err = toList(raw, toNumber); len(g.Faces) > 0 {
		g.Nz, g.Dz, g.Stretch = len(g.Faces)-1, 0, 1
	}
	return err
}
func (v faces) format() string { return formatList(v.grid.Faces, formatNumber) }
func (v faces) unit() string   { return "m" }

type ranges struct{ p *[]config.Range }

func (v ranges) set(raw node, _ *setting) (err error) { *v.p, err = toList(raw, toRange); return err }
func (v ranges) unit() string                         { return "" }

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
