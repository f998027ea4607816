package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/physics"
	"tradewind/sim/budget"
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
)

// sampler holds the sums behind a Sample.
type sampler struct {
	*core.Sample
	ql, qr, rh, cloudy, viscosity *tally
	variance                      [budget.Variables]*tally
	w2, w3                        *tally
	columns                       *tally // of cloud cover, base and top
}

func newSampler(m *Model) *sampler {
	s := &sampler{Sample: core.NewSample(m.Nz), columns: m.newTally(3)}
	for _, t := range []**tally{&s.ql, &s.qr, &s.rh, &s.cloudy, &s.viscosity, &s.w2, &s.w3, &s.variance[0], &s.variance[1], &s.variance[2], &s.variance[3]} {
		*t = m.newTally(m.Nz)
	}
	return s
}

// Sample returns the statistics of the present state.
func (m *Model) Sample() *core.Sample {
	if m.sampler == nil {
		m.sampler = newSampler(m)
	}
	s := m.sampler
	m.byLevel(m.sampleLevel)
	m.byBand(m.sampleColumns)
	m.average(s.ql, s.qr, s.rh, s.cloudy, s.viscosity, s.w2, s.w3, s.variance[0], s.variance[1], s.variance[2], s.variance[3], s.columns)

	copy(s.Ql, s.ql.mean)
	copy(s.Qr, s.qr.mean)
	copy(s.RH, s.rh.mean)
	copy(s.CloudFraction, s.cloudy.mean)
	copy(s.Viscosity, s.viscosity.mean)
	copy(s.W2, s.w2.mean)
	copy(s.W3, s.w3.mean)
	for v, variance := range [...][]float64{s.U2, s.V2, s.Thl2, s.Qt2} {
		copy(variance, s.variance[v].mean)
	}
	s.LWP, s.RWP = 0, 0
	for k, mass := range m.Mass {
		s.Theta[k] = m.mean.Profile[budget.Thl][k] + m.latent(k)*s.Ql[k]
		s.TKE[k] = (s.U2[k] + s.V2[k] + (s.W2[k]+s.W2[k+1])/2) / 2
		s.LWP += mass * s.Ql[k]
		s.RWP += mass * s.Qr[k]
	}
	s.CloudCover, s.CloudBase, s.CloudTop = s.columns.mean[0], 0, 0
	if s.CloudCover > 0 {
		s.CloudBase, s.CloudTop = s.columns.mean[1]/s.CloudCover, s.columns.mean[2]/s.CloudCover
	}
	m.sampleRadiation(s.Sample)
	return s.Sample
}

func (m *Model) sampleLevel(work *scratch, k int) {
	s, all, a, b := m.sampler, m.slab(), work.planes[0], work.planes[1]
	for v, x := range m.variables() {
		vec.powers(all.of(a), all.of(b), all.of(x.at(k)), float32(x.offset[k]))
		s.variance[v].add(k, all, a)
	}
	vec.powers(all.of(a), all.of(b), all.of(m.w.at(k)), 0)
	s.w2.add(k, all, a)
	s.w3.add(k, all, b)
	vec.dampness(all.of(a), all.of(b), all.of(m.thl.at(k)), all.of(m.qt.at(k)), all.of(m.ql.at(k)), m.saturation(k), float32(m.qt.ref[k]))
	s.rh.add(k, all, a)
	s.cloudy.add(k, all, b)
	s.ql.add(k, all, m.ql.at(k))
	s.qr.add(k, all, m.qr.at(k))
	s.viscosity.add(k, all, m.viscosityAt(k))
}

//tradewind:vectorize
func powers(second, third, x []float32, mean float32) {
	for i := range x {
		d := x[i] - mean
		second[i], third[i] = d*d, d*d*d
	}
}

// dampness finds the relative humidity, as a ratio of vapour pressures, and marks the cloudy cells with 1.
//
//tradewind:vectorize
func dampness(rh, cloudy, thl, qt, ql []float32, s saturation, qtRef float32) {
	const eps = physics.Epsilon
	for i := range rh {
		q := qtRef + qt[i]
		qs := simd.Max(q-s.excess(s.temperature(thl[i]), qt[i]), 1e-12)
		rh[i] = simd.Min(q*(eps+(1-eps)*qs)/(qs*(eps+(1-eps)*q)), 1)
		var mark float32
		if ql[i] > core.CloudThreshold {
			mark = 1
		}
		cloudy[i] = mark
	}
}

func (m *Model) sampleColumns(work *scratch, b band) {
	cover, base, top := b.of(work.planes[0]), b.of(work.planes[1]), b.of(work.planes[2])
	clear(cover)
	clear(base)
	clear(top)
	first, end := occupied(m.water.cloud)
	for k := first; k < end; k++ {
		vec.boundCloud(cover, base, top, b.of(m.ql.at(k)), float32(m.ZH[k]), float32(m.ZH[k+1]))
	}
	for i, plane := range work.planes[:3] {
		m.sampler.columns.add(i, b, plane)
	}
}

// boundCloud takes one more level, between two heights, into each column's cloud base and top.
//
//tradewind:vectorize
func boundCloud(cover, base, top, ql []float32, lower, upper float32) {
	for i := range ql {
		if ql[i] > core.CloudThreshold {
			base[i] += (1 - cover[i]) * lower
			cover[i], top[i] = 1, upper
		}
	}
}

func (m *Model) sampleRadiation(s *core.Sample) {
	switch m.c.Radiation.Scheme {
	case config.TwoStream:
		m.solveColumns(0, field{})
		for i, flux := range [...][]float64{s.LongwaveUp, s.LongwaveDown, s.ShortwaveUp, s.ShortwaveDown} {
			copy(flux, m.sky.fluxes[i].mean)
		}
	case config.DYCOMS:
		m.environment.FluxAloft(s.LongwaveUp, m.mean)
		for k, flux := range m.addGreyHeating(field{}, 0) {
			s.LongwaveUp[k] += flux
		}
	}
}
