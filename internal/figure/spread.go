package figure

import (
	"slices"

	"tradewind/internal/numeric"
)

// tintOpacity lets overlapping bands show through each other.
const tintOpacity = 0.22

// bounds returns the two ends of the band or error bar at point i, in the units of the axes.
func (l Line) bounds(i int) (low, high point, known bool) {
	if i >= len(l.Low) {
		return low, high, false
	}
	low, high = point{l.X[i], l.Low[i]}, point{l.X[i], l.High[i]}
	if l.Upright {
		low, high = point{l.Low[i], l.Y[i]}, point{l.High[i], l.Y[i]}
	}
	return low, high, numeric.Finite(l.X[i] + l.Y[i] + l.Low[i] + l.High[i])
}

// drawBand shades between a curve's bounds, wherever it has them.
func (p placed) drawBand(s surface, l Line) {
	stroke, _ := l.pen()
	var lows, highs []point
	for i := range len(l.X) + 1 {
		if low, high, known := l.bounds(i); known {
			lows, highs = append(lows, p.at(low.x, low.y)), append(highs, p.at(high.x, high.y))
			continue
		}
		slices.Reverse(highs)
		if polygon := p.frame.clipPolygon(append(lows, highs...)); len(polygon) > 2 {
			s.tint(polygon, stroke.colour)
		}
		lows, highs = nil, nil
	}
}

// drawBars draws an error bar through each point that has bounds.
func (p placed) drawBars(s surface, l Line) {
	stroke, _ := l.pen()
	stroke.width, stroke.dashes = 0.7, nil
	serif := point{2, 0}
	if l.Upright {
		serif = point{0, 2}
	}
	for i := range l.X {
		low, high, known := l.bounds(i)
		if !known {
			continue
		}
		ends := []point{p.at(low.x, low.y), p.at(high.x, high.y)}
		for _, piece := range p.frame.clip(ends) {
			s.stroke(piece, stroke)
		}
		for _, end := range ends {
			if p.frame.holds(end) {
				s.stroke([]point{{end.x - serif.x, end.y - serif.y}, {end.x + serif.x, end.y + serif.y}}, stroke)
			}
		}
	}
}
