package figure

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"strconv"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

// page is a surface on a PDF page. gonum's own PDF canvas has only Latin letters.
type page struct {
	*fpdf.Fpdf
	height float64
	images int
}

func (l layout) pdf() ([]byte, error) {
	p := &page{Fpdf: fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: l.width, Ht: l.height}}), height: l.height}
	p.SetCreationDate(time.Unix(0, 0).UTC()) // the same figure gives the same bytes
	p.SetModificationDate(time.Unix(0, 0).UTC())
	p.SetCatalogSort(true)
	p.SetAutoPageBreak(false, 0)
	p.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF))
	p.AddPage()
	p.SetLineJoinStyle("round")
	l.draw(p)
	var file bytes.Buffer
	err := p.Output(&file)
	return file.Bytes(), err
}

func (p *page) trace(points []point) {
	p.MoveTo(points[0].x, p.height-points[0].y)
	for _, next := range points[1:] {
		p.LineTo(next.x, p.height-next.y)
	}
}

func (p *page) stroke(curve []point, with pen) {
	p.SetDrawColor(int(with.colour.R), int(with.colour.G), int(with.colour.B))
	p.SetLineWidth(with.width)
	p.SetDashPattern(with.dashes, 0)
	p.trace(curve)
	p.DrawPath("D")
}

func (p *page) fill(polygon []point, c color.RGBA) {
	p.SetFillColor(int(c.R), int(c.G), int(c.B))
	p.trace(polygon)
	p.ClosePath()
	p.DrawPath("F")
}

func (p *page) tint(polygon []point, c color.RGBA) {
	p.SetAlpha(tintOpacity, "Normal")
	p.fill(polygon, c)
	p.SetAlpha(1, "Normal")
}

func (p *page) text(s string, start point, size float64, upward bool) {
	p.SetFont("sans", "", size)
	p.SetTextColor(0, 0, 0)
	if upward {
		p.TransformBegin()
		defer p.TransformEnd()
		p.TransformRotate(90, start.x, p.height-start.y)
	}
	p.Text(start.x, p.height-start.y, s)
}

func (p *page) image(img image.Image, b box) {
	var file bytes.Buffer
	p.SetError(png.Encode(&file, img))
	p.images++
	name, options := strconv.Itoa(p.images), fpdf.ImageOptions{ImageType: "png"}
	p.RegisterImageOptionsReader(name, options, &file)
	p.ImageOptions(name, b.x0, p.height-b.y1, b.width(), b.height(), false, options, 0, "")
}
