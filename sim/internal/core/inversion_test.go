package core

import (
	"math"
	"slices"
	"testing"

	"tradewind/forcing"
	"tradewind/sim/config"
)

func uniform(nz int, dz float64) *Levels {
	return NewLevels(&config.Case{
		Grid:      config.Grid{Nz: nz, Dz: dz},
		Reference: config.Reference{Theta: forcing.Constant(330), SurfacePressure: 1e5},
	})
}

func (l *Levels) profile(f func(z float64) float64) []float64 {
	values := make([]float64, l.Nz)
	for k, z := range l.Z {
		values[k] = 290 + f(z)
	}
	return values
}

// step rises from 0 to 1 about a height.
func step(z, at, width float64) float64 { return (1 + math.Tanh((z-at)/width)) / 2 }

func TestTheInversionMovesEvenlyThroughALevel(t *testing.T) {
	l := uniform(80, 25)
	for name, shape := range map[string]func(k int, zi float64) float64{
		"sharp":   l.Above,
		"smeared": func(k int, zi float64) float64 { return (1 + math.Tanh((l.Z[k]-zi)/70)) / 2 },
	} {
		for zi := 1000.0; zi < 1030; zi++ {
			thv := make([]float64, l.Nz)
			for k, z := range l.Z {
				// A stable surface layer must not draw it down.
				thv[k] = 290 + 0.002*z + 8*shape(k, zi) - 2*math.Exp(-z/50)
			}
			if got, _ := l.Inversion(thv); math.Abs(got-zi) > 2 {
				t.Errorf("%s jump at %g m is found at %.1f m", name, zi, got)
			}
		}
	}
}

func TestOnlyALayerMoreStableThanItsSurroundingsIsAnInversion(t *testing.T) {
	l := uniform(400, 50)
	deep := func(z float64) float64 { return 0.004*max(0, z-600) + 0.02*max(0, z-11e3) + 6*step(z, 11.5e3, 200) }
	if _, strength := l.Inversion(l.profile(func(z float64) float64 { return deep(z) + 3*step(z, 2200, 150) })); math.Abs(strength-3) > 0.3 {
		t.Errorf("a rise of 3 K has the strength %.2f K", strength)
	}
	for name, c := range map[string]struct {
		thv    func(z float64) float64
		height float64
		found  bool
	}{
		"neutral":            {func(float64) float64 { return 0 }, 20e3, false},
		"stratified":         {func(z float64) float64 { return 0.01 * z }, 55, false},
		"on the surface":     {func(z float64) float64 { return 0.004*z - 8*math.Exp(-z/100) }, 30, false},
		"tropopause":         {deep, 675, false},
		"under a tropopause": {func(z float64) float64 { return deep(z) + 2*step(z, 2200, 200) }, 2200, true},
	} {
		if height, strength := l.Inversion(l.profile(c.thv)); math.Abs(height-c.height) > 2 || (strength > 0) != c.found {
			t.Errorf("%s: %.1f m and %.2f K", name, height, strength)
		}
	}
}

// follow takes 10 s steps through changing profiles, under a uniform w, and calls visit after each.
func follow(l *Levels, hours, w float64, thv func(z, t float64) float64, visit func(m *Mean, before Mean)) *Mean {
	const dt = 10
	m := &Mean{Subsidence: slices.Repeat([]float64{w}, l.Nz+1)}
	now := func() []float64 { return l.profile(func(z float64) float64 { return thv(z, m.Position.Time) }) }
	for l.FindInversion(m, now()); m.Position.Time < 3600*hours; {
		before := *m
		m.Position.Time += dt
		l.FollowInversion(m, now(), dt)
		visit(m, before)
	}
	return m
}

func TestEntrainmentOfKnownInversions(t *testing.T) {
	const w = -4e-3
	for name, c := range map[string]struct {
		thv              func(z, t float64) float64
		least, most, lag float64 // of we in the last hour, m s-1; of zi at the end, m
		end              float64
	}{
		"sharp": {func(z, t float64) float64 { return 8 * step(z, 1000+2e-3*t, 15) }, 5.5e-3, 6.5e-3, 1, 1028.8},
		"broad and shaken by clouds": {func(z, t float64) float64 {
			return 0.005*z + 2*step(z, 1500+6e-3*t+60*math.Sin(t/100), 200)
		}, 0, 0.03, 50, 1586.4},
		"spreading downward": {func(z, t float64) float64 {
			return 4*step(z, 1500+w*t, 40) + 4*step(z, 1500+w*t-t/500, 40)
		}, 0, 0, 0.01, 1442.4},
		"sinking through the air": {func(z, t float64) float64 { return 8 * step(z, 1500-0.02*t, 40) }, -0.02, -0.012, 25, 1212},
	} {
		m := follow(uniform(300, 10), 4, w, c.thv, func(m *Mean, before Mean) {
			we := m.Entrained / 10
			if m.InversionStrength == 0 || math.Abs((m.Zi-before.Zi)/10-w-we) > 1e-12 || m.Position.Time > 3*3600 && (we < c.least || we > c.most) {
				t.Fatalf("%s: we is %g m/s at %+v", name, we, m.Position)
			}
		})
		if math.Abs(m.Zi-c.end) > c.lag {
			t.Errorf("%s: zi ends at %.1f m, want %g", name, m.Zi, c.end)
		}
	}
}

func TestZiTravelsToAnInversionThatTakesOver(t *testing.T) {
	fading := func(z, t float64) float64 {
		return 0.003*z + 3*(1-t/14400)*step(z, 800, 50) + 3*t/14400*step(z, 1400, 50)
	}
	var lost float64
	m := follow(uniform(120, 25), 4.5, 0, fading, func(m *Mean, before Mean) {
		if m.InversionStrength == 0 {
			lost += 10
		}
		if math.Abs(m.Zi-before.Zi) > 1+1e-9 || math.Abs(m.Entrained) > 0.01 {
			t.Fatalf("at %g s zi moves from %g to %g m, and entrains %g m", m.Position.Time, before.Zi, m.Zi, m.Entrained)
		}
	})
	if math.Abs(m.Zi-1400) > 1 || math.Abs(lost-6000) > 30 {
		t.Errorf("zi ends at %g m, after %g s on the way", m.Zi, lost)
	}
}

func TestASharpeningBaseIsNotNegativeEntrainment(t *testing.T) {
	sharpening := func(z, t float64) float64 {
		return 0.003*z + 3*min(max((z-1500)/500, 0), 1) + t/14400*step(z, 1500, 15)
	}
	var entrained float64
	m := follow(uniform(150, 20), 4, 0, sharpening, func(m *Mean, _ Mean) { entrained += m.Entrained })
	if math.Abs(m.Zi-1500) > 15 || entrained < -25 {
		t.Errorf("zi falls from 1750 to %.0f m, of which %.0f m count as entrainment", m.Zi, -entrained)
	}
}
