// Package figure draws panels of lines and fields, at a journal's page or column
// width, as PNG, SVG or PDF. In a label, _{x} is a subscript and ^{x} a superscript.
package figure

import (
	"slices"

	"tradewind/internal/numeric"
)

// Widths of a figure, in points.
const (
	Page   = 504 // 7 inches
	Column = 252
)

// Figure is a grid of panels, filled row by row.
type Figure struct {
	Name    string // of its file, without the extension
	Caption string // goes beside the drawing, not in it
	Panels  []Panel
	Columns int     // 1 if zero
	Height  float64 // of each panel's frame, points; 100 if zero
	Width   float64 // points; Page if zero
}

// Narrow returns the figure laid out for one column of a page, or for a phone.
func (f Figure) Narrow() Figure {
	f.Width, f.Columns = Column, (f.Columns+1)/2
	if f.Columns == 1 {
		f.Panels = slices.DeleteFunc(slices.Clone(f.Panels), Panel.blank)
	}
	return f
}

// Panel is one pair of axes. The zero value leaves its place blank.
type Panel struct {
	Title  string
	X, Y   Axis
	Field  *Field
	Lines  []Line
	Arrows []Arrow
	Square bool // a unit is as long on one axis as on the other
}

func (p Panel) blank() bool { return p.Title == "" && p.Field == nil && len(p.Lines) == 0 }

// Empty reports whether the panel has no value to show.
func (p Panel) Empty() bool {
	if p.Field != nil && slices.ContainsFunc(p.Field.Values, numeric.Finite) {
		return false
	}
	return !slices.ContainsFunc(p.Lines, func(l Line) bool { return !l.empty() })
}

// Line is a curve, broken where it has a NaN.
type Line struct {
	Label string // for the legend; may be empty
	X, Y  []float64
	// Style numbers a colour with a dash and a marker that no other of the first thirty has. 0 is solid black.
	Style  int
	Points bool // markers alone
	// Low and High bound Y, or X if the line is Upright as a profile is. They give a curve a band, and points error bars.
	Low, High []float64
	Upright   bool
}

func (l Line) empty() bool {
	for i := range l.X {
		if numeric.Finite(l.X[i] + l.Y[i]) {
			return false
		}
	}
	return true
}

// Arrow is a vector, drawn at the same scale in both directions. All a panel's share one scale.
type Arrow struct{ X, Y, U, V float64 }

// Field is a variable on both axes, drawn in bands of colour, and grey where it is NaN.
type Field struct {
	Label    string    // of the colour bar: the units
	X, Y     []float64 // X rises or falls, and Y rises
	Values   []float64 // all of Y for one X after another
	Colours  Colours
	Min, Max float64 // of the colours; from the values if they are equal
	Cells    bool    // draw each value as a block, without interpolation
	Veiled   []bool  // like Values, or nil: where to draw pale and hatched
}

// Scaled returns the values times a factor.
func Scaled(values []float64, by float64) []float64 {
	scaled := make([]float64, len(values))
	for i, x := range values {
		scaled[i] = by * x
	}
	return scaled
}
