// Package les is the 3D core: the anelastic equations on a staggered grid with
// periodic sides, stepped forward in time with one pressure solve a step.
//
// Scalars and wind take turns, as position and velocity do in Verlet's method:
// the wind carries the scalars, and their new buoyancy then drives the wind.
// Gravity waves therefore neither grow nor decay.
package les

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"tradewind/internal/fault"
	"tradewind/internal/workers"
	"tradewind/sim/budget"
	"tradewind/sim/config"
	"tradewind/sim/internal/comm"
	"tradewind/sim/internal/core"
)

// wind holds u, v and w on the west, south and lower faces of the cells.
type wind struct{ u, v, w field }

func (w wind) components() [3]field { return [...]field{w.u, w.v, w.w} }

// Model is the LES of one rank's slab.
type Model struct {
	mesh
	*core.Levels
	c           *config.Case
	environment *core.Environment
	pool        *workers.Pool
	group       comm.Group

	// The state. u and v are the wind over the sea.
	u, v, thl, qt variable
	w, qr         field
	old           wind  // a step ago, as departures from today's profiles
	pressure      field // of the last step, over density, m2 s-2
	steps         int64
	lastStep      float64 // s
	sky           sky

	// What follows from the state.
	mean      *core.Mean
	ql        field
	thv       variable // θv, K
	viscosity field    // m2 s-1
	sea       sea
	frame     [2]float64 // the grid's own u and v, m s-1
	water     waterPeaks
	flow      flowPeaks

	ledger          *budget.Ledger
	tallies         tallies
	solver          *solver
	spare           wind // where the next wind and scalars are written
	spareRain       rainSpace
	zero            field
	scratch         []scratch
	balance         struct{ scalars, wind, viscosity *workers.Balance }
	mixingArea      []float64 // by level, m2
	column          []float64 // the mean θv
	totals          totals
	mine, everyones []float64 // what the ranks gather
	sampler         *sampler
	profile         *Profile
}

// Step advances the flow by dt seconds.
func (m *Model) Step(dt float64) error {
	m.ledger.Reset()
	for _, p := range processes {
		m.time(p.part, func() { p.apply(m, dt) })
	}
	m.steps++
	m.lastStep = dt
	return m.check()
}

// processes is the step, in order.
var processes = [...]struct {
	part  part
	apply func(m *Model, dt float64)
}{
	{forcingPart, (*Model).force},
	{radiationPart, (*Model).refreshSky},
	{radiationPart, (*Model).radiate},
	{surfacePart, func(m *Model, dt float64) { m.environment.HeatLand(m.mean, m.sky.absorbed, dt) }},
	{rainPart, (*Model).rain},
	{scalarAdvectionPart, (*Model).moveScalars}, // mix, advect, condense
	{momentumAdvectionPart, (*Model).moveWind},  // accelerate, advect
	{pressurePart, (*Model).project},
	{ledgerPart, (*Model).closeBooks},
	{forcingPart, func(m *Model, _ float64) { m.findInversion() }},
	{surfacePart, func(m *Model, _ float64) { m.exchangeWithSea() }},
	{mixingPart, func(m *Model, _ float64) { m.findViscosity() }},
}

// Ledger returns what the last step applied.
func (m *Model) Ledger() *budget.Ledger { return m.ledger }

// Mean returns the horizontal means of the present state.
func (m *Model) Mean() *core.Mean { return m.mean }

// New returns this rank's part of a case at time 0.
func New(c *config.Case, pool *workers.Pool, group comm.Group) (*Model, error) {
	if ranks := group.Size(); c.Grid.Ny < LeastRows*ranks || c.Grid.Nx < max(halo, ranks) {
		return nil, fault.Inputf("a grid of %d x %d columns is too small for %d ranks: each needs %d rows and a column",
			c.Grid.Nx, c.Grid.Ny, ranks, LeastRows)
	}
	m := &Model{mesh: newMesh(c.Grid, group.Rank(), group.Size()), Levels: core.NewLevels(c), c: c, pool: pool, group: group}
	m.environment = core.NewEnvironment(c, m.Levels)
	m.ledger = budget.NewLedger(m.Nz)
	allocate(m.makeFields)
	m.tallies, m.mixingArea = newTallies(m), m.mixingAreas()
	m.balance.scalars, m.balance.wind = workers.NewBalance(m.Nz, 3), workers.NewBalance(m.Nz, 2)
	m.balance.viscosity = workers.NewBalance(m.Nz, 1)
	m.water, m.flow = newWaterPeaks(m.Nz), newFlowPeaks(m.Nz)
	var err error
	if m.solver, err = newSolver(m); err != nil {
		return nil, fault.Inputf("grid.nx and grid.ny: %w", err)
	}
	m.initialize()
	m.diagnose()
	return m, m.check()
}

// diagnose works out all that follows from the state, as the end of a step does.
func (m *Model) diagnose() {
	m.spareRain.used = m.Nz
	m.byLevel(func(s *scratch, k int) {
		m.condense(k)
		for _, f := range []field{m.old.u, m.old.v, m.old.w} {
			m.wrap(f.at(k))
		}
		m.surveyWind(s, k, nil)
	})
	m.exchange(halo, m.u.field, m.v.field, m.w, m.old.u, m.old.v, m.old.w, m.pressure, m.sky.rest)
	m.averageScalars()
	m.averageWind()
	m.findInversion()
	m.exchangeWithSea()
	m.findViscosity()
}

// variables returns u, v, θl and qt in the ledger's order.
func (m *Model) variables() [budget.Variables]*variable {
	return [...]*variable{&m.u, &m.v, &m.thl, &m.qt}
}

// wind returns the present wind.
func (m *Model) wind() wind { return wind{m.u.field, m.v.field, m.w} }

// moist reports whether the case has any water.
func (m *Model) moist() bool { return m.c.Initial.Qt.IsSet() }
