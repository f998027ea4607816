package microphysics

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"tradewind/physics"
)

// cold is one cell. Its humidity is over water.
type cold struct{ celsius, humidity, ql, qr, nr, qi, ni float64 }

const coldPressure = 850e2

func (c cold) level() Level {
	t := c.celsius + physics.ZeroCelsius
	return Level{Density: coldPressure / (physics.Rd * t), Pressure: coldPressure, Temperature: t}
}

func (c cold) vapour() float64 {
	return physics.SpecificHumidity(c.humidity*physics.SaturationPressure(c.level().Temperature), coldPressure)
}

func newIce() Ice { return Ice{one(0), one(0)} }

// step lets the rain's scheme act first, if there is one.
func (c cold) step(s MixedPhase, rain twoMoment, dt float64) (IceChanges, Changes) {
	l := c.level()
	qs, _ := physics.SaturationHumidity(l.Temperature, l.Pressure)
	cells := ColdCells{
		Cells{one(c.ql), one(max(qs-c.vapour(), 0)), Rain{one(c.qr), one(c.nr)}, nil, nil}, Ice{one(c.qi), one(c.ni)}, one(l.Temperature), one(c.vapour()), newChanges(1),
	}
	if rain != nil {
		rain.Convert(cells.Warm, cells.Cells, l, dt)
	}
	d := IceChanges{newIce(), newIce(), newIce(), newIce(), one(0), one(0), one(0), one(0), newRain(1), newRain(1)}
	l.Temperature += 2 // the level is not the cell
	s.Convert(d, cells, l, dt)
	return d, cells.Warm
}

func (c cold) rates(s MixedPhase) IceChanges {
	d, _ := c.step(s, nil, instant)
	return d
}

// One particle of d metres, in the sources' own units: mg and mm, and cm for the area.
func flakeMass(d float64) float64 { return 0.037e-6 * math.Pow(1e3*d, 1.9) }
func flakeArea(d float64) float64 { return 0.2285e-4 * math.Pow(100*d, 1.88) }
func solidRadius(d float64) float64 {
	return math.Cbrt(3 * flakeMass(d) / (4 * math.Pi * physics.IceDensity))
}

func (c cold) flakeSpeed(d float64) float64 {
	return 0.69 * math.Pow(1e3*d, 0.41) * math.Pow(1.0841/c.level().Density, 0.54)
}

// overFlakes returns the mean of f over particles of a mean size.
func overFlakes(length float64, f func(d float64) float64) float64 {
	return quad.Fixed(func(u float64) float64 { return 2 * u * math.Exp(-u*u) * f(length*u*u) }, 0, 7, 120, nil, 0)
}

// overDrops is the same for rain of a mean volume diameter.
func overDrops(diameter float64, f func(d float64) float64) float64 {
	mu := 10 * (1 + math.Tanh(1200*(diameter-1.4e-3)))
	length := diameter / math.Cbrt((mu+1)*(mu+2)*(mu+3))
	return overFlakes(length, func(d float64) float64 { return f(d) * math.Pow(d/length, mu) / math.Gamma(mu+1) })
}

// withFlakes gives the cell two a litre.
func (c cold) withFlakes(length float64) cold {
	c.ni = 2e3 / c.level().Density
	c.qi = c.ni * overFlakes(length, flakeMass)
	return c
}

func wantNear(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.4g, want %.4g", name, got, want)
	}
}

func perSecond(change []float32) float64 { return float64(change[0]) / instant }

var lengths = []float64{15e-6, 100e-6, 400e-6, 1.5e-3}

func TestIceFallsAndShadesAsItsParticlesDo(t *testing.T) {
	for _, length := range lengths {
		c, out := cold{celsius: -20}.withFlakes(length), newIce()
		ice := Ice{one(c.qi), one(c.ni)}
		MixedPhase{}.Fall(out, ice, c.level(), 1, instant)
		wantNear(t, "the flux of water", perSecond(out.Water), c.ni*overFlakes(length, func(d float64) float64 { return flakeMass(d) * c.flakeSpeed(d) }), 0.005)
		wantNear(t, "the flux of number", perSecond(out.Number), c.ni*overFlakes(length, c.flakeSpeed), 0.005)

		// In a steady fall, what stays in a level carries the flux at any step.
		MixedPhase{}.Fall(out, ice, c.level(), 10, 300)
		staying, flux := Ice{one(c.qi - float64(out.Water[0])), one(c.ni - float64(out.Number[0]))}, newIce()
		MixedPhase{}.Fall(flux, staying, c.level(), 10, instant)
		wantNear(t, "the flux in a long step", float64(out.Water[0])/300, perSecond(flux.Water), 0.02)

		IceRadii(out.Water, ice)
		area := overFlakes(length, func(d float64) float64 { return max(flakeArea(d), math.Pi*math.Pow(solidRadius(d), 2)) })
		wantNear(t, "the effective radius", float64(out.Water[0]), 0.75*overFlakes(length, flakeMass)/physics.IceDensity/area, 0.08)
	}
}

// ventilated returns 4π times a particle's capacitance and ventilation factor, m.
func (c cold) ventilated(d float64) float64 {
	reynolds := d * c.flakeSpeed(d) * c.level().Density / 1.73e-5
	return 4 * math.Pi * max(d/4, solidRadius(d)) * (0.86 + 0.28*math.Cbrt(0.71)*math.Sqrt(reynolds))
}

func TestIceGrowsAndSublimatesByDiffusion(t *testing.T) {
	for _, air := range []cold{{celsius: -15, humidity: 1, ql: 1e-4}, {celsius: -30, humidity: 0.9}, {celsius: -10, humidity: 0.7}, {celsius: 2, humidity: 0.3}} {
		for _, length := range lengths {
			c, l := air.withFlakes(length), air.level()
			kelvin, ei := l.Temperature, physics.IceSaturationPressure(l.Temperature)
			resistance := (physics.Ls/(physics.Rv*kelvin)-1)*physics.Ls/(conductivity*kelvin) + physics.Rv*kelvin/(l.diffusivity()*ei)
			want := c.ni * overFlakes(length, c.ventilated) * (c.humidity*physics.SaturationPressure(kelvin)/ei - 1) / resistance
			d := c.rates(MixedPhase{Droplets: 1e8})
			// The scheme takes the greater capacitance for the whole spectrum, and not for each particle.
			wantNear(t, "the growth", perSecond(d.Deposition)+perSecond(d.Sublimation.Water), want, 0.12)
			wantNear(t, "the particles that sublimate", perSecond(d.Sublimation.Number), perSecond(d.Sublimation.Water)*c.ni/c.qi, 1e-4)
			wantNear(t, "the melting under a freezing wet bulb", perSecond(d.Melting.Water), 0, 0)
		}
	}
}

func TestIceMeltsByTheHeatThatReachesIt(t *testing.T) {
	c := cold{celsius: 3, humidity: 0.95}.withFlakes(1.5e-3)
	l, d := c.level(), c.rates(MixedPhase{})
	condensing := l.Density * l.diffusivity() * (c.vapour() - physics.SpecificHumidity(611.2, l.Pressure))
	want := c.ni * overFlakes(1.5e-3, c.ventilated) * (conductivity*3 + physics.Ls*condensing) / 3.34e5
	wantNear(t, "the melt water", perSecond(d.Melted.Water), want, 0.03)
	wantNear(t, "the new drops", perSecond(d.Melted.Number), want*c.ni/c.qi, 0.03)
}

func TestIceCollectsWhatItSweeps(t *testing.T) {
	for _, c := range []struct{ length, droplet, efficiency float64 }{{400e-6, 25e-6, 0.4}, {1.5e-3, 50e-6, 0.8}, {400e-6, 9e-6, 0}, {100e-6, 25e-6, 0}} {
		air := cold{celsius: -4, humidity: 1, ql: 3e-4}.withFlakes(c.length)
		density := air.level().Density
		d := air.rates(MixedPhase{Droplets: density * air.ql / dropMass(c.droplet)})
		swept := density * air.ni * overFlakes(c.length, func(d float64) float64 { return math.Pi / 4 * d * d * air.flakeSpeed(d) })
		wantNear(t, "riming", perSecond(d.Riming), c.efficiency*swept*air.ql, 0.01)
		kernel := overFlakes(c.length, func(a float64) float64 {
			return overFlakes(c.length, func(b float64) float64 {
				return math.Pi / 4 * (a + b) * (a + b) * math.Abs(air.flakeSpeed(a)-air.flakeSpeed(b))
			})
		})
		wantNear(t, "aggregation", perSecond(d.Aggregation), -0.1*kernel*density*air.ni*air.ni/2, 0.01)
	}
}

func TestRainFreezesByItselfAndOnIce(t *testing.T) {
	for _, diameter := range []float64{100e-6, 300e-6, 1e-3} {
		c := cold{celsius: -20, humidity: 1, qr: 1e-4, nr: 1e-4 / dropMass(diameter)}
		bigg := func(d float64) float64 { return 100 * math.Expm1(0.66*20) * math.Pi / 6 * d * d * d }
		d := c.rates(MixedPhase{})
		wantNear(t, "the drops that freeze", perSecond(d.Freezing.Number), c.nr*overDrops(diameter, bigg), 0.01)
		wantNear(t, "their water", perSecond(d.Freezing.Water), c.nr*overDrops(diameter, func(d float64) float64 { return bigg(d) * dropMass(d) }), 0.01)

		c.celsius = -2
		c = c.withFlakes(500e-6)
		met := func(drop float64) float64 {
			speed := c.level().thinness() * (9.65 - 9.8*math.Exp(-600*drop))
			return 2e3 * overFlakes(500e-6, func(d float64) float64 {
				return math.Pi / 4 * (d + drop) * (d + drop) * math.Abs(c.flakeSpeed(d)-speed)
			})
		}
		d = c.rates(MixedPhase{})
		// The source's differences of speed are rough where drops and flakes fall alike.
		wantNear(t, "the rain that ice collects", perSecond(d.Freezing.Water), c.nr*overDrops(diameter, func(d float64) float64 { return met(d) * dropMass(d) }), 0.45)
		wantNear(t, "its drops", -perSecond(d.Frozen.Number), c.nr*overDrops(diameter, met), 0.45)
		wantNear(t, "the particles that it makes", perSecond(d.Freezing.Number), 0, 0)
	}
}

func TestSupercooledCloudMakesUpItsCrystals(t *testing.T) {
	for _, c := range []struct {
		cold
		prescribed, perLitre float64
	}{
		{cold{celsius: -10, ql: 1e-4}, ByTemperature, 0.1045}, {cold{celsius: -25, ql: 1e-4}, ByTemperature, 9.99}, {cold{celsius: -39, ql: 1e-4}, ByTemperature, 500},
		{cold{celsius: -6, ql: 1e-4}, 25e3, 25}, {cold{celsius: -6, ql: 1e-4}.withFlakes(1e-4), 25e3, 23}, {cold{celsius: -6, ql: 1e-4}.withFlakes(1e-4), 1e3, 0},
		{cold{celsius: -4, ql: 1e-4}, 25e3, 0}, {cold{celsius: -25}, 25e3, 0},
		{cold{celsius: -41, ql: 1e-3}, 25e3, 5e4}, // all the droplets
	} {
		c.humidity = 1
		d := c.rates(MixedPhase{Droplets: 5e7, Crystals: c.prescribed})
		wantNear(t, "the new crystals in a litre", float64(d.Nucleation.Number[0])*c.level().Density/1e3, c.perLitre, 0.002)
	}
}

func TestIceLeavesNothingNegativeAtAnyStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		some := func(name string, least, most float64) float64 {
			return math.Pow(10, rapid.Float64Range(least, most).Draw(t, name)) * float64(rapid.IntRange(0, 1).Draw(t, "has "+name))
		}
		c := cold{rapid.Float64Range(-80, 30).Draw(t, "°C"), 1, some("ql", -9, -2.5), some("qr", -16, -2), some("nr", -6, 7), some("qi", -16, -2), some("ni", -6, 9)}
		if c.ql == 0 {
			c.humidity = rapid.Float64Range(0, 1).Draw(t, "humidity")
		}
		dt := math.Pow(10, rapid.Float64Range(-1, 4).Draw(t, "dt"))
		d, w := c.step(MixedPhase{5e7, rapid.SampledFrom([]float64{ByTemperature, 1e6}).Draw(t, "crystals")}, rapid.SampledFrom(twoMoments).Draw(t, "rain"), dt)
		stays := func(name string, was float64, changes ...[]float32) {
			size := was
			for _, change := range changes {
				was, size = was+float64(change[0]), size+math.Abs(float64(change[0]))
			}
			if !(was >= -1e-6*size) {
				t.Fatalf("%s is %g", name, was)
			}
		}
		less := func(change []float32) []float32 { return []float32{-change[0]} }
		stays("qi", c.qi, d.Nucleation.Water, d.Deposition, d.Sublimation.Water, d.Riming, d.Freezing.Water, d.Melting.Water)
		stays("ni", c.ni, d.Nucleation.Number, d.Sublimation.Number, d.Freezing.Number, d.Melting.Number, d.Aggregation, d.SizeLimit)
		stays("qr", c.qr, w.Autoconversion.Water, w.Accretion, w.Evaporation.Water, d.Frozen.Water, d.Melted.Water)
		stays("nr", c.nr, w.Autoconversion.Number, w.Evaporation.Number, w.SelfCollection, w.Breakup, w.SizeLimit, d.Frozen.Number, d.Melted.Number)
		taken := [][]float32{less(w.Autoconversion.Water), less(w.Accretion), less(d.Nucleation.Water), less(d.Riming)}
		stays("ql", c.ql, taken...)
		stays("qt", c.ql+c.vapour(), append(taken, less(w.Evaporation.Water), less(d.Deposition))...)
	})
}
