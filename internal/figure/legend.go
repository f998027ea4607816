package figure

import "slices"

// A legend is rows of keys, each at an offset from the row's start.
type legend struct {
	keys  []key
	rows  int
	width float64
}

type key struct {
	Line
	x   float64
	row int
}

// labelled returns the first line of each label that has something to show.
func labelled(panels ...Panel) (lines []Line) {
	for _, p := range panels {
		for _, l := range p.Lines {
			same := func(m Line) bool { return m.Label == l.Label && m.Style == l.Style }
			if l.Label != "" && !l.empty() && !slices.ContainsFunc(lines, same) {
				lines = append(lines, l)
			}
		}
	}
	return lines
}

// stylesAgree reports whether each style means one thing in all the panels.
func stylesAgree(panels []Panel) bool {
	keys := labelled(panels...)
	for _, p := range panels {
		for _, l := range p.Lines {
			if slices.ContainsFunc(keys, func(k Line) bool { return (k.Style == l.Style) != (k.Label == l.Label) }) {
				return false
			}
		}
	}
	return true
}

func newLegend(room float64, panels ...Panel) (g legend) {
	var x float64
	for _, l := range labelled(panels...) {
		l.Label = shortened(l.Label, smallText, room-keyLength-3)
		width := keyLength + 3 + textWidth(l.Label, smallText)
		if g.rows == 0 || x+width > room {
			g.rows, x = g.rows+1, 0
		}
		g.keys, g.width = append(g.keys, key{l, x, g.rows}), max(g.width, x+width)
		x += width + 8
	}
	return g
}

func (g legend) height() float64 { return legendRow * float64(g.rows) }

func (g legend) draw(s surface, topLeft point) {
	for _, k := range g.keys {
		x, y := topLeft.x+k.x, topLeft.y-legendRow*(float64(k.row)-0.5)
		p, marker := k.pen()
		if !k.Points {
			s.stroke([]point{{x, y}, {x + keyLength, y}}, p)
		}
		if marker > 0 {
			s.fill(outline(marker, point{x + keyLength/2, y}, markerRadius), p.colour)
		}
		write(s, k.Label, point{x + keyLength + 3, y - 2.4}, smallText, left)
	}
}
