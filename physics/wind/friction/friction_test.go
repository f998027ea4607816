package friction_test

import (
	"fmt"
	"math"
	"testing"

	"tradewind/physics/wind"
	"tradewind/physics/wind/friction"
)

func Example() {
	layer, err := friction.Standard().Layer(150e2)
	if err != nil {
		panic(err)
	}
	fmt.Printf("α_u = %.3g, α_v = %.3g /s\n", layer.Alpha(-0.15), layer.Alpha(-1))
	// Output: α_u = 1.13e-05, α_v = 2.53e-05 /s
}

func TestModesMeetTheirBoundaryConditions(t *testing.T) {
	const thickness, dx = 150e2, 1e-6
	model := friction.Standard()
	for j := range 5 {
		mode, err := model.Mode(j, thickness)
		if err != nil {
			t.Fatal(err)
		}
		slope := func(x float64) float64 { return (mode.At(x+dx) - mode.At(x-dx)) / (2 * dx * thickness) }
		drag := model.Drag * mode.At(1)
		if math.Abs(slope(1)/drag+1) > 1e-6 || math.Abs(slope(0)/drag-model.FluxRatio) > 1e-6 {
			t.Errorf("mode %d has slopes of %g and %g times cV", j, slope(1)/drag, slope(0)/drag)
		}
		nodes := 0
		for x := 0.0; x < 0.995; x += 0.01 {
			if mode.At(x)*mode.At(x+0.01) < 0 {
				nodes++
			}
		}
		if nodes != j {
			t.Errorf("mode %d has %d nodes", j, nodes)
		}
	}
}

// The law's wind must balance both -αW and the viscous force of the two-mode profile.
func TestLawAlphaAndProfileAgree(t *testing.T) {
	const thickness, dx = 120e2, 1e-4
	model := friction.Standard()
	layer, _ := model.Layer(thickness)
	forcing := wind.Forcing{Coriolis: 3e-5, Pressure: wind.UV(-2e-5, -2e-4), Aloft: wind.UV(-8, 0.5)}
	w := layer.Law().Wind(forcing)
	at := func(x float64) wind.Vector { return layer.Profile(w, forcing.Aloft, x) }
	viscous := (at(1+dx) - 2*at(1) + at(1-dx)).Times(model.Viscosity / (dx * dx * thickness * thickness))
	linear := -wind.UV(w.U()*layer.Alpha(layer.Ratio(w.U(), -8)), w.V()*layer.Alpha(layer.Ratio(w.V(), 0.5)))
	drive := forcing.Pressure + forcing.CoriolisForce(w)
	if (drive+viscous).Abs() > 1e-10 || (drive+linear).Abs() > 1e-15 {
		t.Errorf("drive %v, viscous force %v, linear friction %v", drive, viscous, linear)
	}
	if (at(1)-w).Abs()+(at(0)-forcing.Aloft).Abs() > 1e-12 {
		t.Errorf("the profile runs from %v to %v", at(1), at(0))
	}
}

func TestThickness(t *testing.T) {
	if got, err := friction.Standard().Thickness(2.532e-5); err != nil || math.Abs(got-150e2) > 5 {
		t.Errorf("got %g Pa, %v", got, err)
	}
	for _, alpha := range []float64{-1e-5, 0, 1e-9, math.NaN()} {
		if got, err := friction.Standard().Thickness(alpha); err == nil {
			t.Errorf("α = %g gave %g Pa", alpha, got)
		}
	}
}

func TestRegressions(t *testing.T) {
	var samples []wind.Sample
	for _, w := range []wind.Vector{-2 + 1i, -4 - 2i, -7 + 3i} {
		s := wind.Sample{Forcing: wind.Forcing{Coriolis: 2e-5}, Wind: w}
		s.Pressure = wind.UV(1e-5*(w.U()+0.7), 3e-5*w.V()) - s.CoriolisForce(w)
		samples = append(samples, s)
	}
	u, v := friction.Regress(samples)
	offsetU, _ := friction.RegressWithOffsets(samples)
	for i, ratio := range []float64{u.Slope / (1e-5 * (1 - 0.7*13/69)), v.Slope / 3e-5, offsetU.Slope / 1e-5, offsetU.Offset / -0.7, u.Correlation} {
		if !(math.Abs(ratio-1) < 1e-9) {
			t.Errorf("value %d is off by a factor of %g", i, ratio)
		}
	}
}
