package physics

import (
	"math"
	"testing"
)

func TestSaturationPressureMatchesSteamTables(t *testing.T) {
	for _, c := range []struct{ celsius, pascal float64 }{{0.01, 611.66}, {10, 1228.2}, {20, 2339.3}, {30, 4247.0}} {
		if got := SaturationPressure(c.celsius + ZeroCelsius); math.Abs(got/c.pascal-1) > 2e-3 {
			t.Errorf("at %g °C: %g Pa, want %g", c.celsius, got, c.pascal)
		}
	}
}

func TestAdjustLeavesAirJustSaturated(t *testing.T) {
	const p = 92000.0
	for _, qt := range []float64{0.009, 0.012, 0.02} {
		temperature, ql := Adjust(289, qt, p)
		qs, _ := SaturationHumidity(temperature, p)
		if ql <= 0 || math.Abs(qt-ql-qs) > 1e-12 {
			t.Errorf("qt %g: vapour %g, saturation %g", qt, qt-ql, qs)
		}
	}
	if _, ql := Adjust(289, 0.005, p); ql != 0 {
		t.Errorf("dry air holds %g of cloud", ql)
	}
}

func TestBuoyancySlopesMatchDifferences(t *testing.T) {
	const p, thl = 92000.0, 289.0
	thv := func(thl, qt float64) float64 {
		temperature, ql := Adjust(thl, qt, p)
		return Virtual(temperature/Exner(p), qt-ql, ql)
	}
	qs, _ := SaturationHumidity(thl*Exner(p), p)
	a, b := BuoyancySlopes(thl, p)
	if want := (thv(thl, qs) - thv(thl-1e-4, qs)) / 1e-4; math.Abs(a/want-1) > 1e-3 {
		t.Errorf("a = %g, want %g", a, want)
	}
	if want := (thv(thl, qs+1e-7) - thv(thl, qs)) / 1e-7; math.Abs(b/want-1) > 1e-3 {
		t.Errorf("b = %g, want %g", b, want)
	}
}

func TestBaseStateIsHydrostatic(t *testing.T) {
	b := BaseState{Theta: 302.1, SurfacePressure: 101280}
	for _, z := range []float64{0, 1000, 8000} {
		slope := b.Pressure(z+0.5) - b.Pressure(z-0.5)
		if want := -Gravity * b.Density(z); math.Abs(slope/want-1) > 1e-7 {
			t.Errorf("at %g m: dp/dz = %g, want %g", z, slope, want)
		}
	}
}
