package figure

import (
	"math"
	"strconv"
	"strings"
	"time"

	"tradewind/internal/numeric"
)

// Axis is a scale with its label.
type Axis struct {
	Label    string  // with the units
	Min, Max float64 // from the data if they are equal
	Kind     Kind
	Names    []string // if there are any, they mark 0, 1, 2... in place of numbers
}

// Kind says how an axis is marked.
type Kind int

// The kinds of axis.
const (
	Numbers Kind = iota
	Hours
	Latitudes
	Longitudes
	Bearings    // degrees, shown from 0 to 360
	Months      // 1 is January
	Logarithmic // for lines; a value that is not positive is a gap
)

// A scale is an axis fitted to its data and its length.
type scale struct {
	Axis
	ticks  []float64
	labels []string
}

// fraction returns how far along the axis x lies.
func (s scale) fraction(x float64) float64 { return (x - s.Min) / (s.Max - s.Min) }

func (s scale) holdsZero() bool {
	return s.Min < 0 && s.Max > 0 && s.Kind != Logarithmic && s.Names == nil
}

// fit leaves a margin around the data, as a share of their range. A far power of ten goes in the label.
func (a Axis) fit(data extent, margin float64, ticks int) scale {
	if len(a.Names) > 0 {
		return a.named()
	}
	if a.Min == a.Max {
		lo, hi := data.opened()
		a.Min, a.Max = lo-margin*(hi-lo), hi+margin*(hi-lo)
	}
	s := scale{Axis: a}
	ticks = max(ticks, 3)
	if a.Kind == Logarithmic {
		s.markPowers(ticks)
		return s
	}
	step, unit := a.step((a.Max-a.Min)/float64(ticks)), 1.0
	for ; math.Floor(a.Max/step+1e-6) <= math.Ceil(a.Min/step-1e-6) && ticks < 10; ticks++ { // one mark gives no scale
		step = a.step((a.Max - a.Min) / float64(ticks+1))
	}
	if size := max(math.Abs(a.Min), math.Abs(a.Max)); a.Kind == Numbers && (size < 0.01 || size >= 1e6) {
		power := math.Floor(math.Log10(size))
		unit, s.Label = math.Pow(10, power), strings.TrimSpace("10^{"+number(power, 1)+"} "+a.Label)
	}
	for i := math.Ceil(a.Min/step - 1e-6); i <= a.Max/step+1e-6 && len(s.ticks) < 50; i++ {
		s.ticks, s.labels = append(s.ticks, i*step), append(s.labels, a.format(i*step/unit, step/unit))
	}
	return s
}

func (a Axis) named() scale {
	a.Min, a.Max = -0.5, float64(len(a.Names))-0.5
	s := scale{Axis: a, labels: a.Names}
	for i := range a.Names {
		s.ticks = append(s.ticks, float64(i))
	}
	return s
}

func (a Axis) step(least float64) float64 {
	var steps []float64
	switch {
	case a.Kind == Hours && least > 2:
		steps = []float64{3, 6, 12, 24, 48}
	case (a.Kind == Latitudes || a.Kind == Longitudes || a.Kind == Bearings) && least > 10:
		steps = []float64{15, 30, 60, 90}
	case a.Kind == Months:
		steps = []float64{1, 2, 3}
	}
	for _, step := range steps {
		if step >= least {
			return step
		}
	}
	return roundStep(least)
}

// roundStep returns the first of 1, 2, 5, 10... times a power of ten that is no less than least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, m := range []float64{1, 2, 5} {
		if m*power >= least*(1-1e-9) {
			return m * power
		}
	}
	return 10 * power
}

func (a Axis) format(x, step float64) string {
	degrees := func(x float64, negative, positive string) string {
		switch {
		case math.Abs(x) < step/2 || math.Abs(x) == 180:
			return number(math.Abs(x), step) + "°"
		case x < 0:
			return number(-x, step) + "°" + negative
		}
		return number(x, step) + "°" + positive
	}
	switch a.Kind {
	case Latitudes:
		return degrees(x, "S", "N")
	case Longitudes:
		return degrees(math.Remainder(x, 360), "W", "E")
	case Bearings:
		return number(x-360*math.Floor(x/360+1e-9), step)
	case Months:
		return time.Month((int(math.Round(x))+11)%12 + 1).String()[:3]
	}
	return number(x, step)
}

// number writes a multiple of step with no more digits than it needs.
func number(x, step float64) string {
	if math.Abs(x) < step/2 {
		return "0"
	}
	power := int(math.Floor(math.Log10(step) + 1e-9))
	text := strconv.FormatFloat(x, 'f', max(-power, 0), 64)
	return strings.ReplaceAll(text, "-", "−")
}

// An extent is the range of some finite values.
type extent struct {
	lo, hi float64
	seen   bool
}

func (e *extent) add(values ...float64) {
	for _, x := range values {
		switch {
		case !numeric.Finite(x):
		case e.seen:
			e.lo, e.hi = min(e.lo, x), max(e.hi, x)
		default:
			*e = extent{x, x, true}
		}
	}
}

// opened returns the range, widened if the values are constant to rounding.
func (e extent) opened() (lo, hi float64) {
	size := max(math.Abs(e.lo), math.Abs(e.hi))
	switch {
	case size < 1e-100:
		return -1, 1
	case e.hi-e.lo < 1e-6*size:
		return e.lo - 0.05*size, e.hi + 0.05*size
	}
	return e.lo, e.hi
}
