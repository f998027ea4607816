package microphysics

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"tradewind/physics"
)

var (
	testScheme = Scheme{Droplets: 100e6}
	testLevel  = Level{Density: 1.1, Pressure: 9e4, Temperature: 285}
)

func formed(s Scheme, ql, qr, deficit float32, dt float64) float32 {
	out := make([]float32, 1)
	s.Convert(out, []float32{ql}, []float32{qr}, []float32{deficit}, testLevel, dt)
	return out[0]
}

func near(got float32, want, tolerance float64) bool {
	return math.Abs(float64(got)-want) <= tolerance*math.Abs(want)
}

// rainOfRadius returns the water in drops of mean volume radius r.
func rainOfRadius(r, n float64) float32 {
	return float32(n * 4 / 3 * math.Pi * r * r * r * physics.WaterDensity / testLevel.Density)
}

func TestConversionRates(t *testing.T) {
	for _, n := range []float64{25, 100, 400} {
		for _, ql := range []float64{1e-4, 1e-3} {
			for _, qr := range []float64{0, 1e-6, 1e-4} {
				want := 2 * (1350*math.Pow(ql, 2.47)*math.Pow(n, -1.79) + 67*math.Pow(ql*qr, 1.15))
				if got := formed(Scheme{Droplets: n * 1e6}, float32(ql), float32(qr), 0, 2); !near(got, want, 1e-4) {
					t.Errorf("N %g, ql %g, qr %g: formed %g, want %g", n, ql, qr, got, want)
				}
			}
		}
	}
}

// Drops of a fixed number lose r² at a steady rate, with G near 1e-10 m2 s-1.
func TestEvaporationShrinksDropsByTheSquareLaw(t *testing.T) {
	g := testLevel.growth()
	if g < 0.85e-10 || g > 1.15e-10 {
		t.Fatalf("G = %g", g)
	}
	const r0, dryness, dt, steps = 100e-6, 0.2, 0.1, 1500
	qs, _ := physics.SaturationHumidity(testLevel.Temperature, testLevel.Pressure)
	qr := rainOfRadius(r0, drops)
	for range steps {
		qr += formed(testScheme, 0, qr, float32(dryness*qs), dt)
	}
	if want := rainOfRadius(math.Sqrt(r0*r0-2*0.86*g*dryness*dt*steps), drops); !near(qr, float64(want), 0.01) {
		t.Errorf("qr = %g, want %g", qr, want)
	}
}

func TestFallSpeeds(t *testing.T) {
	const dz, dt = 25, 1e-3
	out := make([]float32, 2)
	qr := []float32{rainOfRadius(10e-6, drops), rainOfRadius(100e-6, drops)}
	testScheme.Fall(out, qr, testLevel, dz, dt)
	for i, want := range []float64{0.28, 1} {
		if got := out[i] / qr[i] * dz / dt; !near(got, want, 1e-3) {
			t.Errorf("rain %g falls at %g m/s, want %g", qr[i], got, want)
		}
	}
}

func TestSettlingIsTheStokesFluxOfALognormalSpectrum(t *testing.T) {
	const dz, dt, median = 25, 0.1, 10e-6
	for width, settle := range map[float64]func(_, _ []float32, _ Level, _, _ float64){1.2: testScheme.Settle, 1.5: Settling{testScheme.Droplets, 1.5}.Fall} {
		var water, flux float64
		for x := -8.0; x < 8; x += 0.01 {
			r := median * math.Pow(width, x)
			q := float64(rainOfRadius(r, testScheme.Droplets*0.01*math.Exp(-x*x/2)/math.Sqrt(2*math.Pi)))
			water, flux = water+q, flux+q*1.19e8*r*r
		}
		out := make([]float32, 1)
		settle(out, []float32{float32(water)}, testLevel, dz, dt)
		if want := flux * dt / dz; !near(out[0], want, 1e-3) {
			t.Errorf("%g settles, want %g", out[0], want)
		}
	}
}

func drawWater(t *rapid.T, name string) float32 {
	if rapid.IntRange(0, 3).Draw(t, name+" absent") == 0 {
		return 0
	}
	return float32(math.Pow(10, rapid.Float64Range(-44, -2).Draw(t, name)))
}

func TestWaterStaysPositiveAndNormal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ql, qr, deficit := drawWater(t, "ql"), drawWater(t, "qr"), drawWater(t, "deficit")
		dt := math.Pow(10, rapid.Float64Range(-2, 6).Draw(t, "log dt"))
		net := formed(testScheme, ql, qr, deficit, dt)
		qr += net
		if !(net <= ql) || qr != 0 && !(qr >= trace) || -net > deficit+trace {
			t.Fatalf("formed %g, leaving qr = %g", net, qr)
		}
		out := make([]float32, 1)
		for _, sink := range []func(_, _ []float32, _ Level, _, _ float64){testScheme.Fall, testScheme.Settle} {
			sink(out, []float32{qr}, testLevel, 10, dt)
			if !(out[0] <= qr) || out[0] != 0 && out[0] < 1e-37 {
				t.Fatalf("%g of %g leaves", out[0], qr)
			}
		}
	})
}

func TestSweepMovesDrizzleAtItsSpeedWhateverTheStep(t *testing.T) {
	const levels, dz, duration, speed = 400, 10.0, 400.0, 0.28
	for _, dt := range []float64{2, 400} {
		qr, out := make([]float32, levels), make([]float32, 1)
		qr[0] = 1e-6 // top first
		for range int(duration / dt) {
			out[0] = 0
			for k := range qr {
				qr[k] += out[0]
				testScheme.Fall(out, qr[k:k+1], testLevel, dz, dt)
				qr[k] -= out[0]
			}
		}
		var water, moment float32
		for k, q := range qr {
			water, moment = water+q, moment+q*float32(k)*dz
		}
		if !near(water, 1e-6, 1e-5) || !near(moment/water, speed*duration, 1e-3) {
			t.Errorf("dt %g: water %g fell %g m", dt, water, moment/water)
		}
	}
}

func BenchmarkScheme(b *testing.B) {
	const n = 4096
	out, ql, qr, deficit := make([]float32, n), make([]float32, n), make([]float32, n), make([]float32, n)
	for i := range n {
		ql[i], qr[i], deficit[i] = float32(i%2)*3e-4, float32(i%3)*1e-5, float32(1-i%2)*1e-3
	}
	for name, call := range map[string]func(){
		"Convert": func() { testScheme.Convert(out, ql, qr, deficit, testLevel, 3) },
		"Fall":    func() { testScheme.Fall(out, qr, testLevel, 25, 3) },
		"Settle":  func() { testScheme.Settle(out, ql, testLevel, 25, 3) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				call()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/cell")
		})
	}
}

// A level without cloud takes a shorter path, which must not show in a cell's result.
func TestACellsResultDoesNotDependOnCloudBesideIt(t *testing.T) {
	scheme, level := Scheme{Droplets: 50e6}, Level{Density: 1.1, Pressure: 9.5e4, Temperature: 288}
	qr, deficit := []float32{0, 1e-15, 1e-7, 1e-5, 1e-3, 0}, []float32{1e-3, 1e-3, 1e-3, 1e-4, 1e-6, 0}
	alone, beside := make([]float32, 6), make([]float32, 6)
	scheme.Convert(alone, make([]float32, 6), qr, deficit, level, 5)
	scheme.Convert(beside, []float32{5: 1e-3}, qr, deficit, level, 5)
	if !slices.Equal(alone[:5], beside[:5]) || alone[3] >= 0 || beside[5] <= 0 {
		t.Errorf("alone %v, beside cloud %v", alone, beside)
	}
}
