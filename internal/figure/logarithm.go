package figure

import (
	"math"
	"slices"
)

// inLogarithms returns the panel with its lines' values replaced by their logarithms, on the axes of that kind.
func (p Panel) inLogarithms() Panel {
	convert := func(a Axis, values []float64) []float64 {
		if a.Kind != Logarithmic {
			return values
		}
		values = slices.Clone(values)
		for i, x := range values {
			values[i] = math.Log10(x) // not finite, and so a gap, unless x is positive
		}
		return values
	}
	p.Lines = slices.Clone(p.Lines)
	for i := range p.Lines {
		l, along := &p.Lines[i], p.Y
		if l.Upright {
			along = p.X
		}
		l.X, l.Y, l.Low, l.High = convert(p.X, l.X), convert(p.Y, l.Y), convert(along, l.Low), convert(along, l.High)
	}
	for _, a := range []*Axis{&p.X, &p.Y} {
		if a.Min != a.Max {
			ends := convert(*a, []float64{a.Min, a.Max})
			a.Min, a.Max = ends[0], ends[1]
		}
	}
	return p
}

// markPowers marks an axis of logarithms at powers of ten, and at their doubles and fivefolds if there is room.
func (s *scale) markPowers(ticks int) {
	factors, stride := []float64{1}, math.Ceil((s.Max-s.Min)/float64(ticks))
	if 3*(s.Max-s.Min) <= float64(ticks+1) || math.Floor(s.Max) <= math.Ceil(s.Min) { // one mark gives no scale
		factors = []float64{1, 2, 5}
	}
	for power := stride * math.Floor(s.Min/stride); power <= s.Max; power += stride {
		for _, factor := range factors {
			at, unit := power+math.Log10(factor), math.Pow(10, power)
			label := number(factor*unit, unit)
			if s.Min < -3 || s.Max > 5 {
				if label = "10^{" + number(power, 1) + "}"; factor > 1 {
					label = number(factor, 1) + "×" + label
				}
			}
			if s.Min-1e-9 <= at && at <= s.Max+1e-9 {
				s.ticks, s.labels = append(s.ticks, at), append(s.labels, label)
			}
		}
	}
}
