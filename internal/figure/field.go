package figure

import (
	"image"
	"image/color"
	"math"
	"slices"

	"tradewind/internal/numeric"
)

// Limits returns the range of a colour map that suits all the fields. It leaves out the farthest 0.2% at each end.
func Limits(fields ...*Field) (least, most float64) {
	var values []float64
	for _, f := range fields {
		for _, x := range f.Values {
			if numeric.Finite(x) {
				values = append(values, x)
			}
		}
	}
	if len(values) == 0 {
		return 0, 1
	}
	slices.Sort(values)
	outliers := len(values) / 500
	if values[outliers] == values[len(values)-1-outliers] {
		outliers = 0
	}
	e := extent{values[outliers], values[len(values)-1-outliers], true}
	if fields[0].Colours == Signed {
		e.add(-e.lo, -e.hi)
	}
	if fields[0].Colours == Amount && e.lo == 0 && e.hi == 0 {
		return 0, 1
	}
	return e.opened()
}

// bands are the steps of a field's colours.
type bands struct {
	min, step   float64
	colours     []color.RGBA
	under, over bool // values lie beyond the ends
}

func (b bands) max() float64 { return b.min + b.step*float64(len(b.colours)) }

func (f *Field) bands() bands {
	lo, hi := f.Min, f.Max
	if lo == hi {
		lo, hi = Limits(f)
	}
	step := roundStep((hi - lo) / 32)
	first, last := math.Floor(lo/step+1e-6), math.Ceil(hi/step-1e-6)
	b := bands{min: first * step, step: step, colours: make([]color.RGBA, max(int(last-first), 2))}
	for i := range b.colours {
		b.colours[i] = f.Colours.at(float64(i) / float64(len(b.colours)-1))
	}
	if f.Colours == Signed { // the two bands beside zero look alike, so that noise there draws no pattern
		middle := len(b.colours) / 2
		b.colours[middle-1], b.colours[middle] = Signed.at(0.5), Signed.at(0.5)
	}
	var e extent
	e.add(f.Values...)
	b.under, b.over = e.seen && e.lo < b.min-step/100, e.seen && e.hi > b.max()+step/100
	return b
}

// paint renders the field over the axes' ranges.
func (f *Field) paint(b bands, x, y scale, width, height int) *image.Paletted {
	palette := color.Palette{white, grey}
	for _, c := range b.colours {
		palette = append(palette, c)
	}
	if f.Veiled != nil {
		for _, c := range b.colours {
			pale := func(x uint8) uint8 { return 255 - (255-x)/2 }
			palette = append(palette, color.RGBA{pale(c.R), pale(c.G), pale(c.B), 255})
		}
	}
	img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
	columns, rows := f.stencils(f.X, x.Min, x.Max, width), f.stencils(f.Y, y.Max, y.Min, height)
	for j, row := range rows {
		for i, column := range columns {
			if !row.inside || !column.inside {
				continue
			}
			along := func(i int) float64 {
				return mix(f.Values[i*len(f.Y)+row.a], f.Values[i*len(f.Y)+row.b], row.weight)
			}
			index := 1
			if value := mix(along(column.a), along(column.b), column.weight); numeric.Finite(value) {
				index = 2 + int(min(max((value-b.min)/b.step+1e-6, 0), float64(len(b.colours)-1)))
				if f.Veiled != nil && f.Veiled[column.nearest()*len(f.Y)+row.nearest()] {
					if index += len(b.colours); (i+j)%hatchPixels < 2 {
						index = 1
					}
				}
			}
			img.Pix[j*img.Stride+i] = uint8(index)
		}
	}
	return img
}

// hatchPixels is the spacing of a veil's lines.
const hatchPixels = 16

func mix(a, b, weight float64) float64 { return a + weight*(b-a) }

// A stencil gives a pixel's two neighbours in the data, and the weight of the second.
type stencil struct {
	a, b   int
	weight float64
	inside bool
}

func (s stencil) nearest() int {
	if s.weight > 0.5 {
		return s.b
	}
	return s.a
}

func (f *Field) stencils(nodes []float64, from, to float64, pixels int) []stencil {
	if nodes[0] > nodes[len(nodes)-1] {
		nodes, from, to = Scaled(nodes, -1), -from, -to
	}
	edges := cellEdges(nodes)
	list := make([]stencil, pixels)
	for p := range list {
		at := mix(from, to, (float64(p)+0.5)/float64(pixels))
		s := stencil{inside: len(nodes) == 1 || edges.lo <= at && at <= edges.hi}
		s.a, s.b, s.weight = numeric.Bracket(nodes, at)
		if f.Cells {
			s.a, s.b = s.nearest(), s.nearest()
		}
		list[p] = s
	}
	return list
}

// cellEdges returns the range of the nodes with half a cell added at each end.
func cellEdges(nodes []float64) (e extent) {
	last := len(nodes) - 1
	e.add(1.5*nodes[0]-0.5*nodes[min(1, last)], 1.5*nodes[last]-0.5*nodes[max(last-1, 0)])
	return e
}

const barWidth, barGap = 6, 5

func (b bands) scale(label string, height float64) scale {
	return Axis{Label: label, Min: b.min, Max: b.max()}.fit(extent{}, 0, min(int(height/13), len(b.colours)))
}

// drawBar draws the colour bar beside a frame. A pointed end says that values go beyond it.
func (b bands) drawBar(s surface, frame box, label string) {
	const tip = 5
	bar := box{frame.x1 + barGap, frame.y0, frame.x1 + barGap + barWidth, frame.y1}
	bottom, top := point{bar.x0 + barWidth/2, bar.y0}, point{bar.x0 + barWidth/2, bar.y1}
	if b.under {
		bar.y0 += tip
	}
	if b.over {
		bar.y1 -= tip
	}
	s.fill([]point{bottom, {bar.x1, bar.y0}, {bar.x1, bar.y1}, {bar.x0, bar.y1}, {bar.x0, bar.y0}}, b.colours[0])
	for i, c := range b.colours[1:] { // each to the top, so that no seam shows
		y := mix(bar.y0, bar.y1, float64(i+1)/float64(len(b.colours)))
		s.fill([]point{{bar.x0, y}, {bar.x1, y}, {bar.x1, bar.y1}, top, {bar.x0, bar.y1}}, c)
	}
	s.stroke([]point{bottom, {bar.x1, bar.y0}, {bar.x1, bar.y1}, top, {bar.x0, bar.y1}, {bar.x0, bar.y0}, bottom}, framePen)
	marks := b.scale(label, frame.height())
	for i, tick := range marks.ticks {
		y := mix(bar.y0, bar.y1, marks.fraction(tick))
		s.stroke([]point{{bar.x1, y}, {bar.x1 + 2, y}}, framePen)
		write(s, marks.labels[i], point{bar.x1 + 3.5, y - 2.5}, smallText, left)
	}
	writeUp(s, marks.Label, point{bar.x1 + 12 + widest(marks.labels, smallText), (frame.y0 + frame.y1) / 2}, normalText)
}
