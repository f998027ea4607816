package les

import "tradewind/sim/budget"

// mixScalars applies the subgrid and surface fluxes of θl and qt. To save a pass
// over θl, it also adds the heating kept from the last two-stream call.
func (m *Model) mixScalars(dt float64) {
	own, scalars := m.inner(), []budget.Variable{budget.Thl, budget.Qt}
	if !m.moist() {
		scalars = scalars[:1]
	}
	variables, mixed := m.variables(), [...]*field{&m.spare.u, &m.spare.v}
	sources := [...]field{m.sky.rest, m.zero}
	spread := dt / (2 * m.c.Dynamics.Prandtl) // for the sum of two viscosities
	laminar := m.laminarFrom()
	m.betweenFaces(func(s *scratch, dst facePlanes, k int) {
		for i, v := range scalars {
			flux, x := own.of(dst[i]), variables[v]
			switch {
			case k > laminar:
			case k == 0:
				vec.rescale(flux, own.of(m.sea.flux(v)), float32(m.RhoH[0]*dt), 0)
			case k == m.Nz:
				clear(flux)
			default:
				s.vec.diffusiveFlux(flux, own.of(m.viscosity.at(k-1)), own.of(m.viscosity.at(k)),
					gradient{own.of(x.at(k - 1)), own.of(x.at(k)), x.rise(k), float32(-m.RhoH[k] * spread / m.DzH[k])})
			}
		}
	}, func(s *scratch, k int, below, above facePlanes) {
		for i, v := range scalars {
			if k >= laminar {
				s.vec.addSource(own.of(mixed[i].at(k)), own.of(variables[v].at(k)), own.of(sources[i].at(k)), float32(dt))
				continue
			}
			m.tallies.subgrid[v].add(k, m.slab(), below[i])
			s.vec.diffuse(mixed[i].at(k), variables[v].at(k), m.viscosity.at(k), below[i], above[i], sources[i].at(k),
				float32(spread/(m.dx*m.dx)), float32(spread/(m.dy*m.dy)), float32(1/m.Mass[k]), float32(dt), own.row, own.lo, own.hi)
		}
	}, m.viscosity.below(laminar+1).above(), m.thl.above(), m.qt.above(), m.spare.u, m.spare.v, m.sky.rest)
	for i, v := range scalars {
		variables[v].field, *mixed[i] = *mixed[i], variables[v].field
	}
}

//tradewind:vectorize
//tradewind:prefetch 1
func diffusiveFlux(flux, kBelow, kAbove []float32, g gradient) {
	for i := range flux {
		flux[i] = (kBelow[i] + kAbove[i]) * g.slope(i)
	}
}

//tradewind:vectorize
//tradewind:prefetch 3
func addSource(dst, q, source []float32, dt float32) {
	for i := range dst {
		dst[i] = q[i] + dt*source[i]
	}
}

// inflow returns what cell i gains from its neighbour n, short of a constant factor.
func inflow(q, k []float32, i, n int) float32 { return (k[i] + k[n]) * (q[n] - q[i]) }

//tradewind:vectorize
//tradewind:prefetch 2
func diffuse(mixed, q, k, below, above, source []float32, alongX, alongY, perMass, dt float32, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		mixed[i] = q[i] + (alongX*(inflow(q, k, i, i-1)+inflow(q, k, i, i+1)) +
			alongY*(inflow(q, k, i, i-row)+inflow(q, k, i, i+row)) +
			perMass*(below[i]-above[i]) +
			dt*source[i])
	}
}
