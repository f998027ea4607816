package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/microphysics"
)

// rain forms, evaporates and drops rain, and lets cloud droplets settle, from the top down.
func (m *Model) rain(dt float64) {
	c := &m.c.Microphysics
	_, cloudEnd := occupied(m.water.cloud)
	end := max(cloudEnd, m.rainEnd())
	m.water.rainReach = end
	if end == 0 || !c.Rain && !c.Settling {
		return
	}
	if c.Rain {
		m.water.rain[end-1] = 1 // so that advection reaches what forms there
	}
	scheme := microphysics.Scheme{Droplets: c.Droplets}
	m.byBand(func(s *scratch, b band) {
		cells := b.withSides() // each cell is on its own, so the side halos stay copies
		gain, deficit, drops, droplets := cells.of(s.planes[0]), cells.of(s.planes[1]), cells.of(s.planes[2]), cells.of(s.planes[3])
		clear(drops)
		clear(droplets)
		for k := end - 1; k >= 0; k-- {
			s.Reset()
			s.expect(b.span, k-1, m.thl.field, m.qt.field, m.qr)
			level := microphysics.Level{Density: m.Rho[k], Pressure: m.Pressure[k], Temperature: m.thl.ref[k] * m.Exner[k]}
			thl, qt, ql := cells.of(m.thl.at(k)), cells.of(m.qt.at(k)), cells.of(m.cloudAt(k))
			fromAbove := float32(m.Mass[min(k+1, m.Nz-1)] / m.Mass[k])
			if c.Rain {
				qr := cells.of(m.qr.at(k))
				s.vec.findDeficit(deficit, qr, thl, qt, ql, drops, m.saturation(k), fromAbove)
				scheme.Convert(gain, ql, qr, deficit, level, dt)
				s.vec.takeRain(qr, gain)
				scheme.Fall(drops, qr, level, m.Dz[k], dt)
				vec.accumulate(qr, drops, -1)
			} else {
				clear(gain)
			}
			if c.Settling {
				vec.accumulate(gain, droplets, fromAbove)
				scheme.Settle(droplets, ql, level, m.Dz[k], dt)
				vec.accumulate(gain, droplets, -1)
			}
			s.vec.addLiquid(thl, qt, gain, float32(m.latent(k)))
			m.tallies.rained.add(k, b, s.planes[0])
			m.wrapRows(b, 1, m.thl.at(k))
			m.wrapRows(b, 1, m.qt.at(k))
			if c.Rain {
				m.wrapRows(b, 1, m.qr.at(k))
			}
		}
		vec.blend(gain, drops, droplets, float32(m.Mass[0]), float32(m.Mass[0]), 0)
		m.tallies.fallout.add(0, b, s.planes[0])
	})
}

// findDeficit adds the rain from above to qr, and finds the vapour that clear air lacks.
//
//tradewind:vectorize
//tradewind:prefetch 2
func findDeficit(deficit, qr, thl, qt, ql, drops []float32, s saturation, fromAbove float32) {
	for i := range deficit {
		lack := simd.Max(-s.excess(s.temperature(thl[i]), qt[i]), 0)
		if ql[i] > 0 {
			lack = 0
		}
		qr[i], deficit[i] = qr[i]+fromAbove*drops[i], lack
	}
}

// takeRain adds the rain that formed to qr, and turns formed into what qt gains.
// Where round-off in advection has left qr below zero, qt makes it up.
//
//tradewind:vectorize
//tradewind:prefetch 1
func takeRain(qr, formed []float32) {
	for i := range qr {
		taken := simd.Max(formed[i], -qr[i])
		qr[i], formed[i] = qr[i]+taken, -taken
	}
}

// addLiquid adds liquid water to the air, which leaves θ as it is until the water evaporates.
//
//tradewind:vectorize
//tradewind:prefetch 1
func addLiquid(thl, qt, gain []float32, latent float32) {
	for i := range gain {
		qt[i] += gain[i]
		thl[i] -= latent * gain[i]
	}
}
