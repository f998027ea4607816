package les

import (
	"tradewind/sim/budget"
	"tradewind/sim/internal/les/advect"
	"tradewind/sim/internal/les/grid"
	"tradewind/sim/internal/les/pressure"
)

// momentum holds the sums of u or v.
type momentum struct {
	state *grid.Tally // its departures
	account
}

// moveWind accelerates the wind, lets it carry itself, and adds the second half of the buoyancy in its new place.
func (m *Model) moveWind(dt float64) {
	m.Exchange(m.OverlapRows(), m.Thv.Field)
	earlier, now, next := m.Old, m.Wind(), m.spare
	m.U.Field, m.V.Field, m.W, m.Old, m.spare = next.U, next.V, next.W, now, earlier
	laminar := m.eddies.LaminarFrom()
	var subsidence []float64
	if m.c.Subsidence.Momentum {
		subsidence = m.Means.Subsidence
	}
	pass := &advect.Pass{
		Batches: []advect.Batch{
			{Fields: []advect.Field{{Variable: &m.U, Sums: m.momentum[0].sums, End: m.Nz}}, First: 0, Shift: 1, Subsidence: subsidence},
			{Fields: []advect.Field{{Variable: &m.V, Sums: m.momentum[1].sums, End: m.Nz}}, First: 1, Shift: m.Row, Subsidence: subsidence},
			{Fields: []advect.Field{{Variable: &grid.Variable{Field: m.W}, End: m.Nz}}, First: 2, OnFaces: true},
		},
		Flow: m.advector.MomentumFlow(now, earlier, dt, m.lastStep), Dt: dt, Balance: m.balance, UpFirst: m.upFirst(),
		Before: func(t *grid.Thread, l *advect.Level, k int, fresh bool) {
			m.forces.accelerate(t, l, k, dt, fresh, k < laminar)
		},
		After: func(_ *grid.Thread, k int) {
			if k > 0 {
				vec.addBuoyancy(m.W.At(k), m.forces.buoyancy(k, dt), m.Inner())
			}
		},
		Reads:  []grid.Field{now.U.Above(), now.V.Above(), now.W.Above(), m.eddies.Viscosity.Below(laminar).Above(), m.P, m.Thv.Field},
		Writes: []grid.Field{next.U, next.V, next.W},
		Parts:  [...]grid.Part{grid.AccelerationPart, grid.MomentumAdvectionPart, grid.AccelerationPart},
	}
	if m.energy != nil && m.sampling {
		m.energy.watchAdvection(pass)
	}
	m.advector.FindFastAir(pass.Flow, dt, m.gusts.largest[2], m.gusts.earlier)
	m.advector.Run(pass)
}

// project applies the pressure force that leaves the wind without divergence.
func (m *Model) project(dt float64) {
	copy(m.gusts.earlier, m.gusts.largest[2])
	m.solver.Project(m.Air, dt, m.spare.U, m.windSurvey())
	m.averageWind()
}

func (m *Model) windSurvey() pressure.Survey {
	return pressure.Survey{U: m.momentum[0].state, V: m.momentum[1].state, Gust: m.gusts.largest}
}

// averageWind finds the mean wind and its extremes, and the frame that goes with it.
func (m *Model) averageWind() {
	if m.c.Time.LongSteps {
		m.gusts.surveyStretching(m.Air)
	}
	m.Group.Max(m.gusts.all)
	m.Average(m.momentum[0].state, m.momentum[1].state)
	m.U.TakeMean(m.momentum[0].state.Mean, m.Means.Profile[budget.U])
	m.V.TakeMean(m.momentum[1].state.Mean, m.Means.Profile[budget.V])
	m.FollowWind()
}
