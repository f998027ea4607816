package windplot

import (
	"fmt"

	"tradewind/cmd/tradewind/internal/wind/windfield"
	"tradewind/internal/figure"
	"tradewind/physics/wind"
)

// Skill maps the observed wind and each model's error, and plots the best model against the observations.
func Skill(s *windfield.Skill) figure.Figure {
	observed := s.Winds()
	panels := []figure.Panel{windMap("Observed wind, "+s.Season.String(), s.Grid, observed)}
	var errors []*figure.Field
	best := s.Models[0]
	for _, m := range s.Models {
		miss := make([]wind.Vector, len(observed))
		for i := range miss {
			miss[i] = m.Wind[i] - observed[i]
		}
		p := windMap(fmt.Sprintf("%s less observed, S = %.2f", m.Label, m.Score.Skill), s.Grid, miss)
		panels, errors = append(panels, p), append(errors, p.Field)
		if m.Score.Skill > best.Score.Skill {
			best = m
		}
	}
	_, most := figure.Limits(errors...)
	for _, f := range errors {
		f.Max = most
	}
	if len(panels)%2 == 1 {
		panels = append(panels, figure.Panel{})
	}
	u, v := wind.Components(observed)
	modelU, modelV := wind.Components(best.Wind)
	return figure.Figure{Columns: 2, Height: 85, Panels: append(panels, scatter(best.Label, "u", u, modelU), scatter(best.Label, "v", v, modelV))}
}

func scatter(model, component string, observed, modelled []float64) figure.Panel {
	lo, hi := figure.Limits(&figure.Field{Values: observed})
	return figure.Panel{
		Title: model + " against the observed " + component, X: figure.Axis{Label: "Observed (m/s)"}, Y: figure.Axis{Label: "Model (m/s)"},
		Lines: []figure.Line{{X: []float64{lo, hi}, Y: []float64{lo, hi}}, {X: observed, Y: modelled, Style: 1, Points: true}},
	}
}

// windMap shades the speed, under about twenty arrows from west to east.
func windMap(title string, g wind.Grid, winds []wind.Vector) figure.Panel {
	speeds := make([]float64, len(winds))
	var arrows []figure.Arrow
	everyX, everyY := max(len(g.Longitude)/20, 1), max(len(g.Latitude)/9, 1)
	for i, w := range winds {
		speeds[i] = w.Abs()
		if row, column := i/len(g.Longitude), i%len(g.Longitude); row%everyY == everyY/2 && column%everyX == everyX/2 {
			lat, lon := g.Position(i)
			arrows = append(arrows, figure.Arrow{X: lon, Y: lat, U: w.U(), V: w.V()})
		}
	}
	p := mapPanel(title, "m/s", g.Latitude, g.Longitude, speeds)
	p.Field.Colours, p.Arrows = figure.Pale, arrows
	return p
}

// mapPanel takes values with one row of longitudes after another.
func mapPanel(title, units string, latitudes, longitudes, values []float64) figure.Panel {
	f := &figure.Field{Label: units, X: longitudes, Y: latitudes, Cells: true}
	for i := range longitudes {
		for j := range latitudes {
			f.Values = append(f.Values, values[j*len(longitudes)+i])
		}
	}
	return figure.Panel{Title: title, X: figure.Axis{Label: "Longitude", Kind: figure.Longitudes}, Y: latitudeAxis, Field: f}
}

var latitudeAxis = figure.Axis{Label: "Latitude", Kind: figure.Latitudes}
