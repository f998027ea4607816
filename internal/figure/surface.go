package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// pixelsPerPoint is the resolution of fields: 300 dots an inch.
const pixelsPerPoint = 300.0 / 72

// A surface takes the marks of a figure.
type surface interface {
	stroke(curve []point, p pen)
	fill(polygon []point, c color.RGBA)
	tint(polygon []point, c color.RGBA) // a fill that lets what lies under it show
	text(s string, start point, size float64, upward bool)
	image(img image.Image, b box)
}

// canvas is a surface on one of gonum's canvases.
type canvas struct{ vg.Canvas }

func (p point) vg() vg.Point { return vg.Point{X: vg.Length(p.x), Y: vg.Length(p.y)} }

func path(points []point) (p vg.Path) {
	p.Move(points[0].vg())
	for _, next := range points[1:] {
		p.Line(next.vg())
	}
	return p
}

func (c canvas) stroke(curve []point, p pen) {
	dashes := make([]vg.Length, len(p.dashes))
	for i, d := range p.dashes {
		dashes[i] = vg.Length(d)
	}
	c.SetColor(p.colour)
	c.SetLineWidth(vg.Length(p.width))
	c.SetLineDash(dashes, 0)
	c.Stroke(path(curve))
}

func (c canvas) fill(polygon []point, colour color.RGBA) { c.paint(polygon, colour) }

func (c canvas) tint(polygon []point, colour color.RGBA) {
	c.paint(polygon, color.NRGBA{colour.R, colour.G, colour.B, uint8(math.Round(255 * tintOpacity))})
}

func (c canvas) paint(polygon []point, colour color.Color) {
	p := path(polygon)
	p.Close()
	c.SetColor(colour)
	c.Fill(p)
}

func (c canvas) text(s string, start point, size float64, upward bool) {
	c.SetColor(black)
	if upward {
		c.Push()
		defer c.Pop()
		c.Rotate(math.Pi / 2)
		start = point{start.y, -start.x}
	}
	c.FillString(face(size), start.vg(), s)
}

func (c canvas) image(img image.Image, b box) {
	c.DrawImage(vg.Rectangle{Min: point{b.x0, b.y0}.vg(), Max: point{b.x1, b.y1}.vg()}, img)
}
