package les

import (
	"tradewind/physics"
	"tradewind/sim/budget"
	"tradewind/sim/config"
)

// The two-stream solver runs every few steps. In between, cloud top moves by a
// good part of a cell, and cooling left in place would chill the air above it. So
// the heating is split: a grey cloud's longwave part is worked out every step, and
// only the rest is kept from the last full call.

// greyAbsorption is cloud water's longwave absorption of diffuse light, m2 kg-1.
const greyAbsorption = 130

// greyCloud gives the net longwave flux top exp(-κ LWP above) + base exp(-κ LWP below).
type greyCloud struct {
	Top, Base  float64 // W m-2
	Absorption float64 // κ, m2 kg-1
}

// sky is the two-stream scheme's part of the model.
type sky struct {
	rest     field     // heating that the grey cloud does not explain, K s-1
	meanRest []float64 // by level
	grey     greyCloud
	absorbed float64 // net flux into the surface at the last full call, W m-2

	batches []batch // one a thread
	fluxes  [4]*tally
}

// The order of sky.fluxes.
const (
	longwaveUp = iota
	longwaveDown
	shortwaveUp
	shortwaveDown
)

func newSky(m *Model, rest field) sky {
	s := sky{rest: rest, meanRest: make([]float64, m.Nz), batches: make([]batch, m.pool.Size())}
	for i := range s.fluxes {
		s.fluxes[i] = m.newTally(m.Nz + 1)
	}
	return s
}

func (m *Model) radiate(dt float64) {
	r, booked := &m.c.Radiation, m.ledger.Change[budget.Thl][budget.Radiation]
	switch r.Scheme {
	case config.DYCOMS:
		aloft := make([]float64, m.Nz+1)
		m.environment.FluxAloft(aloft, m.mean)
		for k := range m.Nz {
			change := dt * m.heating(aloft, k)
			m.thl.ref[k] += change
			booked[k] += change
		}
	case config.TwoStream:
		for k, rest := range m.sky.meanRest {
			booked[k] += dt * rest // which mix will add
		}
	default:
		return
	}
	flux := m.addGreyHeating(m.thl.field, dt)
	for k := range m.Nz {
		booked[k] += dt * m.heating(flux, k)
	}
}

// heating returns level k's warming of θl, K s-1, under a net upward flux on the faces.
func (m *Model) heating(flux []float64, k int) float64 { return (flux[k] - flux[k+1]) * m.perJoule(k) }

// perJoule returns the rise in level k's θl for 1 J m-2.
func (m *Model) perJoule(k int) float64 { return 1 / (m.Mass[k] * physics.Cp * m.Exner[k]) }

// refreshSky calls the solver when it is due, with the sun of the middle of the coming steps.
func (m *Model) refreshSky(dt float64) {
	s, r := &m.sky, &m.c.Radiation
	if r.Scheme != config.TwoStream || m.steps%int64(r.Every) != 0 {
		return
	}
	m.solveColumns(float64(r.Every)*dt/2, s.rest)
	mean := func(flux, k int) float64 { return s.fluxes[flux].mean[k] }
	s.absorbed = mean(longwaveDown, 0) - mean(longwaveUp, 0) + mean(shortwaveDown, 0) - mean(shortwaveUp, 0)
	// The grey cloud is black at the temperature of the highest and the lowest cloudy air.
	first, end := occupied(m.water.cloud)
	emission := func(k int) float64 {
		const stefanBoltzmann = 5.670374e-8 // W m-2 K-4
		t, _ := physics.Adjust(m.mean.Profile[budget.Thl][k], m.mean.Profile[budget.Qt][k], m.Pressure[k])
		return stefanBoltzmann * t * t * t * t
	}
	coldest := emission(first)
	for k := first; k < end; k++ {
		coldest = min(coldest, emission(k))
	}
	s.grey = greyCloud{Top: coldest - mean(longwaveDown, end), Base: mean(longwaveUp, first) - emission(first), Absorption: greyAbsorption}
	grey := m.addGreyHeating(s.rest, -1)
	m.exchange(halo, s.rest)
	net := make([]float64, m.Nz+1)
	for k := range net {
		net[k] = mean(longwaveUp, k) - mean(longwaveDown, k) + mean(shortwaveUp, k) - mean(shortwaveDown, k)
	}
	for k := range m.Nz {
		s.meanRest[k] = m.heating(net, k) - m.heating(grey, k)
	}
}
