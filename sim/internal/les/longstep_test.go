package les

import (
	"math"
	"slices"
	"testing"
	"time"

	"tradewind/forcing"
	"tradewind/physics"
	"tradewind/sim/config"
	"tradewind/sim/internal/les/advect"
)

// chimney returns 80 levels of 1 cm, in which half the columns rise at 1 cm/s and the others sink. Within 12 levels
// of either end the air turns round.
func chimney(t *testing.T, long bool) *Model {
	c := still(8, 4, 80, 0.01)
	c.Grid.Dx, c.Time.LongSteps = 1, long
	m := start(t, c, 2)
	psi := func(i, k int) float64 { return 0.01 * min(1, float64(min(k, m.Nz-k))/12) * float64(min(i, m.Nx-i)) }
	fill(m, m.W, func(x, _ float64, k int) float64 { return (psi(int(x)+1, k) - psi(int(x), k)) * m.Rho[0] / m.RhoH[k] })
	fill(m, m.U.Field, func(x, _ float64, k int) float64 { return (psi(int(x), k) - psi(int(x), k+1)) * m.Rho[0] / m.Mass[k] })
	m.diagnose()
	return m
}

func TestALongStepCarriesABumpAsFarAndAsWell(t *testing.T) {
	bump := func(shift float64) func(x, _ float64, k int) float64 {
		return func(x, _ float64, k int) float64 {
			from := (float64(k) - 40 - shift*math.Copysign(1, 4-x)) / 4
			return math.Exp(-from * from)
		}
	}
	for name, b := range map[string]advect.Batch{"scalar": {Limited: true}, "v": {Shift: 16}, "w": {OnFaces: true}} {
		miss := func(long bool, steps int) float64 {
			m := chimney(t, long)
			fill(m, m.Thl.Field, bump(-7))
			carryAs(m, b, steps, 14/float64(steps))
			_, most := distance(m, m.Thl.Field, bump(7))
			return most
		}
		// At Courant 2 every cell moves whole.
		short, long, whole := miss(false, 28), miss(true, 8), miss(true, 7)
		if !(long < short && long < 0.03 && whole < 1e-3) {
			t.Errorf("%s: off by %g at Courant 0.5, %g at 1.75 and %g at 2", name, short, long, whole)
		}
	}
}

// storm returns convection whose fastest air soon crosses nearly two levels in a step.
func storm(advection config.Advection) *config.Case {
	c := drizzling(16, 20)
	c.Grid.Dx, c.Grid.Dy, c.Grid.Dz, c.Grid.Nz, c.Grid.Stretch = 200, 200, 20, 48, 1.01
	c.Time.LongSteps, c.Time.MaxStep, c.Dynamics.Advection, c.Tracers = true, 3*c.Time.MaxStep, advection, plumes(1)
	c.Initial.Thl, c.Initial.Qt, c.Initial.NoiseThl = profile(0, 292, 900, 292, 1300, 294), profile(0, 0.011, 900, 0.009), 0.5
	c.Surface.Temperature, c.Subsidence = profile(0, 300), config.Subsidence{}
	return c
}

func stormy(t *testing.T, advection config.Advection) *Model {
	m := start(t, storm(advection), 2)
	run(t, m, 80, 0)
	return m
}

func TestLongStepsInConvectionKeepTheContentAndMakeNoExtremes(t *testing.T) {
	for _, advection := range []config.Advection{config.ThirdOrder, config.FifthOrder} {
		m := stormy(t, advection)
		tracer := m.scalars[2]
		fill(m, tracer.Field, box(m))
		m.diagnose()
		before, fastest := m.Path(tracer.Profile), 0.0
		for range 40 {
			dt, was := m.MaxStep(), slices.Clone(tracer.Profile)
			for k, gust := range m.gusts.largest[2] {
				fastest = max(fastest, gust*dt/m.Dz[k])
			}
			run(t, m, 1, dt)
			if _, most := distance(m, tracer.Field, func(_, _ float64, _ int) float64 { return 0.5 }); most > 0.5+1e-6 {
				t.Fatalf("%s: the tracer has left its range by %g", advection, most-0.5)
			}
			for k, unexplained := range tracer.Profile {
				for _, flux := range tracer.book.Flux {
					unexplained -= (flux[k] - flux[k+1]) / m.Mass[k]
				}
				if math.Abs(unexplained-was[k]) > 1e-6 {
					t.Fatalf("%s: the fluxes leave %g of level %d unexplained", advection, unexplained-was[k], k)
				}
			}
		}
		if kept := m.Path(tracer.Profile) / before; math.Abs(kept-1) > 1e-6 || fastest < 1.6 {
			t.Errorf("%s: %.8f of the content is left, at Courant numbers up to %.2f", advection, kept, fastest)
		}
	}
}

func TestLongStepsKeepTheMomentum(t *testing.T) {
	m := stormy(t, config.ThirdOrder)
	for name, b := range map[string]advect.Batch{"u": {Shift: 1}, "v": {Shift: m.Row}} {
		fill(m, m.Thl.Field, box(m))
		before, _, _ := content(m)
		carryAs(m, b, 4, m.MaxStep())
		if after, least, most := content(m); math.Abs(after/before-1) > 1e-6 || least < -0.3 || most > 1.3 {
			t.Errorf("%s: %.8f of the content is left, from %g to %g", name, after/before, least, most)
		}
	}
}

func TestFifthOrderOnASmoothWave(t *testing.T) {
	wave := func(x, y float64, _ int) float64 { return math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) }
	miss := func(n int) float64 {
		c := diagonal(t, n).c
		c.Dynamics.Advection = config.FifthOrder
		m := start(t, c, 1)
		fill(m, m.Thl.Field, wave)
		carry(m, false, n*5/2, 0.4/float64(n)) // once round
		rms, _ := distance(m, m.Thl.Field, wave)
		return rms
	}
	if order := math.Log2(miss(12) / miss(24)); order < 4.8 {
		t.Errorf("order %.2f", order)
	}
}

// The fast air is marked in words of 64 columns, whose seams must not show.
func TestLongStepsCarryEveryColumnAlike(t *testing.T) {
	const nx, period = 135, 9
	risen := [period]float64{0, 1, 1.3, 1.1, 0.9, 0.7, 0.5, 0.3, 0.1} // one fast column, a slow one to its east, and sinking air
	c := still(nx, 4, 40, 0.01)
	c.Grid.Dx, c.Time.LongSteps = 1, true
	for name, b := range map[string]advect.Batch{"scalar": {Limited: true}, "u": {Shift: 1}, "w": {OnFaces: true}} {
		for first := range period {
			m := start(t, c, 2)
			psi := func(i, k int) float64 { return 0.01 * min(1, float64(min(k, m.Nz-k))/12) * risen[(i+first)%period] }
			fill(m, m.W, func(x, _ float64, k int) float64 { return (psi(int(x)+1, k) - psi(int(x), k)) * m.Rho[0] / m.RhoH[k] })
			fill(m, m.U.Field, func(x, _ float64, k int) float64 { return (psi(int(x), k) - psi(int(x), k+1)) * m.Rho[0] / m.Mass[k] })
			fill(m, m.Thl.Field, func(_, _ float64, k int) float64 { return math.Sin(float64(k) / 2) })
			m.diagnose()
			carryAs(m, b, 2, 1.9)
			next := func(x, _ float64, k int) float64 { return float64(m.Thl.At(k)[m.Index((int(x)+period)%nx, 0)]) }
			if _, most := distance(m, m.Thl.Field, next); most != 0 {
				t.Errorf("%s, shifted by %d: like columns differ by %g", name, first, most)
			}
		}
	}
}

// A wave that is 16 times as tall as it is long has nearly the buoyancy frequency itself.
func TestTheFastestGravityWaveKeepsItsAmplitudeInLongSteps(t *testing.T) {
	const n, spacing, buoyancyFrequency, amplitude = 32, 4.0, 0.1, 1e-4
	c := still(n, 4, n, spacing)
	c.Initial.Thl = profile(0, 300, 200, 300+200*300*buoyancyFrequency*buoyancyFrequency/physics.Gravity)
	c.Time.LongSteps, c.Time.MaxStep = true, time.Minute
	m := start(t, c, 1)
	shape := func(x, _ float64, k int) float64 {
		return math.Cos(16*math.Pi*x/(n*spacing)) * math.Sin(math.Pi*m.Z[k]/(n*spacing))
	}
	fill(m, m.Thl.Field, func(x, y float64, k int) float64 { return amplitude * shape(x, y, k) })
	m.diagnose()
	dt := m.MaxStep()
	if turn := dt * buoyancyFrequency; math.Abs(turn-1.5) > 0.1 {
		t.Fatalf("N dt = %.2f", turn)
	}
	var energy [2]float64 // potential, in the first and the second hundred steps
	for step := range 200 {
		run(t, m, 1, dt)
		rms, _ := distance(m, m.Thl.Field, nothing)
		energy[step/100] += rms * rms
	}
	if kept := energy[1] / energy[0]; !(math.Abs(kept-1) < 0.03) {
		t.Errorf("%.3f of the energy is left after a hundred steps", kept)
	}
}

// The levels are so thick that the young rain hardly falls, so its growth must converge as the square of the step.
func TestYoungRainGrowsAsFastInLongSteps(t *testing.T) {
	for _, scheme := range rainSchemes {
		rain := func(dt float64) float64 {
			c := still(8, 8, 6, 400)
			c.Initial.Thl, c.Initial.Qt = profile(0, 290, 2400, 305), profile(0, 0.0145, 800, 0.0145, 1000, 0.002)
			c.Microphysics = config.Microphysics{Rain: true, Scheme: scheme, Droplets: forcing.Constant(50)}
			m := start(t, c, 1)
			run(t, m, int(320/dt), dt)
			return slices.Max(m.Carried()[0].Profile)
		}
		if short, long := rain(1), rain(16); short < 1e-6 || math.Abs(long/short-1) > 0.04 {
			t.Errorf("%v: steps of 1 s give %g of rain, and steps of 16 s %g", scheme, short, long)
		}
	}
}
