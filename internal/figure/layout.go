package figure

import (
	"cmp"
	"slices"

	"tradewind/internal/numeric"
)

// Room around the frames, in points.
const (
	edge      = 4
	gutter    = 10
	titleRoom = 14
	tickRoom  = 14
	labelRoom = 11
	legendRow = 10.5
	keyLength = 22
)

// A layout is a figure with everything in its place.
type layout struct {
	width, height float64
	legend        legend // for all the panels, if their styles agree
	panels        []placed
}

// placed is a panel with its scales and its frame.
type placed struct {
	Panel
	x, y   scale
	bands  bands
	legend legend
	frame  box
	letter string
}

func (f Figure) layout() layout {
	columns, height := max(f.Columns, 1), cmp.Or(f.Height, 100)
	l := layout{width: cmp.Or(f.Width, Page), panels: make([]placed, len(f.Panels))}
	for i, p := range f.Panels {
		l.panels[i] = fitVertically(p.inLogarithms(), height)
	}
	l.dropHeightLabels(columns)
	l.placeColumns(columns)
	for i := columns; i < len(l.panels); i++ { // only the lowest of those that share a label keeps it
		if over := &l.panels[i-columns]; over.x.Label == l.panels[i].x.Label {
			over.x.Label = ""
		}
	}
	shared := stylesAgree(f.Panels)
	if shared {
		l.legend = newLegend(l.width-2*edge, f.Panels...)
	}
	top := -edge - l.legend.height() // measured from the top, until the height is known
	for row := range slices.Chunk(l.panels, columns) {
		var above, below float64
		for i := range row {
			p := &row[i]
			if !shared {
				p.legend = newLegend(p.frame.width(), p.Panel)
			}
			above, below = max(above, p.legend.height()), max(below, p.roomBelow())
		}
		for i := range row {
			row[i].frame.y1 = top - titleRoom - above
			row[i].frame.y0 = row[i].frame.y1 - height
		}
		top -= titleRoom + above + height + below
	}
	l.height = edge - top
	l.finish()
	return l
}

func fitVertically(p Panel, height float64) placed {
	q := placed{Panel: p, frame: box{y1: height}}
	_, y := p.extents()
	margin := 0.06
	if p.Field != nil {
		q.bands, margin = p.Field.bands(), 0
	}
	q.y = p.Y.fit(y, margin, int(height/15))
	return q
}

// extents returns the range of the data that lie within the limits which the axes set.
func (p Panel) extents() (x, y extent) {
	switch f := p.Field; {
	case f != nil && f.Cells:
		return cellEdges(f.X), cellEdges(f.Y)
	case f != nil:
		x.add(f.X...)
		y.add(f.Y...)
		return x, y
	}
	shows := func(a Axis, value float64) bool {
		return numeric.Finite(value) && (a.Min == a.Max || a.Min <= value && value <= a.Max)
	}
	for _, line := range p.Lines {
		for i := range line.X {
			if shows(p.X, line.X[i]) && shows(p.Y, line.Y[i]) {
				x.add(line.X[i])
				y.add(line.Y[i])
				if low, high, known := line.bounds(i); known {
					x.add(low.x, high.x)
					y.add(low.y, high.y)
				}
			}
		}
	}
	return x, y
}

// dropHeightLabels leaves the label only on the leftmost of the panels that share a vertical axis.
func (l *layout) dropHeightLabels(columns int) {
	for i := range l.panels {
		p := &l.panels[i]
		if i%columns == 0 {
			continue
		}
		switch before := l.panels[i-1].Y; {
		case len(p.Y.Names) > 0 && slices.Equal(before.Names, p.Y.Names):
			p.y.labels = make([]string, len(p.Y.Names))
		case before.Label == p.Y.Label && before.Min == p.Y.Min && before.Max == p.Y.Max && p.Y.Min != p.Y.Max:
			p.y.Label = ""
		}
	}
}

// placeColumns gives every frame the same width, and fits the horizontal axes to it.
func (l *layout) placeColumns(columns int) {
	before, after := make([]float64, columns), make([]float64, columns)
	for i, p := range l.panels {
		before[i%columns], after[i%columns] = max(before[i%columns], p.roomBefore()), max(after[i%columns], p.roomAfter())
	}
	width := l.width - 2*edge - gutter*float64(columns-1)
	for c := range columns {
		width -= before[c] + after[c]
	}
	width = max(width/float64(columns), 20)
	var x float64
	for i := range l.panels {
		p, c := &l.panels[i], i%columns
		if c == 0 {
			x = edge
		}
		p.frame.x0, p.frame.x1 = x+before[c], x+before[c]+width
		x = p.frame.x1 + after[c] + gutter
		p.fitHorizontally()
	}
}

func (p *placed) fitHorizontally() {
	data, _ := p.extents()
	margin := 0.05
	if p.Field != nil {
		margin = 0
	}
	if p.Square && p.Field == nil {
		p.square(data)
	}
	for ticks := min(int(p.frame.width()/18), 13); ; ticks-- {
		p.x = p.X.fit(data, margin, ticks)
		if ticks <= 3 || len(p.x.ticks) < 2 || (p.x.fraction(p.x.ticks[1])-p.x.fraction(p.x.ticks[0]))*p.frame.width() > widest(p.x.labels, smallText)+10 {
			return
		}
	}
}

// square widens one axis until both have the same scale.
func (p *placed) square(data extent) {
	lo, hi := data.opened()
	perPoint := max(1.1*(hi-lo)/p.frame.width(), (p.y.Max-p.y.Min)/p.frame.height()) / 2
	x, y := (lo+hi)/2, (p.y.Min+p.y.Max)/2
	p.X.Min, p.X.Max = x-perPoint*p.frame.width(), x+perPoint*p.frame.width()
	p.Y.Min, p.Y.Max = y-perPoint*p.frame.height(), y+perPoint*p.frame.height()
	p.y = p.Y.fit(extent{}, 0, int(p.frame.height()/15))
}

// shrinkToField shortens one side of the frame until both axes have the same scale.
func (p *placed) shrinkToField() {
	x, y := p.extents()
	aspect := (p.x.Max - p.x.Min) / (p.y.Max - p.y.Min)
	width := min(p.frame.width(), aspect*p.frame.height())
	p.frame.x1, p.frame.y0 = p.frame.x0+width, p.frame.y1-width/aspect
	p.x, p.y = p.x.fit(x, 0, int(width/25)), p.y.fit(y, 0, int(width/aspect/25))
}

func (p placed) roomBefore() float64 {
	room := 5 + widest(p.y.labels, smallText)
	if p.y.Label != "" {
		room += labelRoom + 1
	}
	return room
}

func (p placed) roomAfter() float64 {
	if p.Field == nil {
		return 6
	}
	return barGap + barWidth + 14 + widest(p.bands.scale("", p.frame.height()).labels, smallText)
}

func (p placed) roomBelow() float64 {
	if p.x.Label != "" {
		return tickRoom + labelRoom
	}
	return tickRoom
}

// finish counts the heights from the bottom, and letters the panels.
func (l *layout) finish() {
	l.panels = slices.DeleteFunc(l.panels, placed.blank)
	for i := range l.panels {
		p := &l.panels[i]
		p.frame.y0, p.frame.y1 = p.frame.y0+l.height, p.frame.y1+l.height
		if p.Square && p.Field != nil {
			p.shrinkToField()
		}
		if n := len(l.panels); n > 1 && n <= 26 {
			p.letter = "(" + string(rune('a'+i)) + ") "
		}
	}
}

func (l layout) draw(s surface) {
	l.legend.draw(s, point{(l.width - l.legend.width) / 2, l.height - edge})
	for _, p := range l.panels {
		p.draw(s)
	}
}
