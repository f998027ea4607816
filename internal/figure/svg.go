package figure

import (
	"bytes"
	"fmt"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgRepairs name fonts of the same widths for machines without Liberation, give
// the pictures their true type, and round the corners of lines.
var svgRepairs = strings.NewReplacer(
	"font-family:Liberation Sans;font-variant:normal;font-weight:normal;font-style:normal;", "",
	"<svg ", `<svg font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round" `,
	"<image ", `<image preserveAspectRatio="none" `,
	`href="data:image/jpg`, `href="data:image/png`,
)

// measuring is a canvas that notes the width of each text.
type measuring struct {
	canvas
	widths []float64
}

func (m *measuring) text(s string, start point, size float64, upward bool) {
	f, shown := face(size), strings.TrimRight(s, " ")
	m.widths = append(m.widths, f.Width(shown).Points())
	m.canvas.text(shown, start, size, upward)
}

func (l layout) svg() ([]byte, error) {
	c := vgsvg.New(vg.Length(l.width), vg.Length(l.height))
	m := &measuring{canvas: canvas{c}}
	m.fill([]point{{0, 0}, {l.width, 0}, {l.width, l.height}, {0, l.height}}, white)
	l.draw(m)
	var drawn, file bytes.Buffer
	if _, err := c.WriteTo(&drawn); err != nil {
		return nil, err
	}
	// Each text states its width, so that it keeps its place in a viewer that has only a wider font.
	parts := strings.Split(svgRepairs.Replace(drawn.String()), "<text ")
	file.WriteString(parts[0])
	for i, part := range parts[1:] {
		fmt.Fprintf(&file, `<text textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s`, m.widths[i], part)
	}
	return file.Bytes(), nil
}
