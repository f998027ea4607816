package les

import (
	"tradewind/physics"
	"tradewind/sim/budget"
)

// tallies holds the sums that a step makes.
type tallies struct {
	state    [budget.Variables]*tally // departures
	resolved [budget.Variables]*tally // ρ w φ dt through each level's upper face
	subgrid  [budget.Variables]*tally // ρ w'φ' dt through the same
	subsided [budget.Variables]*tally // what subsidence took from each level, kg m-2 times φ
	thv      *tally
	grey     *tally // the cloud's longwave flux on the faces, W m-2
	rained   *tally // what falling water added to qt
	fallout  *tally // kg m-2
}

func newTallies(m *Model) tallies {
	t := tallies{thv: m.newTally(m.Nz), grey: m.newTally(m.Nz + 1), rained: m.newTally(m.Nz), fallout: m.newTally(1)}
	for v := range budget.Variables {
		t.state[v], t.subsided[v] = m.newTally(m.Nz), m.newTally(m.Nz)
		t.resolved[v], t.subgrid[v] = m.newTally(m.Nz), m.newTally(m.Nz)
	}
	return t
}

// closeBooks enters the step's fluxes and rates in the ledger, and moves the column along its track.
func (m *Model) closeBooks(dt float64) {
	t, l := &m.tallies, m.ledger
	m.average(t.rained, t.fallout,
		t.resolved[0], t.subgrid[0], t.subsided[0], t.resolved[1], t.subgrid[1], t.subsided[1],
		t.resolved[2], t.subgrid[2], t.subsided[2], t.resolved[3], t.subgrid[3], t.subsided[3])
	for v := range budget.Variables {
		l.Flux[v][budget.Surface][0] = m.RhoH[0] * dt * m.mean.SurfaceFlux[v]
		for k, mass := range m.Mass {
			l.Flux[v][budget.Subgrid][k+1] = t.subgrid[v].mean[k]
			l.Flux[v][budget.Resolved][k+1] = t.resolved[v].mean[k]
			l.Change[v][budget.Subsidence][k] = -t.subsided[v].mean[k] / mass
		}
	}
	for k, gain := range t.rained.mean {
		l.Change[budget.Qt][budget.Precipitation][k] = gain
		l.Change[budget.Thl][budget.Precipitation][k] = -gain * m.latent(k)
	}
	m.mean.Fallout = t.fallout.mean[0]
	m.mean.Position = m.c.Track.Advance(m.mean.Position, dt)
}

// latent returns θ - θl for a unit of cloud water at level k, in K.
func (m *Model) latent(k int) float64 { return physics.Lv / (physics.Cp * m.Exner[k]) }

// takeMean sets a variable's mean profile from its averaged tally.
func (m *Model) takeMean(v budget.Variable) {
	x := m.variables()[v]
	copy(x.offset, m.tallies.state[v].mean)
	for k := range x.ref {
		m.mean.Profile[v][k] = x.ref[k] + x.offset[k]
	}
}
