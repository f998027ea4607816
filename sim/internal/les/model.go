// Package les is the 3D core: the anelastic equations on a staggered grid with
// periodic sides, stepped forward in time with one pressure solve a step.
//
// Scalars and wind take turns, as position and velocity do in Verlet's method:
// the wind carries the scalars, and their new buoyancy then drives the wind.
// Gravity waves therefore neither grow nor decay.
package les

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"gonum.org/v1/gonum/floats"

	"tradewind/internal/kernel/simd"
	"tradewind/internal/workers"
	"tradewind/sim/budget"
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/advect"
	"tradewind/sim/internal/les/columns"
	"tradewind/sim/internal/les/grid"
	"tradewind/sim/internal/les/meanstate"
	"tradewind/sim/internal/les/pressure"
	"tradewind/sim/internal/les/stats"
	"tradewind/sim/internal/les/subgrid"
)

// Model is the LES of one rank's slab.
type Model struct {
	*grid.Air
	c        *config.Case
	lastStep float64 // s

	processes []core.Process
	registry  *core.Registry
	columns   *columns.Columns
	books     *core.Books

	closure      subgrid.Closure
	eddies       *subgrid.Eddies
	eddySources  []*grid.Tally // of the closure's scalars
	forces       *forces
	advector     *advect.Advector
	solver       *pressure.Solver
	acceleration *meanstate.Acceleration // nil without
	sampler      *stats.Sampler
	sampling     bool    // this step counts in the means over the interval
	energy       *energy // nil without the budget of the TKE

	scalars  []*scalar // as in Air.Scalars
	batches  []*batch
	spare    grid.Wind // where the next wind is written, and meanwhile the next scalars
	momentum [2]momentum
	gusts    gusts
	balance  *workers.Balance // of the wind's advection
}

// Step advances the flow by dt seconds. Its parts are given the eddies' share of that time.
func (m *Model) Step(dt float64) error {
	m.openBooks()
	m.sampling = dueForSample(m.c, m.Means.Position.Time, dt)
	trueTime, frameWind := dt, m.Means.FrameWind
	dt /= m.Means.Factor()

	m.Time(grid.MixingPart, func() { m.closure.Evolve(m.eddies, dt, m.eddySources) })
	m.Time(grid.LedgerPart, m.recentre)
	eachProcess(m, func(p core.Process) { p.Apply(m.columns, dt, m.books) })
	m.Time(grid.ScalarAdvectionPart, func() { m.moveScalars(dt) }) // mix, advect, condense
	eachProcess(m, func(p core.Adjuster) { p.Adjust(m.columns, dt) })
	m.Time(grid.CondensationPart, func() { m.AverageScalars(m.Scalars) })
	m.Time(grid.MomentumAdvectionPart, func() { m.moveWind(dt) }) // accelerate, advect
	m.Time(grid.PressurePart, func() { m.project(dt) })
	m.Time(grid.LedgerPart, func() { m.closeBooks(dt) })
	floats.AddScaled(m.Means.Frame[:], trueTime, frameWind[:])
	m.FollowInversion(m.Means, m.Means.Thv, m.Means.TrueTime(dt))
	m.FindTop()
	eachProcess(m, func(p core.Diagnoser) { p.Diagnose(m.columns) })
	m.Time(grid.MixingPart, func() { m.closure.Update(m.eddies) })
	if m.acceleration != nil {
		m.acceleration.Choose(dt, m.MaxStep())
	}

	m.Steps++
	m.lastStep = dt
	if m.sampling {
		m.sampler.Accumulate()
	}
	return m.check()
}

// eachProcess calls work for the processes that are a T, each under its own line of the profile.
func eachProcess[T any](m *Model, work func(T)) {
	for n, p := range m.processes {
		if is, ok := p.(T); ok {
			m.Time(grid.FirstProcess+grid.Part(n), func() { work(is) })
		}
	}
}

// Profile times the steps from now on.
func (m *Model) Profile() *grid.Profile {
	var names []string
	for _, p := range m.processes {
		names = append(names, p.Name())
	}
	return m.StartProfile(names)
}

// diagnose works out all that follows from the state, as the end of a step does.
func (m *Model) diagnose() {
	for _, s := range m.scalars {
		s.End, s.used = m.Nz, m.Nz
	}
	m.ByLevel(func(t *grid.Thread, k int) {
		for _, s := range m.Air.Carried {
			m.Survey(s, k)
		}
		m.Condense(t, k)
		for _, f := range m.Old.Components() {
			m.Wrap(f.At(k))
		}
	})
	m.gusts.forget()
	m.windSurvey().Take(m.Air)
	m.Exchange(m.Halo, m.Old.U, m.Old.V, m.Old.W, m.Thl.Source)
	m.AverageScalars(m.Scalars)
	m.averageWind()
	m.FindInversion(m.Means, m.Means.Thv)
	m.FindTop()
	eachProcess(m, func(p core.Diagnoser) { p.Diagnose(m.columns) })
	m.closure.Update(m.eddies)
}

// Column returns the levels.
func (m *Model) Column() *core.Levels { return m.Levels }

// Ledger returns what the last step applied.
func (m *Model) Ledger() *budget.Ledger { return m.books.Ledger }

// Mean returns the horizontal means of the present state.
func (m *Model) Mean() *core.Mean { return m.Means }

// Carried returns the scalars beyond θl and qt.
func (m *Model) Carried() []*core.Carried { return m.registry.Scalars }

// fma returns a*b + c.
func fma(a, b, c float32) float32 { return simd.MulAdd(a, b, c) }
