package bulk_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"tradewind/physics"
	"tradewind/physics/wind"
	"tradewind/physics/wind/bulk"
)

func Example() {
	layer := bulk.MixedLayer{Depth: 500, Entrainment: 0.01, Drag: bulk.SeaDrag}
	w := layer.Wind(wind.Geostrophic(physics.Coriolis(10), wind.UV(-6, 0)))
	fmt.Printf("u = %.3f, v = %.3f m/s\n", w.U(), w.V())
	// Output: u = -4.746, v = -1.032 m/s
}

func drawForcing(t *rapid.T) wind.Forcing {
	component := func(limit float64) float64 { return limit * float64(rapid.IntRange(-1000, 1000).Draw(t, "x")) / 1000 }
	return wind.Forcing{
		Coriolis: component(1.4e-4),
		Pressure: wind.UV(component(3e-3), component(3e-3)),
		Aloft:    wind.UV(component(40), component(40)),
	}
}

func TestEveryLawSolvesItsBalance(t *testing.T) {
	s := bulk.Standard()
	rapid.Check(t, func(t *rapid.T) {
		forcing := drawForcing(t)
		for _, law := range []bulk.Law{s.Rayleigh, s.Anisotropic, s.NoEntrainment, s.MixedLayer, s.Linear} {
			if net := law.Balance(forcing, law.Wind(forcing)).Sum(); !(net.Abs() < 1e-15) {
				t.Errorf("%+v leaves a force of %v", law, net)
			}
		}
	})
}

func TestMixedLayerIdentities(t *testing.T) {
	m := bulk.MixedLayer{Depth: 420, Entrainment: 0.007, Drag: 1.3e-3}
	forcing := wind.Forcing{Coriolis: -3e-5, Pressure: wind.UV(2e-5, 1.4e-4), Aloft: wind.UV(-7, 1)}
	w := m.Wind(forcing)
	friction := m.Friction(forcing, w)
	if x, y := forcing.ImpliedFriction(w); math.Abs(x/friction.X-1) > 1e-9 || math.Abs(y/friction.Y-1) > 1e-9 {
		t.Errorf("eq. 4 gives %g, %g and eq. 10 %+v", x, y, friction)
	}
	surface, top := m.Stresses(forcing, w)
	if net := forcing.Pressure + forcing.CoriolisForce(w) + (top - surface).Times(1/m.Depth); net.Abs() > 1e-15 {
		t.Errorf("eq. 2 leaves %v", net)
	}
	got, ok := bulk.Invert(wind.Sample{Forcing: forcing, Wind: w}, m.Drag)
	if !ok || math.Abs(got.Depth-m.Depth) > 1e-6 || math.Abs(got.Entrainment-m.Entrainment) > 1e-10 {
		t.Errorf("inverted to %+v, %v", got, ok)
	}
	for _, impossible := range []wind.Vector{-w, forcing.Aloft} {
		if got, ok := bulk.Invert(wind.Sample{Forcing: forcing, Wind: impossible}, m.Drag); ok {
			t.Errorf("%v inverted to %+v", impossible, got)
		}
	}
}

func TestAdvanceFollowsExactSolutions(t *testing.T) {
	const day = 86400
	start, drag := wind.UV(6, 8), bulk.MixedLayer{Depth: 500, Drag: 1e-3}
	steady := wind.Forcing{Coriolis: 2e-5, Pressure: 1e-4i, Aloft: -5}
	for name, c := range map[string]struct{ got, want wind.Vector }{
		// Quadratic drag slows the wind as 1/(1 + C_D s t/h) while it turns at the rate f.
		"damped inertial circle": {
			drag.Advance(wind.Forcing{Coriolis: 1e-4}, start, day),
			start.Times(1/(1+1e-3*10*day/500)) * wind.Vector(cmplx.Rect(1, -1e-4*day)),
		},
		"free acceleration": {bulk.MixedLayer{Depth: 500}.Advance(wind.Forcing{Pressure: 1e-4}, start, day), start + 1e-4*day},
		"steady limit":      {bulk.Standard().MixedLayer.Advance(steady, start, 10*day), bulk.Standard().MixedLayer.Wind(steady)},
	} {
		if !((c.got - c.want).Abs() < 1e-5) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

func TestFitRecoversParameters(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	fit := func(truth bulk.Law) bulk.Laws {
		samples := make([]wind.Sample, 40)
		for i := range samples {
			vector := func() wind.Vector { return wind.UV(random.NormFloat64(), random.NormFloat64()) }
			forcing := wind.Forcing{Coriolis: 3e-5 * random.NormFloat64(), Pressure: vector() * 1e-4, Aloft: vector() * 5}
			samples[i] = wind.Sample{Forcing: forcing, Wind: truth.Wind(forcing)}
		}
		return bulk.Fit(samples, bulk.SeaDrag)
	}
	mixed := fit(bulk.MixedLayer{Depth: 900, Entrainment: 0.004, Drag: bulk.SeaDrag}).MixedLayer
	rayleigh := fit(bulk.Rayleigh{X: 5e-5, Y: 1e-5}).Anisotropic
	linear := fit(bulk.Linear{Drag: 4e-5, Entrainment: 1e-5}).Linear
	for i, ratio := range []float64{mixed.Depth / 900, mixed.Entrainment / 0.004, rayleigh.X / 5e-5, rayleigh.Y / 1e-5, linear.Drag / 4e-5, linear.Entrainment / 1e-5} {
		if math.Abs(ratio-1) > 1e-3 {
			t.Errorf("parameter %d is off by a factor of %g", i, ratio)
		}
	}
}
