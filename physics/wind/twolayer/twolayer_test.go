package twolayer

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"tradewind/physics/wind"
)

var (
	night = Profile{Coriolis: 1.1e-4, Roughness: 0.03, Ustar: 0.27, InverseObukhov: 1. / 140,
		SurfaceDepth: 36, Depth: 430, Direction: 235, Thermal: wind.UV(0.003, -0.0015)}
	heights = []float64{2, 5, 10, 20, 40, 70, 110, 160, 230, 320, 450, 600, 800, 1100, 1500}
)

func Example() {
	var observations []Observation
	for _, z := range heights {
		observations = append(observations, Observation{Z: z, Wind: night.At(z)})
	}
	fit, err := Fit(observations, Known{Coriolis: 1.1e-4, Roughness: 0.03})
	if err != nil {
		panic(err)
	}
	fmt.Printf("u* = %.2f m/s, L = %.0f m: %s\n", fit.Profile.Ustar, 1/fit.Profile.InverseObukhov, fit.Grade())
	// Output: u* = 0.27 m/s, L = 140 m: excellent
}

func observe(p Profile, noise float64, random *rand.Rand) []Observation {
	var observations []Observation
	for _, z := range heights {
		observations = append(observations, Observation{z, p.At(z) + wind.UV(random.NormFloat64(), random.NormFloat64()).Times(noise)})
	}
	return observations
}

func TestProfileMeetsItsEquations(t *testing.T) {
	for _, f := range []float64{1.1e-4, -8e-5, 1e-7, 0} {
		for _, inverseL := range []float64{1, 0.01, 0, -0.05} {
			p := night
			p.Coriolis, p.InverseObukhov = f, inverseL
			g, _ := p.Geostrophic()
			for _, z := range []float64{37, 100, 400} {
				const dz = 0.05
				friction := (p.At(z+dz) - 2*p.At(z) + p.At(z-dz)).Times(p.Viscosity() / (dz * dz))
				if miss := friction - 1i*(p.At(z)-g-p.Thermal.Times(z)).Times(f); !(miss.Abs() < 1e-7) {
					t.Errorf("f %g, 1/L %g: eq. 2 is off by %v at %g m", f, inverseL, miss, z)
				}
			}
			below, above := p.At(36)-p.At(36-1e-4), p.At(36+1e-4)-p.At(36)
			if !((above - below).Abs() < 1e-4*below.Abs()) {
				t.Errorf("f %g, 1/L %g: the shear jumps from %v to %v", f, inverseL, below, above)
			}
			if miss := p.At(900) - g - p.Thermal*900; !(miss.Abs() < 1e-9) {
				t.Errorf("f %g, 1/L %g: ageostrophic wind of %v aloft", f, inverseL, miss)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	equator, near, shallow := night, night, night
	equator.Coriolis, near.Coriolis = 0, 1e-12
	if _, ok := equator.Geostrophic(); ok || (equator.At(300)-near.At(300)).Abs() > 1e-5 {
		t.Errorf("at the equator %v, beside it %v, geostrophic wind %v", equator.At(300), near.At(300), ok)
	}
	shallow.Ustar, shallow.InverseObukhov, shallow.Depth = 1e-3, 1, 4000 // μδ is over 3000
	if w := shallow.At(3000); !w.IsFinite() {
		t.Errorf("a shallow Ekman layer gives %v", w)
	}
}

func TestFitRecoversAProfile(t *testing.T) {
	south := Profile{Coriolis: -8e-5, Roughness: 0.0012, Ustar: 0.17, InverseObukhov: -1. / 30,
		SurfaceDepth: 55, Depth: 950, Direction: 10, Thermal: wind.UV(-0.001, 0.002)}
	equator := night
	equator.Coriolis = 0
	for _, truth := range []Profile{night, south, equator} {
		fit, err := Fit(observe(truth, 0, rand.New(rand.NewPCG(1, 1))), Known{Coriolis: truth.Coriolis, Roughness: truth.Roughness})
		p := fit.Profile
		if err != nil || fit.Residual > 1e-6 || math.Abs(p.Ustar/truth.Ustar-1) > 0.01 || math.Abs(p.Depth/truth.Depth-1) > 0.02 {
			t.Errorf("%+v was fitted as %+v with residual %g, error %v", truth, p, fit.Residual, err)
		}
	}
}

// tableSearch is the paper's method, on every stride-th combination of its first four parameters.
func tableSearch(observations []Observation, known Known, stride int) float64 {
	shears := []float64{-16, -8, -4, -2, -1, -0.5, 0, 0.5, 1, 2, 4, 8, 16}
	heading, best := unit(observations[0].Wind), math.Inf(1)
	base, slope := make([]wind.Vector, len(observations)), make([]wind.Vector, len(observations))
	for i := 0; i < 28*17*23*34; i += stride {
		p := Profile{Coriolis: known.Coriolis, Roughness: known.Roughness, Direction: heading.Direction(), Ustar: tableUstar[i%28],
			InverseObukhov: tableInverseObukhov[i/28%17], SurfaceDepth: tableSurfaceDepth[i/28/17%23], Depth: tableDepth[i/28/17/23]}
		if p.Depth < p.SurfaceDepth {
			continue
		}
		sheared := p
		sheared.Thermal = heading / 1000
		for j, o := range observations {
			w := p.At(o.Z)
			base[j], slope[j] = (w - o.Wind).Times(1/o.Wind.Abs()), (sheared.At(o.Z) - w).Times(1/o.Wind.Abs())
		}
		for k := range 13 * 13 {
			residual := 0.0
			for j := 0; j < len(base) && residual < best; j++ {
				miss := base[j] + slope[j]*wind.UV(shears[k%13], shears[k/13])
				residual += miss.Dot(miss)
			}
			best = min(best, residual)
		}
	}
	return best
}

func TestFitIsNoWorseThanTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for i, f := range []float64{1.1e-4, -3e-5, 0, 7e-5} {
		known, stride := Known{Coriolis: f, Roughness: 0.03}, 11
		if i == 0 {
			stride = 1
		}
		observations := observe(night, 0.3+float64(i), random)[2:10]
		fit, err := Fit(observations, known)
		if table := tableSearch(observations, known, stride); err != nil || fit.Residual > table {
			t.Errorf("f = %g: residual %g against the table's %g, error %v", f, fit.Residual, table, err)
		}
	}
}

func TestFixedParametersAreKept(t *testing.T) {
	observations := observe(night, 0.2, rand.New(rand.NewPCG(7, 8)))
	g, _ := night.Geostrophic()
	g += 0.5
	all := Known{Ustar: &night.Ustar, InverseObukhov: &night.InverseObukhov, SurfaceDepth: &night.SurfaceDepth,
		Depth: &night.Depth, Direction: &night.Direction, Thermal: &night.Thermal}
	for name, c := range map[string]struct {
		known Known
		miss  func(Profile) float64
	}{
		"all":   {all, func(p Profile) float64 { return (p.At(500) - night.At(500)).Abs() }},
		"depth": {Known{Depth: new(20.0)}, func(p Profile) float64 { return p.Depth - 20 + max(p.SurfaceDepth-20, 0) }},
		"heat":  {Known{InverseObukhov: new(-0.5), MaxHeatFlux: 500}, func(p Profile) float64 { return max(p.HeatFlux()-500, 0) }},
		"geostrophic and thermal": {Known{Geostrophic: &g, Thermal: new(wind.Vector(0))}, func(p Profile) float64 {
			return (p.At(5000) - g).Abs()
		}},
	} {
		c.known.Coriolis, c.known.Roughness = night.Coriolis, night.Roughness
		fit, err := Fit(observations, c.known)
		if miss := c.miss(fit.Profile); err != nil || !(math.Abs(miss) < 1e-3) {
			t.Errorf("%s: %+v misses by %g, error %v", name, fit.Profile, miss, err)
		}
	}
	all.Coriolis, all.Roughness, all.Geostrophic = night.Coriolis, night.Roughness, &g
	if _, err := Fit(observations, all); err == nil {
		t.Error("parameters that contradict each other were accepted")
	}
}

func TestSaysWhatTheDataLeaveOpen(t *testing.T) {
	all := observe(night, 0, rand.New(rand.NewPCG(1, 1)))
	known := Known{Coriolis: night.Coriolis, Roughness: night.Roughness}
	if fit, _ := Fit(all, known); len(fit.Undetermined) > 0 {
		t.Errorf("15 exact levels leave %v open", fit.Undetermined)
	}
	if fit, _ := Fit(all[:4], known); !slices.Contains(fit.Undetermined, Depth) || slices.Contains(fit.Undetermined, Ustar) {
		t.Errorf("a mast in the surface layer leaves %v open", fit.Undetermined)
	}
	fit, _ := Fit([]Observation{all[5], {Z: 0, Wind: 1}, {Z: 300}}, known)
	if len(fit.Ignored) != 2 || !slices.Contains(fit.Undetermined, Ustar) {
		t.Errorf("one good level leaves %v open, ignoring %v", fit.Undetermined, fit.Ignored)
	}
}

func TestGradesOfThePapersExamples(t *testing.T) {
	for want, q := range map[Grade]Quality{
		Excellent:    {SpeedError: 0.063, DirectionError: 2.9, DirectionSpan: 114},
		Intermediate: {SpeedError: 0.17, DirectionError: 9.6},
		Poor:         {SpeedError: 0.30, DirectionError: 25},
	} {
		if got := q.Grade(); got != want {
			t.Errorf("%+v is %s, want %s", q, got, want)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for _, levels := range []int{8, 25, 120} {
		random := rand.New(rand.NewPCG(1, 1))
		var observations []Observation
		for k := range levels {
			z := 2000 * (float64(k) + 0.5) / float64(levels)
			observations = append(observations, Observation{z, night.At(z) + wind.UV(random.NormFloat64(), random.NormFloat64())})
		}
		b.Run(fmt.Sprint(levels, " levels"), func(b *testing.B) {
			for b.Loop() {
				if _, err := Fit(observations, Known{Coriolis: night.Coriolis, Roughness: night.Roughness}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
