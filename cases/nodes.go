package cases

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"tradewind/internal/format/setting/unit"
)

// A node is a value as the TOML parser gives it: bool, int64, float64, string,
// time.Time, a list of nodes or a section.
type (
	node    = any
	section = map[string]node
)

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

// unquote turns text that holds only a number into that number.
func unquote(raw node) node {
	if s, ok := raw.(string); ok {
		if x, err := strconv.ParseFloat(strings.TrimSpace(s), 64); err == nil {
			return x
		}
	}
	return raw
}

func toNumber(raw node) (float64, error) {
	switch x := unquote(raw).(type) {
	case int64:
		return float64(x), nil
	case float64:
		if !math.IsNaN(x) && !math.IsInf(x, 0) {
			return x, nil
		}
	}
	return 0, wrongType("a finite number", raw)
}

// toMeasure reads a number in the unit assumed, or text such as "21.5 degC".
func toMeasure(raw node, q unit.Quantity, assumed unit.Unit) (float64, unit.Unit, error) {
	s, isText := raw.(string)
	if !isText {
		x, err := toNumber(raw)
		return x, assumed, err
	}
	digits, name, _ := strings.Cut(strings.TrimSpace(s), " ")
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, assumed, wrongType("a number, or a number, a space and a unit", s)
	}
	if name != "" {
		assumed, err = q.Find(name)
	}
	return x, assumed, err
}

// toAmount returns a measure in the default unit.
func toAmount(raw node, q unit.Quantity) (float64, error) {
	x, u, err := toMeasure(raw, q, unit.Default)
	if err != nil {
		return 0, err
	}
	return toNumber(u.Convert(x))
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

// toSeconds reads seconds, or text such as "6h", "1h30m" or "3 days".
func toSeconds(raw node) (float64, error) {
	bad := wrongType(`seconds, or a time such as "90s", "15min", "6h" or "3d"`, raw)
	s, isText := unquote(raw).(string)
	if !isText {
		if seconds, err := toNumber(raw); err == nil {
			return seconds, nil
		}
		return 0, bad
	}
	seconds, ok := unit.Seconds(s)
	if !ok {
		return 0, bad
	}
	return toNumber(seconds)
}
