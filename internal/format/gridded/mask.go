package gridded

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A code is a value of a mask, or a bit of it, with its meaning.
type code struct {
	value   float64
	meaning string
}

var (
	codeFirst = regexp.MustCompile(`(\d+) *(?:=|:| for | is ) *([a-z][a-z _-]*)`) // "0=ocean, 1=land"
	codeLast  = regexp.MustCompile(`([a-z][a-z _-]*?) *[=:] *(\d+)`)              // "sea: 0, land: 1"
	water     = regexp.MustCompile(`sea|ocean|water`)
	notSea    = regexp.MustCompile(`land|ice|lake|river|coast`)
)

func (c code) isSea() bool { return water.MatchString(c.meaning) && !notSea.MatchString(c.meaning) }

// codes returns what a mask says of its values: as CF's flags, or in the words of any attribute.
func (v variable) codes() (codes []code, bits bool) {
	meanings := strings.Fields(strings.ToLower(v.Attrs.Text("flag_meanings")))
	for _, name := range []string{"flag_values", "flag_masks"} {
		if flags, _ := v.Attrs.Get(name); len(flags.Values) == len(meanings) && len(meanings) > 0 {
			for i, value := range flags.Values {
				codes = append(codes, code{value, meanings[i]})
			}
			return codes, name == "flag_masks"
		}
	}
	for _, a := range v.Attrs {
		var readings [2][]code
		for i, pattern := range []*regexp.Regexp{codeFirst, codeLast} {
			for _, m := range pattern.FindAllStringSubmatch(strings.ToLower(a.Text), -1) {
				value, _ := strconv.ParseFloat(m[1+i], 64) // the pattern admits only digits
				readings[i] = append(readings[i], code{value, m[2-i]})
			}
		}
		if codes = readings[0]; len(readings[1]) > len(codes) {
			codes = readings[1]
		}
		if len(codes) > 1 && slices.ContainsFunc(codes, code.isSea) {
			return codes, false
		}
	}
	return nil, false
}

// isCodedMask knows a mask of any name by its codes. The name alone does not tell whether 1 is land or sea.
func (v variable) isCodedMask() bool {
	codes, _ := v.codes()
	return v.isMap() && slices.ContainsFunc(codes, code.isSea) &&
		slices.ContainsFunc(codes, func(c code) bool { return strings.Contains(c.meaning, "land") })
}

// toLandFraction turns a mask into the share of each cell that is not open sea. The note says what it assumed.
func (v variable) toLandFraction(field []float64) (note string, err error) {
	lowest, highest, whole := math.Inf(1), math.Inf(-1), true
	for _, x := range field {
		if !math.IsNaN(x) {
			lowest, highest, whole = min(lowest, x), max(highest, x), whole && x == math.Round(x)
		}
	}
	full := 1.0
	if unit := strings.ToLower(v.Units()); unit == "%" || unit == "percent" || highest > 50 && highest < 100.5 {
		full = 100
	}
	ofSea := strings.HasPrefix(v.Attrs.Text("standard_name"), "sea_")
	codes, bits := v.codes()
	land := func(x float64) float64 { return x / full }
	switch {
	case whole && full == 1 && slices.ContainsFunc(codes, code.isSea):
		land = func(x float64) float64 { return landByCode(x, codes, bits) }
	case lowest > -0.01*full && highest < 1.01*full:
		if ofSea || slices.ContainsFunc(codes, func(c code) bool { return c.isSea() && c.value == full }) {
			land = func(x float64) float64 { return 1 - x/full }
		}
	case whole && lowest == 0 && highest < 20 && !ofSea:
		land = func(x float64) float64 { return min(x, 1) }
		note = fmt.Sprintf("%s: %s does not say what its codes mean, so 0 is taken as sea and 1 to %g as land", v.file.Path, v.Name, highest)
	default:
		return "", v.errorf("its values, %.6g to %.6g, are no share of land; give codes their flag_values and flag_meanings", lowest, highest)
	}
	for p, x := range field {
		if !math.IsNaN(x) {
			field[p] = land(x)
		}
	}
	return note, nil
}

func landByCode(x float64, codes []code, bits bool) float64 {
	sea, other := false, false
	for _, c := range codes {
		if x == c.value || bits && int(x)&int(c.value) != 0 {
			sea, other = sea || c.isSea(), other || !c.isSea()
		}
	}
	if sea && !other {
		return 0
	}
	return 1
}
