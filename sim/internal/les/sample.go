package les

import (
	"math"
	"time"

	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
	"tradewind/sim/internal/les/stats"
)

// newSampler gives the diagnostics what they need of the model.
func (m *Model) newSampler() *stats.Sampler {
	for i := range m.light {
		m.light[i] = make([]float64, m.Nz+1)
	}
	air := &stats.Air{Eddies: m.eddies, Case: m.c, Earlier: &m.old, Light: m.light, RainRate: m.rainRate}
	air.Top = func(ql []float64) [len(core.Top)]float64 {
		return m.environment.AtTheTop(m.Means, ql, m.sky.outgoing.Mean[0], m.sky.outgoing.Mean[1])
	}
	if m.wants(config.TKEBudget) {
		m.energy = newEnergy(m.Grid)
		air.Energy = m.energy.EnergyBudget
	}
	return stats.New(air)
}

func (m *Model) wants(groups config.Statistics) bool { return m.c.Output.Statistics&groups != 0 }

// dueForSample reports whether a step of dt passes the middle of a minute, or of the output interval if that is shorter.
func (m *Model) dueForSample(dt float64) bool {
	if !m.wants(config.Sampling | config.TKEBudget) {
		return false
	}
	period, now := min(time.Minute, m.c.Output.Interval).Seconds(), m.Means.Position.Time
	return math.Round((now+dt)/period) > math.Round(now/period)
}

// Sample returns the statistics of the present state.
func (m *Model) Sample() core.Sample {
	m.sampleRadiation()
	return m.sampler.Sample()
}

// BeginInterval starts afresh the statistics that are means over an interval.
func (m *Model) BeginInterval() { m.sampler.BeginInterval() }

// Maps returns the fields of maps.nc.
func (m *Model) Maps() []core.Image { return m.sampler.Images(stats.Maps) }

// Snapshots returns the fields of snapshots.nc.
func (m *Model) Snapshots() []core.Image { return m.sampler.Images(stats.Snapshots) }

// sampleRadiation fills m.light with the fluxes of the present state, and finds those to space if they are wanted.
func (m *Model) sampleRadiation() {
	if m.sky.batches != nil {
		m.solveColumns(0, grid.Field{})
	}
	switch m.c.Radiation.Scheme {
	case config.TwoStream:
		for i, flux := range m.sky.fluxes {
			copy(m.light[i], flux.Mean)
		}
	case config.DYCOMS:
		m.environment.FluxAloft(m.light[longwaveUp], m.Means)
		for k, flux := range m.addGreyHeating(grid.Field{}, 0) {
			m.light[longwaveUp][k] += flux
		}
	}
}

// rainRate fills dst with the rain that is falling on a band of the surface, kg m-2 s-1.
func (m *Model) rainRate(dst []float32, t *grid.Thread, b grid.Band) {
	r := m.rain
	if r == nil || r.scheme == nil {
		clear(dst)
		return
	}
	const instant = 1e-3 // s, in which too little leaves for the scheme's step to matter
	c := &r.cells[t.ID]
	c.Begin(len(dst))
	for n, s := range r.scalars {
		c.Rain[n] = b.Of(s.At(0))
	}
	r.scheme.Fall(c, m.rainAir(0), m.Dz[0], instant)
	grid.Rescale(dst, c.Leaving[0], float32(m.Mass[0]/instant), 0)
}
