package les

import (
	"fmt"
	"math"
	"testing"

	"tradewind/forcing"
	"tradewind/sim/budget"
	"tradewind/sim/config"
	"tradewind/sim/internal/les/advect"
	"tradewind/sim/internal/les/grid"
)

// carry advects θl alone, with the model's wind held fixed.
func carry(m *Model, limited bool, steps int, dt float64) {
	carryAs(m, advect.Batch{Limited: limited, Subsidence: m.Means.Subsidence}, steps, dt)
}

// carryAs is carry for θl taken as the field of a batch.
func carryAs(m *Model, b advect.Batch, steps int, dt float64) {
	b.Fields = []advect.Field{{Variable: &m.Thl.Variable, End: m.Nz}}
	if !b.OnFaces {
		b.Fields[0].Sums = m.scalars[0].sums
	}
	for range steps {
		m.Thl.Field, m.spare.U = m.spare.U, m.Thl.Field
		flow := m.advector.MomentumFlow(m.Wind(), m.Wind(), dt, 0)
		if b.Limited {
			flow = m.advector.ScalarFlow()
		}
		m.advector.FindFastAir(flow, dt, m.gusts.largest[2], m.gusts.largest[2])
		m.advector.Run(&advect.Pass{
			Batches: []advect.Batch{b}, Flow: flow, Dt: dt, Balance: m.balance, UpFirst: m.upFirst(),
			Before: func(_ *grid.Thread, l *advect.Level, k int, _ bool) { copy(l.Own[0], m.spare.U.At(k)) },
			After:  func(*grid.Thread, int) {},
		})
		m.Steps++
	}
}

// diagonal returns n x n columns on a square of side 1 m, under a wind of (1, -1) m/s.
func diagonal(t *testing.T, n int) *Model {
	c := still(n, n, 2, 1/float64(n))
	c.Initial.U, c.Initial.V = forcing.Constant(1), forcing.Constant(-1)
	return start(t, c, 1)
}

func TestAdvectionIsThirdOrderOnASmoothWave(t *testing.T) {
	wave := func(x, y float64, _ int) float64 { return math.Sin(2*math.Pi*x) * math.Cos(2*math.Pi*y) }
	miss := func(n int, limited bool) float64 {
		m := diagonal(t, n)
		fill(m, m.Thl.Field, wave)
		carry(m, limited, n*5/2, 0.4/float64(n)) // once round
		rms, _ := distance(m, m.Thl.Field, wave)
		return rms
	}
	if order := math.Log2(miss(32, false) / miss(64, false)); order < 2.9 {
		t.Errorf("order %.2f", order)
	}
	// Any scheme without new extremes must flatten the crests, which is second order there.
	if order := math.Log2(miss(32, true) / miss(64, true)); order < 1.95 {
		t.Errorf("order %.2f with the limiter", order)
	}
}

// Subsidence of a smooth front has no crest for the limiter to clip.
func TestLimitedVerticalAdvectionIsAtLeastThirdOrder(t *testing.T) {
	front := func(z float64) float64 { return math.Tanh((z - 17) / 1.5) }
	miss := func(nz int) float64 {
		c := still(4, 4, nz, 30/float64(nz))
		c.Subsidence.W = forcing.Constant(-1)
		m := start(t, c, 1)
		fill(m, m.Thl.Field, func(_, _ float64, k int) float64 { return front(m.Z[k]) })
		carry(m, true, nz/3, 12/float64(nz))
		rms, _ := distance(m, m.Thl.Field, func(_, _ float64, k int) float64 { return front(m.Z[k] + 4) })
		return rms
	}
	if order := math.Log2(miss(60) / miss(120)); order < 3 {
		t.Errorf("order %.2f", order)
	}
}

func box(m *Model) func(x, y float64, k int) float64 {
	return func(x, y float64, k int) float64 {
		if x < m.Dx*float64(m.Nx)/3 && y < m.Dy*float64(m.Ny)/2 && k < (m.Nz+1)/2 {
			return 1
		}
		return 0
	}
}

// content returns the mass-weighted sum of θl's departures, and their range.
func content(m *Model) (sum, least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	eachCell(m, m.Thl.Field, func(v *float32, _, _ float64, k int) {
		sum, least, most = sum+m.Mass[k]*float64(*v), math.Min(least, float64(*v)), math.Max(most, float64(*v))
	})
	return sum, least, most
}

func TestAStepGainsNoExtremesAndKeepsItsContent(t *testing.T) {
	c := still(12, 10, 9, 50)
	c.Time.Courant, c.Grid.Stretch = 0.5, 1.08
	c.Time.MaxStep *= 100
	rough := start(t, c, 1)
	stir(rough)
	for name, flow := range map[string]struct {
		m  *Model
		dt float64
	}{"diagonal": {diagonal(t, 24), 0.95 / 24}, "rough": {rough, rough.MaxStep()}} {
		fill(flow.m, flow.m.Thl.Field, box(flow.m))
		before, _, _ := content(flow.m)
		for step := range 40 {
			carry(flow.m, true, 1, flow.dt)
			if sum, least, most := content(flow.m); least < -1e-6 || most > 1+1e-6 || math.Abs(sum/before-1) > 1e-6 {
				t.Fatalf("%s, step %d: from %g to %g, with %.8f of the content", name, step, least, most, sum/before)
			}
		}
		if rms, _ := distance(flow.m, flow.m.Thl.Field, box(flow.m)); rms < 0.1 {
			t.Errorf("%s: the step has not moved", name)
		}
	}
}

// Each sweep must divide by the air that the sweeps before it have left in that component's own cells.
func TestEachComponentOfMomentumKeepsItsContent(t *testing.T) {
	c := still(12, 10, 30, 50)
	c.Grid.Stretch = 1.05
	m := start(t, c, 2)
	stir(m)
	for name, load := range map[string]advect.Batch{"u": {Shift: 1}, "v": {Shift: m.Row}, "w": {OnFaces: true}} {
		total := func() (sum float64) {
			eachCell(m, m.Thl.Field, func(v *float32, _, _ float64, k int) {
				if mass := m.Mass[k]; !load.OnFaces {
					sum += mass * float64(*v)
				} else if k > 0 {
					sum += (mass + m.Mass[k-1]) / 2 * float64(*v)
				}
			})
			return sum
		}
		clear(m.spare.U.Values)
		var n uint64
		fill(m, m.Thl.Field, func(_, _ float64, k int) float64 {
			if n++; k < 12 || k > 17 { // out of reach of the surface and the lid
				return 0
			}
			return 1 + noise(2, n)
		})
		before := total()
		for step := range 4 {
			if carryAs(m, load, 1, 20); math.Abs(total()/before-1) > 1e-6 {
				t.Fatalf("%s, step %d: %.8f of the content is left", name, step, total()/before)
			}
		}
	}
}

// Whatever batch a scalar falls in, and whether it is sparse or not, wind and subsidence must move it alike.
func TestScalarsInBatchesMoveAsOneAloneDoes(t *testing.T) {
	stirred := func(tracers int) *Model {
		c := still(12, 10, 9, 50)
		c.Subsidence.W, c.Microphysics.Rain, c.Initial.Qt = forcing.Constant(-0.3), true, forcing.Constant(1e-3)
		for i := range tracers {
			c.Tracers = append(c.Tracers, config.Tracer{Name: fmt.Sprint(i)})
		}
		m := start(t, c, 2)
		stir(m)
		return m
	}
	for tracers := range 5 {
		alone, m := stirred(0), stirred(tracers)
		fill(alone, alone.Thl.Field, box(m))
		scale := func(n int) float64 { return math.Ldexp(1, -12-n) }
		for n, s := range m.scalars {
			fill(m, s.Field, func(x, y float64, k int) float64 { return scale(n) * box(m)(x, y, k) })
		}
		m.diagnose()
		for range 4 {
			carry(alone, true, 1, 10)
			m.moveScalars(10)
			m.Steps++
		}
		for n, s := range m.scalars {
			want := func(x, y float64, k int) float64 {
				return scale(n) * float64(alone.Thl.At(k)[m.Index(int(x/m.Dx), int(y/m.Dy))])
			}
			if _, most := distance(m, s.Field, want); most > 1e-20 {
				t.Errorf("with %d tracers, %s is off by %g", tracers, s.Name, most)
			}
		}
		if rms, _ := distance(m, alone.Thl.Field, box(m)); rms < 0.02 {
			t.Error("nothing has moved")
		}
	}
}

func TestAConstantStaysExactlyConstant(t *testing.T) {
	m := start(t, still(12, 10, 9, 50), 1)
	stir(m)
	constant := func(_, _ float64, _ int) float64 { return 0.75 }
	for _, limited := range []bool{true, false} {
		fill(m, m.Thl.Field, constant)
		carry(m, limited, 10, 20)
		if _, most := distance(m, m.Thl.Field, constant); most != 0 {
			t.Errorf("limited %v: off by %g", limited, most)
		}
	}
}

func TestNoiseDoesNotGrowOnADiagonalFlow(t *testing.T) {
	m := diagonal(t, 16)
	var n uint64
	fill(m, m.Thl.Field, func(_, _ float64, _ int) float64 { n++; return noise(1, n) })
	last, _ := distance(m, m.Thl.Field, nothing)
	for range 50 {
		carry(m, false, 10, 0.98/16)
		rms, _ := distance(m, m.Thl.Field, nothing)
		if !(rms <= last) {
			t.Fatalf("grew from %g to %g", last, rms)
		}
		last = rms
	}
}

func TestSubsidenceCarriesASharpInversion(t *testing.T) {
	c := still(4, 4, 60, 25)
	c.Initial.Thl, c.Initial.Qt = profile(1200, 293, 1200, 303), profile(1200, 0.005, 1200, 0)
	c.Subsidence.W = forcing.Constant(-0.05)
	m := start(t, c, 1)
	run(t, m, 700, 20) // 700 m
	if middle := m.Crossing(m.Means.Profile[budget.Qt], 0.0025); math.Abs(middle-500) > 5 || math.Abs(m.Means.Zi-500) > 12.5 {
		t.Errorf("the jump's middle is at %.1f m, and its steepest part at %.1f m", middle, m.Means.Zi)
	}
	var blurred int
	for k, thl := range m.Means.Profile[budget.Thl] {
		if thl > 294 && thl < 302 {
			blurred++
		}
		if qt := m.Means.Profile[budget.Qt][k]; qt < -1e-9 {
			t.Errorf("qt = %g at level %d", qt, k)
		}
	}
	// First-order upwinding would spread it over 13 levels.
	if blurred > 4 {
		t.Errorf("the jump is spread over %d levels", blurred)
	}
}
