package column

import (
	"tradewind/microphysics"
	"tradewind/physics"
	"tradewind/sim/budget"
)

// precipitate forms rain, evaporates it, and lets it and the cloud droplets fall,
// in one sweep from the top. Rain is spread evenly over the subcolumns.
func (m *Model) precipitate(dt float64) {
	l, c, options := m.levels, &m.cloud, m.c.Microphysics
	if !options.Rain && !options.Settling {
		return
	}
	scheme := microphysics.Scheme{Droplets: options.Droplets}
	var ql, qr, deficit, out [subcolumns]float32
	var rain, droplets float64 // arriving from above, kg m-2
	for k := l.Nz - 1; k >= 0; k-- {
		if c.ql[k] == 0 && m.Rain[k] == 0 && rain == 0 && droplets == 0 {
			continue
		}
		level := microphysics.Level{Density: l.Rho[k], Pressure: l.Pressure[k], Temperature: c.theta[k] * l.Exner[k]}
		c.divide(ql[:], k)
		var lost float64 // by vapour and cloud, kg kg-1
		if options.Rain {
			// Rain crosses many levels in a step: only what stays in this one collects and evaporates here.
			present := m.Rain[k] + rain/l.Mass[k]
			qr[0] = float32(present)
			scheme.Fall(out[:1], qr[:1], level, l.Dz[k], dt)
			for j, x := range quantiles {
				qr[j] = float32(present) - out[0]
				deficit[j] = float32(max(0, -(c.excess[k]+x*c.spread[k])/c.perQt[k]))
			}
			scheme.Convert(out[:], ql[:], qr[:], deficit[:], level, dt)
			lost = min(max(average(out[:]), -present), c.ql[k])
			if present+lost < leastRain {
				lost = -present
			}
			present += lost
			qr[0] = float32(present)
			scheme.Fall(out[:1], qr[:1], level, l.Dz[k], dt)
			leaving := min(float64(out[0]), present)
			m.Rain[k], rain = present-leaving, leaving*l.Mass[k]
		}
		if options.Settling {
			scheme.Settle(out[:], ql[:], level, l.Dz[k], dt)
			leaving := min(average(out[:]), c.ql[k]-max(lost, 0))
			lost += leaving - droplets/l.Mass[k]
			droplets = leaving * l.Mass[k]
		}
		m.add(budget.Qt, budget.Precipitation, k, -lost)
		m.add(budget.Thl, budget.Precipitation, k, lost*physics.Lv/(physics.Cp*l.Exner[k]))
	}
	m.Means.Fallout = rain + droplets
}

// leastRain is the rain, kg kg-1, below which the rest evaporates.
const leastRain = 1e-13
