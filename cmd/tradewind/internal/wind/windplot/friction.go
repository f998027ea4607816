package windplot

import (
	"fmt"
	"math"

	"tradewind/cmd/tradewind/internal/wind/windfield"
	"tradewind/internal/figure"
	"tradewind/physics/wind"
	"tradewind/physics/wind/friction"
)

const frictionUnits = "10^{−5}/s"

// Friction draws the coefficients and their correlations by latitude, month or point. A whole region has no figure.
func Friction(f *windfield.Friction) figure.Figure {
	var alphaU, alphaV, rU, rV []float64
	for _, e := range f.Estimates {
		alphaU, alphaV = append(alphaU, coefficient(e.U, e.MaskedU)), append(alphaV, coefficient(e.V, e.MaskedV))
		rU, rV = append(rU, e.U.Correlation), append(rV, e.V.Correlation)
	}
	if f.By == windfield.ByLatitude {
		pair := func(title, units string, u, v []float64) figure.Panel {
			x := f.Axes[0].Values
			return figure.Panel{Title: title, X: latitudeAxis, Y: figure.Axis{Label: units},
				Lines: []figure.Line{{Label: "zonal", X: x, Y: u}, {Label: "meridional", X: x, Y: v, Style: 1}}}
		}
		return figure.Figure{Columns: 2, Height: 130, Panels: []figure.Panel{
			pair("Friction coefficient", frictionUnits, alphaU, alphaV), pair("Correlation", "r", rU, rV),
		}}
	}
	panels := []figure.Panel{
		frictionField(f, "Zonal friction α_{u}", frictionUnits, alphaU), frictionField(f, "Meridional friction α_{v}", frictionUnits, alphaV),
		frictionField(f, "Zonal correlation", "r", rU), frictionField(f, "Meridional correlation", "r", rV),
	}
	least, most := figure.Limits(panels[0].Field, panels[1].Field)
	for _, p := range panels[:2] {
		p.Field.Min, p.Field.Max = least, most
	}
	for _, p := range panels[2:] {
		p.Field.Min, p.Field.Max = -1, 1
	}
	return figure.Figure{Columns: 2, Panels: panels}
}

func coefficient(l wind.Line, masked bool) float64 {
	if masked {
		return math.NaN()
	}
	return 1e5 * l.Slope
}

func frictionField(f *windfield.Friction, title, units string, values []float64) figure.Panel {
	if f.By == windfield.ByPoint {
		p := mapPanel(title, units, f.Axes[0].Values, f.Axes[1].Values, values)
		p.Field.Colours = figure.Signed
		return p
	}
	months := make([]float64, len(f.Axes[0].Values)) // rising through the turn of the year
	for i, month := range f.Axes[0].Values {
		if months[i] = month; i > 0 && month < months[i-1] {
			months[i] += 12
		}
	}
	return figure.Panel{Title: title, X: figure.Axis{Label: "Month", Kind: figure.Months}, Y: latitudeAxis,
		Field: &figure.Field{Label: units, X: months, Y: f.Axes[1].Values, Values: values, Colours: figure.Signed, Cells: true}}
}

// Modes draws the two modes of a layer, thickness Pa deep, and their sum between two winds if those are given.
func Modes(layer friction.Layer, thickness float64, surface, top *wind.Vector) figure.Figure {
	height := figure.Axis{Label: "Above the surface (hPa)", Max: thickness / 100}
	curve := func(label string, style int, at func(x float64) float64) figure.Line {
		l := figure.Line{Label: label, Style: style}
		for k := range 101 {
			up := float64(k) / 100
			l.X, l.Y = append(l.X, at(1-up)), append(l.Y, up*height.Max)
		}
		return l
	}
	modes := figure.Panel{Title: "Modes", X: figure.Axis{Label: "Amplitude"}, Y: height}
	for i, mode := range layer {
		modes.Lines = append(modes.Lines, curve(fmt.Sprintf("m_{%d} = %.2f", i, mode.Eigenvalue), i, mode.At))
	}
	if surface == nil {
		return figure.Figure{Width: figure.Column, Height: 150, Panels: []figure.Panel{modes}}
	}
	return figure.Figure{Columns: 2, Height: 150, Panels: []figure.Panel{modes, {
		Title: "Wind", X: figure.Axis{Label: "m/s"}, Y: height, Lines: []figure.Line{
			curve("u", 0, func(x float64) float64 { return layer.Profile(*surface, *top, x).U() }),
			curve("v", 1, func(x float64) float64 { return layer.Profile(*surface, *top, x).V() }),
		},
	}}}
}
