package figure

import "math"

const markerRadius = 1.9

func (p placed) draw(s surface) {
	f := p.frame
	if p.Field != nil {
		s.image(p.Field.paint(p.bands, p.x, p.y, int(f.width()*pixelsPerPoint), int(f.height()*pixelsPerPoint)), f)
		p.bands.drawBar(s, f, p.Field.Label)
	} else {
		p.drawZeros(s)
	}
	for _, l := range p.Lines {
		if l.Points {
			p.drawBars(s, l)
		} else {
			p.drawBand(s, l)
		}
	}
	for i := len(p.Lines) - 1; i >= 0; i-- { // the first on top
		p.drawLine(s, p.Lines[i])
	}
	p.drawArrows(s)
	if p.Empty() {
		write(s, "no data", point{f.x0 + f.width()/2, f.y0 + f.height()/2}, normalText, centre)
	}
	p.drawAxes(s)
	p.legend.draw(s, point{f.x0, f.y1 + p.legend.height() + 1})
	title := p.letter + shortened(p.Title, titleText, f.width()+p.roomAfter()-textWidth(p.letter, titleText))
	write(s, title, point{f.x0, f.y1 + p.legend.height() + 4}, titleText, left)
}

func (p placed) at(x, y float64) point {
	return point{mix(p.frame.x0, p.frame.x1, p.x.fraction(x)), mix(p.frame.y0, p.frame.y1, p.y.fraction(y))}
}

func (p placed) drawZeros(s surface) {
	faint := pen{colour: grey, width: 0.5}
	if p.y.holdsZero() {
		s.stroke([]point{p.at(p.x.Min, 0), p.at(p.x.Max, 0)}, faint)
	}
	if p.x.holdsZero() {
		s.stroke([]point{p.at(0, p.y.Min), p.at(0, p.y.Max)}, faint)
	}
}

func (p placed) drawAxes(s surface) {
	const tick = 2.5
	f := p.frame
	s.stroke([]point{{f.x0, f.y0}, {f.x1, f.y0}, {f.x1, f.y1}, {f.x0, f.y1}, {f.x0, f.y0}, {f.x1, f.y0}}, framePen)
	for i, value := range p.x.ticks {
		x := p.at(value, 0).x
		s.stroke([]point{{x, f.y0}, {x, f.y0 - tick}}, framePen)
		write(s, p.x.labels[i], point{x, f.y0 - 10}, smallText, centre)
	}
	for i, value := range p.y.ticks {
		y := p.at(0, value).y
		s.stroke([]point{{f.x0, y}, {f.x0 - tick, y}}, framePen)
		write(s, p.y.labels[i], point{f.x0 - 4, y - 2.5}, smallText, right)
	}
	write(s, p.x.Label, point{f.x0 + f.width()/2, f.y0 - 10 - labelRoom}, normalText, centre)
	writeUp(s, p.y.Label, point{f.x0 - 9 - widest(p.y.labels, smallText), f.y0 + f.height()/2}, normalText)
}

func (l Line) pen() (p pen, marker int) {
	if p, marker = styled(l.Style); l.Points {
		marker = 1 + l.Style
	}
	return p, marker
}

func (p placed) drawLine(s surface, l Line) {
	points := make([]point, len(l.X))
	for i := range points {
		points[i] = p.at(l.X[i], l.Y[i])
	}
	stroke, marker := l.pen()
	if l.Points {
		radius := min(markerRadius, max(25/math.Sqrt(float64(len(points))), 0.5)) // small in a crowd
		for _, at := range points {
			if p.frame.holds(at) {
				s.fill(outline(marker, at, radius), stroke.colour)
			}
		}
		return
	}
	if p.Field != nil {
		stroke.width = 0.7
	}
	for _, piece := range p.frame.clip(points) {
		if len(piece) == 1 {
			s.fill(outline(max(marker, 1), piece[0], 1), stroke.colour)
			continue
		}
		if p.Field != nil {
			s.stroke(piece, pen{colour: white, width: 1.4})
		}
		s.stroke(piece, stroke)
	}
	if marker > 0 {
		stride := max(len(points)/9, 1)
		for i := stride * (1 + 2*l.Style%5) / 6; i < len(points); i += stride { // staggered, so that lines which coincide show
			if p.frame.holds(points[i]) {
				s.fill(outline(marker, points[i], markerRadius), stroke.colour)
			}
		}
	}
}

// drawArrows also draws a key to their scale, in m/s, above the frame.
func (p placed) drawArrows(s surface) {
	const longest, unit = 13, 5 // points; the key's length, in the vectors' units
	var lengths extent
	for _, a := range p.Arrows {
		lengths.add(math.Hypot(a.U, a.V))
	}
	if lengths.hi == 0 {
		return
	}
	scale := longest / max(math.Ceil(lengths.hi/unit)*unit, 2*unit)
	for _, a := range p.Arrows {
		at, dx, dy := p.at(a.X, a.Y), scale*a.U/2, scale*a.V/2
		if from, to := (point{at.x - dx, at.y - dy}), (point{at.x + dx, at.y + dy}); p.frame.holds(from) && p.frame.holds(to) {
			drawArrow(s, from, to)
		}
	}
	end := point{p.frame.x1 - textWidth("5 m/s", smallText) - 2, p.frame.y1 + 6}
	drawArrow(s, point{end.x - unit*scale, end.y}, end)
	write(s, "5 m/s", point{p.frame.x1, end.y - 2}, smallText, right)
}

func drawArrow(s surface, from, to point) {
	length := math.Hypot(to.x-from.x, to.y-from.y)
	if length == 0 {
		return
	}
	head := min(2.4, 0.6*length) / length
	dx, dy := head*(to.x-from.x), head*(to.y-from.y)
	s.stroke([]point{from, {to.x - dx, to.y - dy}}, pen{colour: black, width: 0.45})
	s.fill([]point{to, {to.x - dx - 0.4*dy, to.y - dy + 0.4*dx}, {to.x - dx + 0.4*dy, to.y - dy - 0.4*dx}}, black)
}
