package figure

import (
	"regexp"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
)

// Sizes of text, in points.
const smallText, normalText, titleText = 7, 8, 8.5

var sans = sync.OnceValue(func() *opentype.Font {
	f, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	return f
})

func face(size float64) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: font.Length(size)}, Face: sans()}
}

// A span is a stretch of text in one size, at an offset from the start of its label.
type span struct {
	text         string
	size, dx, dy float64
}

var scripts = regexp.MustCompile(`[_^]\{[^{}]*\}`)

func typeset(label string, size float64) (spans []span, width float64) {
	add := func(text string, size, rise float64) {
		f := face(size)
		text = strings.Map(printable, text)
		if shown := strings.TrimLeft(text, " "); shown != "" { // SVG drops leading spaces
			spans = append(spans, span{shown, size, width + f.Width(text[:len(text)-len(shown)]).Points(), rise})
		}
		width += f.Width(text).Points()
	}
	done := 0
	for _, at := range scripts.FindAllStringIndex(label, -1) {
		add(label[done:at[0]], size, 0)
		rise := 0.38 * size
		if label[at[0]] == '_' {
			rise = -0.2 * size
		}
		add(label[at[0]+2:at[1]-1], 0.75*size, rise)
		done = at[1]
	}
	add(label[done:], size, 0)
	return spans, width
}

// printable replaces what the font lacks.
func printable(r rune) rune {
	if glyph, err := sans().GlyphIndex(nil, r); err != nil || glyph == 0 || r < ' ' {
		return '?'
	}
	return r
}

func widest(labels []string, size float64) (most float64) {
	for _, label := range labels {
		most = max(most, textWidth(label, size))
	}
	return most
}

func textWidth(label string, size float64) float64 {
	_, width := typeset(label, size)
	return width
}

// shortened cuts the middle out of a label that is wider than room.
func shortened(label string, size, room float64) string {
	letters := []rune(label)
	for keep := min(len(letters)/2, 100); keep > 0 && textWidth(label, size) > room; keep-- {
		label = string(letters[:keep]) + "…" + string(letters[len(letters)-keep:])
	}
	return label
}

// The share of a label's width that lies before its anchor.
const left, centre, right = 0, 0.5, 1

func write(s surface, label string, at point, size, align float64) {
	spans, width := typeset(label, size)
	for _, p := range spans {
		s.text(p.text, point{at.x + p.dx - align*width, at.y + p.dy}, p.size, false)
	}
}

// writeUp writes a centred label that reads upward.
func writeUp(s surface, label string, at point, size float64) {
	spans, width := typeset(label, size)
	for _, p := range spans {
		s.text(p.text, point{at.x - p.dy, at.y + p.dx - width/2}, p.size, true)
	}
}
