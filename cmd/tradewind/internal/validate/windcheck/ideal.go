package windcheck

import (
	"fmt"
	"math"

	"tradewind/cmd/tradewind/internal/validate/scorecard"
	"tradewind/physics"
	"tradewind/physics/wind"
	"tradewind/physics/wind/bulk"
	"tradewind/physics/wind/friction"
	"tradewind/physics/wind/kprofile"
	"tradewind/physics/wind/rossby"
	"tradewind/physics/wind/twolayer"
)

// easterlies is the forcing of Figs. 1, 6 and 7 of Stevens et al. (2002).
func easterlies(latitude float64) wind.Forcing {
	return wind.Geostrophic(physics.Coriolis(latitude), -6)
}

func (s *sheet) mixedLayer() {
	base := bulk.Standard().MixedLayer
	for _, c := range []struct{ latitude, u, v float64 }{
		{0, -4.1168, 0}, {2, -4.1564, -0.3207}, {5, -4.3354, -0.7109}, {10, -4.7456, -1.0317}, {20, -5.3388, -1.0280},
	} {
		w := base.Wind(easterlies(c.latitude))
		s.near(fmt.Sprintf("Stevens Fig. 1: U at %g°N, m/s", c.latitude), w.U(), c.u, 5e-4)
		s.near(fmt.Sprintf("Stevens Fig. 1: V at %g°N, m/s", c.latitude), w.V(), c.v, 5e-4)
	}
	mostTurned := func(m bulk.MixedLayer) (latitude, angle float64) {
		for l := 0.0; l < 60; l += 0.1 {
			if a := m.Wind(easterlies(l)).AngleFrom(-6); a > angle {
				latitude, angle = l, a
			}
		}
		return latitude, angle
	}
	deep, entraining := base, base
	deep.Depth, entraining.Entrainment = 1000, 0.02
	baseLatitude, baseAngle := mostTurned(base)
	deepLatitude, _ := mostTurned(deep)
	_, entrainingAngle := mostTurned(entraining)
	s.within("Stevens Fig. 1b: latitude of most turning, h = 1000 over 500 m", "below 1", deepLatitude/baseLatitude, 0, 0.99)
	s.within("Stevens Fig. 1c: most turning, w_e = 2 over 1 cm/s", "below 1", entrainingAngle/baseAngle, 0, 0.99)

	implied := func(latitude float64) bulk.Rayleigh {
		return base.Friction(easterlies(latitude), base.Wind(easterlies(latitude)))
	}
	s.near("Stevens Fig. 6: ε_x at the equator, 1e-5/s", implied(0).X*1e5, 0, 1e-6)
	s.within("Stevens Fig. 6: ε_y/ε_x at 30°N, far from its pole at 0°", "2 to 3", implied(30).Y/implied(30).X, 2, 3)
	s.add("Stevens Fig. 6: ε_y at 20°N over the equator's", "above 1", implied(20).Y/implied(0).Y, scorecard.AtLeast(1.01))
}

func (s *sheet) kProfile() {
	solve := func(stability kprofile.Stability, c1 float64) kprofile.Profile {
		m := kprofile.Standard()
		m.Stability, m.C1 = stability, m.C1*c1
		p, err := m.Solve(easterlies(10))
		s.keep(err)
		return p
	}
	neutral, mixed := solve(kprofile.Neutral(), 1), bulk.Standard().MixedLayer.Wind(easterlies(10))
	shear := func(p kprofile.Profile) float64 { return (p.Bulk - p.Surface).Abs() }
	s.within("Stevens Fig. 7: neutral bulk speed over the mixed layer's", "a little above 1", neutral.Bulk.Abs()/mixed.Abs(), 1, 1.2)
	s.within("Stevens Fig. 7: neutral bulk turning over the mixed layer's", "below 1", neutral.Bulk.AngleFrom(-6)/mixed.AngleFrom(-6), 0, 0.99)
	s.within("Stevens Fig. 7: bulk less surface wind, unstable over neutral", "below 1", shear(solve(kprofile.Unstable(), 1))/shear(neutral), 0, 0.99)
	s.add("Stevens Fig. 7: bulk less surface wind, stable over neutral", "above 1", shear(solve(kprofile.Stable(), 1))/shear(neutral), scorecard.AtLeast(1.01))
	change := (solve(kprofile.Neutral(), 10).Surface - solve(kprofile.Neutral(), 0.1).Surface).Abs() / neutral.Surface.Abs()
	s.within("Stevens appendix: change of the surface wind for 100 times c1, %", "small", 100*change, 0, 5)
}

func (s *sheet) frictionModes() {
	for _, c := range []struct{ hPa, m0, m1, alphaU, alphaV float64 }{
		{75, 0.996, 3.398, 3.287, 8.302}, {150, 1.242, 3.595, 1.125, 2.532}, {275, 1.428, 3.818, 0.4298, 0.9010},
	} {
		layer, err := friction.Standard().Layer(c.hPa * 100)
		s.keep(err)
		name := func(figure, what string) string {
			return fmt.Sprintf("Chiang-Zebiak Fig. %s, %g hPa: %s", figure, c.hPa, what)
		}
		s.near(name("6", "m0"), layer[0].Eigenvalue, c.m0, 1e-3)
		s.near(name("6", "m1"), layer[1].Eigenvalue, c.m1, 1e-3)
		s.near(name("8b", "α at R = -0.15, 1e-5/s"), layer.Alpha(-0.15)*1e5, c.alphaU, 1e-3)
		s.near(name("8b", "α at R = -1, 1e-5/s"), layer.Alpha(-1)*1e5, c.alphaV, 1e-3)
		s.within(name("8c", "their ratio"), "2 to 3", layer.Alpha(-1)/layer.Alpha(-0.15), 2, 3)
		if c.hPa == 150 {
			from, to := layer.NegativeRange()
			s.near(name("8a", "least R with α < 0"), from, 0.069, 1e-3)
			s.near(name("8a", "greatest R with α < 0"), to, 0.576, 1e-3)
		}
	}
}

// twoLayer fits the profile with the parameters of Wilson and Flesch's Fig. 1, seen at eight levels as
// theirs was. They do not give its latitude or roughness, nor the observations.
func (s *sheet) twoLayer() {
	truth := twolayer.Profile{Coriolis: physics.Coriolis(45), Roughness: 0.1, Ustar: 0.45, InverseObukhov: 1.0 / 5000,
		SurfaceDepth: 15, Depth: 750, Direction: 270, Thermal: wind.UV(-0.008, -0.0005)}
	var observations []twolayer.Observation
	for _, z := range []float64{10, 40, 120, 250, 450, 700, 1000, 1400} {
		observations = append(observations, twolayer.Observation{Z: z, Wind: truth.At(z)})
	}
	fit, err := twolayer.Fit(observations, twolayer.Known{Coriolis: truth.Coriolis, Roughness: truth.Roughness})
	s.keep(err)
	s.near("Wilson-Flesch Fig. 1, refitted: u*, m/s", fit.Profile.Ustar, 0.45, 0.005)
	s.near("Wilson-Flesch Fig. 1, refitted: surface depth, m", fit.Profile.SurfaceDepth, 15, 0.5)
	s.near("Wilson-Flesch Fig. 1, refitted: U_T, 1e-3/s", fit.Profile.Thermal.U()*1e3, -8, 0.1)
}

// rossby takes the settings of Nielsen and Sass's Figs. 1 and 2.
func (s *sheet) rossby() {
	at := func(mu float64) (drag, angle float64) {
		depth := 1000 * math.Cbrt(1-0.1*mu)
		if mu > 0 {
			depth = 1000 * math.Pow(1+mu, -1.5)
		}
		return rossby.DragLaw(depth/0.01, mu, rossby.ScaledDepth(mu))
	}
	_, unstable := at(-10)
	neutralDrag, neutral := at(0)
	_, nearly := at(1e-12)
	stableDrag, stable := at(10)
	s.near("Nielsen-Sass Fig. 1: jump of the angle at neutral, degrees", nearly-neutral, 0, 1e-6)
	s.within("Nielsen-Sass Fig. 1: angle at h/L = -10 over neutral", "below 1", unstable/neutral, 0, 0.99)
	s.within("Nielsen-Sass Fig. 1: angle at h/L = 10, degrees", "above their columns' 30", stable, 30, 90)
	s.within("Nielsen-Sass Fig. 2: u*/G at h/L = 10 over neutral", "below 1", stableDrag/neutralDrag, 0, 0.99)
}
