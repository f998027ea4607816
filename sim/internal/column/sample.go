package column

import (
	"tradewind/physics"
	"tradewind/sim/budget"
	"tradewind/sim/internal/core"
)

// Sample returns the statistics of the present state. The closure's turbulence
// counts as isotropic and has no skewness.
func (m *Model) Sample() *core.Sample {
	l, c, r := m.levels, &m.cloud, &m.light
	s := core.NewSample(l.Nz)
	copy(s.Qr, m.Rain)
	copy(s.LongwaveUp, r.longUp)
	copy(s.LongwaveDown, r.longDown)
	copy(s.ShortwaveUp, r.shortUp)
	copy(s.ShortwaveDown, r.shortDown)
	for k, qt := range m.Means.Profile[budget.Qt] {
		area := m.cumulus.area[k]
		s.Ql[k] = c.ql[k] + area*(m.cumulus.ql[k]-c.ql[k])
		s.CloudFraction[k] = c.fraction[k]
		if m.cumulus.ql[k] > core.CloudThreshold {
			s.CloudFraction[k] += area * (1 - c.fraction[k])
		}
		s.Theta[k] = c.theta[k] + physics.Lv/(physics.Cp*l.Exner[k])*(s.Ql[k]-c.ql[k])
		s.RH[k] = physics.VapourPressure(qt-c.ql[k], l.Pressure[k]) / physics.SaturationPressure(c.theta[k]*l.Exner[k])
		s.TKE[k] = (m.TKE[k] + m.TKE[k+1]) / 2
		s.U2[k], s.V2[k] = 2*s.TKE[k]/3, 2*s.TKE[k]/3
		s.Thl2[k], s.Qt2[k] = m.variance(k, 1, 0), m.variance(k, 0, 1)
		s.Viscosity[k] = (m.mixing.momentum[k] + m.mixing.momentum[k+1]) / 2
		s.CloudCover = max(s.CloudCover, s.CloudFraction[k])
		if k > 0 {
			s.W2[k] = 2 * m.TKE[k] / 3
		}
	}
	s.LWP, s.RWP = m.path(s.Ql), m.path(m.Rain)
	if s.CloudCover > 0 {
		// Under maximum overlap, a level is the base of the cloud that it adds to all below it.
		var below, above float64
		for k := range l.Nz {
			top := l.Nz - 1 - k
			s.CloudBase += max(0, s.CloudFraction[k]-below) * l.ZH[k] / s.CloudCover
			s.CloudTop += max(0, s.CloudFraction[top]-above) * l.ZH[top+1] / s.CloudCover
			below, above = max(below, s.CloudFraction[k]), max(above, s.CloudFraction[top])
		}
	}
	return s
}

// path returns the column's mass of a constituent, kg m-2.
func (m *Model) path(q []float64) (sum float64) {
	for k, mass := range m.levels.Mass {
		sum += mass * q[k]
	}
	return sum
}
