package microphysics

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"pgregory.net/rapid"

	"tradewind/physics"
)

type twoMoment interface {
	Convert(changes Changes, c Cells, l Level, dt float64)
	Fall(out, rain Rain, l Level, dz, dt float64)
}

var (
	drizzle    = KhairoutdinovKogan{Droplets: 70e6}
	showers    = SeifertBeheng{Droplets: 70e6}
	twoMoments = []twoMoment{drizzle, showers, KhairoutdinovKogan{70e6, LiuDaum}, SeifertBeheng{70e6, LiuDaum}, SeifertBeheng{70e6, TripoliCotton}}
)

func newRain(n int) Rain { return Rain{make([]float32, n), make([]float32, n)} }

func newChanges(n int) Changes {
	return Changes{newRain(n), newRain(n), make([]float32, n), make([]float32, n), make([]float32, n), make([]float32, n)}
}

type cell struct{ ql, qr, nr, deficit float64 }

func dropMass(d float64) float64 { return math.Pi / 6 * 1000 * d * d * d }

// ofSize returns clear, saturated air with rain of a mean volume diameter.
func ofSize(qr, d float64) cell { return cell{qr: qr, nr: qr / dropMass(d)} }

func (c cell) diameter() float64 { return math.Cbrt(c.qr / c.nr / dropMass(1)) }
func one(x float64) []float32    { return []float32{float32(x)} }

// step returns what the processes add to the cell, and the cell after them.
func (c cell) step(s twoMoment, dt float64) (Changes, cell) { return c.stepFrom(nil, s, dt) }

// stepFrom is step for a cell that had some other rain before the fall.
func (c cell) stepFrom(earlier []float32, s twoMoment, dt float64) (Changes, cell) {
	d := newChanges(1)
	s.Convert(d, Cells{one(c.ql), one(c.deficit), Rain{one(c.qr), one(c.nr)}, nil, earlier}, testLevel, dt)
	c.qr = float64(float32(c.qr) + (d.Autoconversion.Water[0] + d.Accretion[0] + d.Evaporation.Water[0]))
	c.nr = float64(float32(c.nr) + (d.Autoconversion.Number[0] + d.Evaporation.Number[0] + d.SelfCollection[0] + d.Breakup[0]) + d.SizeLimit[0])
	return d, c
}

// fall returns what leaves the cell.
func (c cell) fall(s twoMoment, dz, dt float64) cell {
	out := newRain(1)
	s.Fall(out, Rain{one(c.qr), one(c.nr)}, testLevel, dz, dt)
	return cell{qr: float64(out.Water[0]), nr: float64(out.Number[0])}
}

// instant is a step so short that the changes are the rates.
const instant = 1e-4

func wantRate(t *testing.T, name string, c cell, change []float32, want, tolerance float64) {
	t.Helper()
	if got := change[0] / instant; !near(got, want, tolerance) {
		t.Errorf("%s in %+v: %g a second, want %g", name, c, got, want)
	}
}

// deficitAt returns the vapour that the test's level lacks at a relative humidity.
func deficitAt(humidity float64) float64 {
	qs, _ := physics.SaturationHumidity(testLevel.Temperature, testLevel.Pressure)
	return (1 - humidity) * qs
}

func TestKhairoutdinovKoganHasThePapersRates(t *testing.T) {
	for _, r := range []float64{30, 80, 400} { // µm
		for _, ql := range []float64{1e-4, 1e-3} {
			c := ofSize(2e-5, 2e-6*r)
			c.ql = ql
			d, _ := c.step(drizzle, instant)
			formed := 1350 * math.Pow(ql, 2.47) * math.Pow(70, -1.79)
			wantRate(t, "autoconversion", c, d.Autoconversion.Water, formed, 1e-4)
			wantRate(t, "new drops", c, d.Autoconversion.Number, formed/dropMass(50e-6), 1e-4)
			wantRate(t, "accretion", c, d.Accretion, 67*math.Pow(ql*c.qr, 1.15), 1e-4)
		}
		c := ofSize(2e-5, 2e-6*r)
		c.deficit = deficitAt(0.8)
		d, _ := c.step(drizzle, instant)
		lost := 3 * 0.86 * testLevel.growth() * math.Pow(4*math.Pi*1000/3, 2.0/3) * math.Cbrt(c.qr*c.nr*c.nr) * 0.2
		wantRate(t, "evaporation", c, d.Evaporation.Water, -lost, 1e-4)
		wantRate(t, "evaporated drops", c, d.Evaporation.Number, -lost*c.nr/c.qr, 1e-4)
		out := c.fall(drizzle, 1, instant)
		wantRate(t, "fall of water", c, one(out.qr), c.qr*(0.012*r-0.2), 1e-3)
		wantRate(t, "fall of number", c, one(out.nr), c.nr*(0.007*r-0.1), 1e-3)
	}
}

// The papers' formulas are for contents per cubic metre.
func TestSeifertBehengTurnsCloudToRainAtThePapersRates(t *testing.T) {
	rho := testLevel.Density
	for _, ql := range []float64{1e-4, 2e-3} {
		for _, qr := range []float64{1e-9, 1e-7, 1e-5, 1e-3} {
			c := ofSize(qr, 2e-4)
			c.ql = ql
			d, _ := c.step(showers, instant)
			cloud, rain := rho*ql, rho*qr
			tau, mass := 1-cloud/(cloud+rain), cloud/showers.Droplets
			phi := 600 * math.Pow(tau, 0.68) * math.Pow(1-math.Pow(tau, 0.68), 3)
			formed := 9.44e9 / (20 * 2.6e-10) * 2 * 4 * cloud * cloud * mass * mass * (1 + phi/((1-tau)*(1-tau))) * 1.225 / rho
			wantRate(t, "autoconversion", c, d.Autoconversion.Water, formed/rho, 1e-4)
			wantRate(t, "new drops", c, d.Autoconversion.Number, formed/rho/2.6e-10, 1e-4)
			wantRate(t, "accretion", c, d.Accretion, 5.78*cloud*rain*math.Pow(tau/(tau+5e-5), 4)*math.Sqrt(1.225/rho)/rho, 1e-4)
		}
	}
}

// sum adds up f over the cell's drops, in the spectrum of Stevens and Seifert (2008).
func (c cell) sum(f func(d float64) float64) float64 {
	return c.sumOver(10*(1+math.Tanh(1200*(c.diameter()-1.4e-3))), f)
}

// sumOver does so for the spectrum D**μ exp(-λ D).
func (c cell) sumOver(mu float64, f func(d float64) float64) float64 {
	lambda := math.Cbrt((mu+1)*(mu+2)*(mu+3)) / c.diameter()
	return quad.Fixed(func(x float64) float64 { return c.nr * math.Pow(x, mu) / math.Gamma(mu+1) * math.Exp(-x) * f(x/lambda) }, 0, 70, 300, nil, 0)
}

func TestSeifertBehengSumsTheLawsOfSingleDrops(t *testing.T) {
	thin := math.Sqrt(1.225 / testLevel.Density)
	speed := func(d float64) float64 { return thin * (9.65 - 9.8*math.Exp(-600*d)) }
	for _, size := range []float64{0.1e-3, 0.25e-3, 0.6e-3, 2e-3} {
		c := ofSize(3e-4, size)
		if water := c.sum(dropMass); math.Abs(water/c.qr-1) > 1e-6 {
			t.Fatalf("the spectrum holds %g", water)
		}
		out := c.fall(showers, 1, instant)
		wantRate(t, "fall of water", c, one(out.qr), c.sum(func(d float64) float64 { return dropMass(d) * speed(d) }), 2e-3)
		wantRate(t, "fall of number", c, one(out.nr), c.sum(speed), 2e-3)

		d, _ := c.step(showers, instant)
		collisions := testLevel.Density / 2 * c.sumOver(2, func(a float64) float64 {
			x := dropMass(a)
			return c.sumOver(2, func(b float64) float64 {
				y := dropMass(b)
				return thin * 7.12 * (x + y) * math.Exp(-60.7*(math.Cbrt(x)+math.Cbrt(y)))
			})
		})
		wantRate(t, "self-collection", c, d.SelfCollection, -collisions, 1e-3)
		fragments := (1 + 1000*(size-1.1e-3)) * collisions
		if size < 0.3e-3 {
			fragments = 0
		}
		wantRate(t, "breakup", c, d.Breakup, fragments, 1e-3)

		c.deficit = deficitAt(0.8)
		d, _ = c.step(showers, instant)
		lost := c.sum(func(d float64) float64 {
			ventilation := 0.78 + 0.308*math.Cbrt(0.71)*math.Sqrt(max(speed(d), 0)*d/1.41e-5)
			return 2 * math.Pi * d * 1000 * testLevel.growth() * 0.2 * ventilation
		})
		wantRate(t, "evaporation", c, d.Evaporation.Water, -lost, 0.02)
		wantRate(t, "evaporated drops", c, d.Evaporation.Number, -lost*c.nr/c.qr, 0.02)
	}
}

func TestLiuDaumIsWoodsFormula(t *testing.T) {
	var below, above int
	for _, n := range []float64{30e6, 100e6, 300e6} {
		for ql := 2e-5; ql < 2e-3; ql *= 1.05 {
			water := testLevel.Density * ql
			r := 1e6 * math.Cbrt(water/(4.0/3*math.Pi*1000*n))
			beta := math.Cbrt((r + 3) / r)
			want := 1.08e10 * math.Pow(beta, 6) * water * water * water / n / testLevel.Density
			if above++; beta*r <= 7.5/(math.Pow(water, 1.0/6)*math.Sqrt(beta*r)) {
				want, above, below = 0, above-1, below+1
			}
			for _, s := range []twoMoment{KhairoutdinovKogan{n, LiuDaum}, SeifertBeheng{n, LiuDaum}} {
				c := cell{ql: ql, qr: 1e-6, nr: 100}
				d, _ := c.step(s, instant)
				wantRate(t, "autoconversion", c, d.Autoconversion.Water, want, 1e-4)
			}
		}
	}
	if below == 0 || above == 0 {
		t.Errorf("%d clouds lie below the threshold, and %d above", below, above)
	}
}

func TestTripoliCottonIsWoodsFormulaAboveSevenMicrometres(t *testing.T) {
	for _, n := range []float64{30e6, 100e6, 300e6} {
		threshold := n * dropMass(14e-6) // kg m-3
		for _, water := range []float64{0.98 * threshold, 1.02 * threshold, 4 * threshold} {
			want := 3268 * math.Pow(water, 7.0/3) / math.Cbrt(n) / testLevel.Density
			if water < threshold {
				want = 0
			}
			for _, s := range []twoMoment{KhairoutdinovKogan{n, TripoliCotton}, SeifertBeheng{n, TripoliCotton}} {
				c := cell{ql: water / testLevel.Density, qr: 1e-6, nr: 100}
				d, _ := c.step(s, instant)
				wantRate(t, "autoconversion", c, d.Autoconversion.Water, want, 1e-4)
			}
		}
	}
}

// The points are from Fig. 1 of Wood (2005), as digitised in CloudMicrophysics.jl.
func TestAutoconversionPassesThroughWoodsCurves(t *testing.T) {
	level := Level{Density: 1, Pressure: 8e4, Temperature: 280}
	for _, p := range []struct {
		law                   Autoconversion
		cloud, droplets, want float64 // kg m-3, m-3 and kg m-3 s-1
	}{
		{Native, 3.14e-5, 100e6, 2.64e-12}, {Native, 8.74e-4, 100e6, 9.49e-9}, {Native, 5e-4, 16.1e6, 6.46e-8}, {Native, 5e-4, 652e6, 8.60e-11},
		{LiuDaum, 3.7e-4, 100e6, 8.70e-9}, {LiuDaum, 9e-4, 100e6, 1.13e-7}, {LiuDaum, 5e-4, 15.1e6, 1.16e-7},
		{TripoliCotton, 2e-4, 100e6, 1.64e-8}, {TripoliCotton, 9e-4, 100e6, 5.34e-7},
	} {
		d := newChanges(1)
		KhairoutdinovKogan{p.droplets, p.law}.Convert(d, Cells{one(p.cloud), one(0), newRain(1), nil, nil}, level, 1)
		if got := d.Autoconversion.Water[0]; !near(got, p.want, 0.1) {
			t.Errorf("%+v: %g", p, got)
		}
	}
}

func TestBreakupBringsDropsToOneSizeWhateverTheStep(t *testing.T) {
	for _, dt := range []float64{20, 1e5} {
		for _, size := range []float64{0.1e-3, 2e-3} {
			c := ofSize(5e-3, size)
			for range 1000 {
				_, c = c.step(showers, dt)
			}
			if math.Abs(c.diameter()/1.1e-3-1) > 1e-3 || !near(float32(c.qr), 5e-3, 1e-7) {
				t.Errorf("drops of %g m become %g of %g m, in steps of %g s", size, c.qr, c.diameter(), dt)
			}
		}
	}
}

// sweep lets the rain of a column, top first, fall for a step, and returns what leaves it.
func sweep(s twoMoment, column []cell, falling cell, dz, dt float64) cell {
	for k := range column {
		c := &column[k]
		c.qr, c.nr = c.qr+falling.qr, c.nr+falling.nr
		falling = c.fall(s, dz, dt)
		c.qr, c.nr = c.qr-falling.qr, c.nr-falling.nr
	}
	return falling
}

func TestTheLargestDropsLandFirst(t *testing.T) {
	for _, s := range twoMoments[:2] {
		column, start := make([]cell, 20), ofSize(1e-4, 0.4e-3)
		column[0] = start
		var landed, early cell
		for range 1000 {
			out := sweep(s, column, cell{}, 25, 3)
			if landed.qr, landed.nr = landed.qr+out.qr, landed.nr+out.nr; landed.qr < start.qr/2 {
				early = landed
			}
		}
		late := cell{qr: start.qr - early.qr, nr: start.nr - early.nr}
		if early.diameter() < 1.2*start.diameter() || late.diameter() > 0.9*start.diameter() {
			t.Errorf("%T: the first half lands as drops of %g m, and the rest has %g", s, early.diameter(), late.diameter())
		}
		for _, c := range column {
			landed.qr, landed.nr = landed.qr+c.qr, landed.nr+c.nr
		}
		if !near(float32(landed.qr), start.qr, 1e-6) || !near(float32(landed.nr), start.nr, 1e-6) {
			t.Errorf("%T: %+v became %+v", s, start, landed)
		}
	}
}

// A steady flux fills the air with the rain that has that flux.
func TestSteadyRainDoesNotDependOnTheStep(t *testing.T) {
	const dz = 10
	for _, s := range twoMoments[:2] {
		for _, want := range []cell{ofSize(1e-5, 0.15e-3), ofSize(1e-4, 0.6e-3)} {
			flux := want.fall(s, dz, instant)
			for _, dt := range []float64{1, 10, 300} {
				column := make([]cell, 2)
				for range 500 {
					sweep(s, column, cell{qr: flux.qr * dt / instant, nr: flux.nr * dt / instant}, dz, dt)
				}
				if got := column[1]; !near(float32(got.qr), want.qr, 0.03) || !near(float32(got.nr), want.nr, 0.03) {
					t.Errorf("%T in steps of %g s: %+v, want %+v", s, dt, got, want)
				}
			}
		}
	}
}

// Among droplets too small to form rain, accretion alone makes the rain grow along a logistic curve.
func TestAShowerGrowsAsFastInLongSteps(t *testing.T) {
	const liquid, first, dt, steps = 1e-3, 1e-5, 15, 30
	c := ofSize(first, 0.2e-3)
	for range steps {
		c.ql = liquid - c.qr
		_, c = c.stepFrom(one(c.qr), SeifertBeheng{Droplets: 1e12}, dt)
	}
	rate := 5.78 * math.Sqrt(1.225*testLevel.Density) * liquid
	// The scheme's similarity function takes 2% from the first rate. A forward step would fall a tenth short.
	if want := liquid / (1 + (liquid/first-1)*math.Exp(-rate*dt*steps)); !near(float32(c.qr), want, 0.03) {
		t.Errorf("the rain grew to %g, want %g", c.qr, want)
	}
}

func TestRainThatFallsAsFastAsItGrowsKeepsItsRates(t *testing.T) {
	for _, s := range twoMoments {
		c := ofSize(1e-5, 0.2e-3)
		c.ql = 1e-3
		rates, grown := c.step(s, 15)
		if got, _ := c.stepFrom(one(grown.qr), s, 15); !near(got.Accretion[0], float64(rates.Accretion[0]), 0.01) { // the cloud thins a little
			t.Errorf("%+v: accretion is %g, want %g", s, got.Accretion[0], rates.Accretion[0])
		}
	}
}

func TestBothMomentsStayPositiveAndInProportion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		water := func(name string) float64 { return float64(drawWater(t, name)) }
		c := cell{water("ql"), water("qr"), 1e10 * water("nr"), water("deficit")}
		if rapid.Bool().Draw(t, "likely") {
			c = ofSize(math.Pow(10, rapid.Float64Range(-15, -2).Draw(t, "log qr")), rapid.Float64Range(2e-5, 4e-3).Draw(t, "size"))
			c.ql, c.deficit = rapid.Float64Range(0, 3e-3).Draw(t, "cloud"), water("deficit")
		}
		dt := math.Pow(10, rapid.Float64Range(-2, 6).Draw(t, "log dt"))
		earlier := rapid.SampledFrom([][]float32{nil, one(0), one(water("earlier"))}).Draw(t, "before the fall")
		for _, s := range twoMoments {
			d, after := c.stepFrom(earlier, s, dt)
			taken, evaporated := float64(d.Autoconversion.Water[0]+d.Accretion[0]), -float64(d.Evaporation.Water[0])
			if !(taken >= 0 && taken <= c.ql*(1+1e-6)) || !(evaporated >= 0 && evaporated <= c.deficit+2*trace) {
				t.Fatalf("%T takes %g of the cloud, and evaporates %g", s, taken, evaporated)
			}
			roundOff := 1e-6 * c.nr
			if after.qr == 0 && after.nr != 0 || after.qr != 0 &&
				!(float32(after.qr) >= trace && after.nr >= 0 && after.nr+roundOff > after.qr/5.01e-6 && after.nr-roundOff < after.qr/dropMass(49e-6)) {
				t.Fatalf("%T leaves %+v", s, after)
			}
			if out := c.fall(s, 10, dt); !(out.qr >= 0 && out.qr <= c.qr*(1+1e-7) && out.nr >= 0 && float32(out.nr) <= float32(c.nr)) {
				t.Fatalf("%T: %+v falls", s, out)
			}
		}
	})
}

// Advection can leave either moment a little below zero.
func TestNegativeRainIsMadeUp(t *testing.T) {
	for _, s := range twoMoments {
		if _, after := (cell{qr: -1e-12, nr: 1}).step(s, 5); after.qr != 0 || after.nr != 0 {
			t.Errorf("%T leaves %+v", s, after)
		}
		if _, after := (cell{qr: 1e-7, nr: -1e-3}).step(s, 5); !(after.diameter() > 0.9e-3 && after.diameter() < 2.2e-3) {
			t.Errorf("%T leaves %+v", s, after)
		}
	}
}

func TestTwoMomentsDoNotDependOnCloudBesideThem(t *testing.T) {
	rain := Rain{[]float32{0, 1e-15, 1e-7, 1e-3, 0}, []float32{0, 1, 10, 1e3, 0}}
	for _, s := range twoMoments {
		var results [2]string
		for i, cloud := range []float32{0, 1e-3} {
			d := newChanges(5)
			s.Convert(d, Cells{[]float32{2: 5e-9, 4: cloud}, []float32{1e-3, 1e-3, 0, 1e-4, 0}, rain, nil, nil}, testLevel, 5)
			for _, x := range [][]float32{d.Autoconversion.Water, d.Autoconversion.Number, d.Accretion, d.Evaporation.Water, d.Evaporation.Number, d.SelfCollection, d.Breakup, d.SizeLimit} {
				results[i] += fmt.Sprintln(x[:4])
			}
		}
		if results[0] != results[1] {
			t.Errorf("%T alone:\n%sbeside cloud:\n%s", s, results[0], results[1])
		}
	}
}

func BenchmarkTwoMoments(b *testing.B) {
	const n = 1000
	changes, out := newChanges(n), newRain(n)
	cloudy := Cells{make([]float32, n), make([]float32, n), newRain(n), nil, nil}
	for i := range n {
		cloudy.Cloud[i], cloudy.Deficit[i] = float32(i%2)*3e-4, float32(1-i%2)*1e-3
		cloudy.Rain.Water[i], cloudy.Rain.Number[i] = float32(i%3)*1e-5, float32(i%3)*1e4
	}
	cloudless := Cells{make([]float32, n), cloudy.Deficit, cloudy.Rain, nil, nil}
	for _, s := range twoMoments[:2] {
		for name, call := range map[string]func(){
			"Convert":          func() { s.Convert(changes, cloudy, testLevel, 3) },
			"ConvertCloudless": func() { s.Convert(changes, cloudless, testLevel, 3) },
			"Fall":             func() { s.Fall(out, cloudy.Rain, testLevel, 25, 3) },
		} {
			b.Run(fmt.Sprintf("%T/%s", s, name), func(b *testing.B) {
				for b.Loop() {
					call()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/cell")
			})
		}
	}
}
