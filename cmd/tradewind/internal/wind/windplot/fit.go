// Package windplot draws the results of the wind commands.
package windplot

import (
	"fmt"
	"math"

	"tradewind/internal/figure"
	"tradewind/physics/wind"
	"tradewind/physics/wind/twolayer"
)

// Fit draws a fitted profile over its observations: speed, direction and hodograph.
func Fit(fit twolayer.Result) figure.Figure {
	var observed, fitted profile
	top := fit.Used[len(fit.Used)-1].Z
	for i, n := 0, 200; i <= n; i++ { // closer together near the ground
		bottom := min(max(2*fit.Profile.Roughness, fit.Used[0].Z/10), fit.Used[0].Z)
		z := bottom + (top-bottom)*math.Pow(float64(i)/float64(n), 2)
		near := fit.Profile.Direction
		if i > 0 {
			near = fitted.direction[i-1]
		}
		fitted.add(z, fit.Profile.At(z), near)
	}
	for _, o := range fit.Used {
		k := 0
		for k+1 < len(fitted.z) && fitted.z[k] < o.Z {
			k++
		}
		observed.add(o.Z, o.Wind, fitted.direction[k])
	}
	label := fmt.Sprintf("two-layer fit: u_{*} = %.2f m/s, depth %.0f m, %s", fit.Profile.Ustar, fit.Profile.Depth, fit.Grade())
	lines := func(pick func(profile) (x, y []float64)) []figure.Line {
		points, curve := figure.Line{Label: "observed", Style: 1, Points: true}, figure.Line{Label: label}
		points.X, points.Y = pick(observed)
		curve.X, curve.Y = pick(fitted)
		return []figure.Line{curve, points}
	}
	height := figure.Axis{Label: "Height (m)", Max: 1.04 * top}
	return figure.Figure{Columns: 3, Height: 130, Panels: []figure.Panel{
		{Title: "Speed", X: figure.Axis{Label: "m/s"}, Y: height, Lines: lines(func(p profile) (x, y []float64) { return p.speed, p.z })},
		{Title: "Direction", X: figure.Axis{Label: "From (degrees)", Kind: figure.Bearings}, Y: height, Lines: lines(func(p profile) (x, y []float64) { return p.direction, p.z })},
		{Title: "Hodograph", X: figure.Axis{Label: "u (m/s)"}, Y: figure.Axis{Label: "v (m/s)"}, Square: true, Lines: lines(func(p profile) (x, y []float64) { return p.u, p.v })},
	}}
}

type profile struct{ z, u, v, speed, direction []float64 }

// add takes the direction within 180° of near, so that a wind which turns through north draws no jump.
func (p *profile) add(z float64, w wind.Vector, near float64) {
	p.z, p.u, p.v, p.speed = append(p.z, z), append(p.u, w.U()), append(p.v, w.V()), append(p.speed, w.Abs())
	p.direction = append(p.direction, near+math.Remainder(w.Direction()-near, 360))
}
