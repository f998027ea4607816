package wind_test

import (
	"fmt"
	"math"
	"testing"

	"tradewind/physics"
	"tradewind/physics/wind"
)

func Example() {
	trade := wind.FromDirection(5, 120)
	fmt.Printf("u = %.2f, v = %.2f m/s\n", trade.U(), trade.V())
	// Output: u = -4.33, v = 2.50 m/s
}

func TestDirections(t *testing.T) {
	for direction, want := range map[float64]wind.Vector{0: -1i, 90: -1, 180: 1i, 270: 1} {
		if got := wind.FromDirection(1, direction); (got-want).Abs() > 1e-15 || want.Direction() != direction {
			t.Errorf("from %g°: %v, and %v is from %g°", direction, got, want, want.Direction())
		}
	}
	if got := wind.UV(0, 2).AngleFrom(3); got != 90 {
		t.Errorf("north is %g° left of east", got)
	}
}

func TestScore(t *testing.T) {
	// The model is 2(u - 1) and -v: squared errors of 1+0+1 and 4+0+4, against 14+2.
	s := wind.Compare([]wind.Vector{0 - 1i, 2, 4 + 1i}, []wind.Vector{1 + 1i, 2, 3 - 1i})
	got := []float64{s.Skill, s.SkillU, s.SkillV, s.RMS, s.U.Slope, s.U.Offset, s.V.Slope, s.V.Correlation, s.Correlation}
	for i, want := range []float64{0.375, 0.875, 0.5, math.Sqrt(10. / 3), 2, 1, -1, -1, 1} {
		if !(math.Abs(got[i]-want) < 1e-12) {
			t.Errorf("measure %d is %g, want %g", i, got[i], want)
		}
	}
}

// The gradient of P = cos φ sin λ has no curl, and its divergence is -2P/a².
func TestDifferencesOnTheSphere(t *testing.T) {
	var g wind.Grid
	for i := range 180 {
		g.Longitude = append(g.Longitude, float64(2*i-170))
	}
	for j := range 61 {
		g.Latitude = append(g.Latitude, float64(2*j-60))
	}
	field := make([]float64, g.Len())
	for p := range field {
		lat, lon := g.Position(p)
		field[p] = math.Cos(lat*math.Pi/180) * math.Sin(lon*math.Pi/180)
	}
	gradient := g.Gradient(field)
	divergence, curl, smooth := g.Divergence(gradient), g.Curl(gradient), g.Smooth(field)
	const a2 = physics.EarthRadius * physics.EarthRadius
	damping := math.Pow(math.Cos(math.Pi/180), 4)
	for p := 2 * 180; p < 59*180; p++ {
		if !(math.Abs(divergence[p]*a2+2*field[p]) < 3e-3 && math.Abs(curl[p]*a2) < 1e-9 && math.Abs(smooth[p]-damping*field[p]) < 1e-12) {
			t.Fatalf("point %d: P %g, divergence %g, curl %g, smoothed %g", p, field[p], divergence[p]*a2, curl[p]*a2, smooth[p])
		}
	}
	if gradient[0].IsFinite() {
		t.Error("the southern edge has a centred difference")
	}
}
