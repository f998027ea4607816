package les

import "tradewind/sim/budget"

// mix gives d level k of θl, and of qt if there are two, after the subgrid and surface fluxes.
// To save a pass over θl, it also adds the heating kept from the last two-stream call.
func (m *Model) mix(s *scratch, d *departure, from []field, k int, dt float64, turbulent bool) {
	rows := m.overlap()
	if turbulent {
		d.mixed = true
		vec.diffuse(m.diffusion(s, d, from, k, dt), len(from), rows)
	} else {
		for n, f := range from {
			d.planes[n] = f.at(k)
		}
		if m.sky.rest.stride > 0 {
			vec.blend(rows.of(d.own[0]), rows.of(d.planes[0]), rows.of(m.sky.rest.at(k)), 1, float32(dt), 0)
			d.planes[0] = d.own[0]
		}
	}
	if k > 0 {
		return
	}
	for n := range from {
		vec.accumulate(rows.of(d.own[n]), rows.of(m.sea.flux(budget.Thl+budget.Variable(n))), float32(m.RhoH[0]*dt/m.Mass[0]))
	}
}

// diffusion holds the terms for one level. Each factor is for the sum of two viscosities.
type diffusion struct {
	scalars           [mostBudgeted]diffused
	kBelow, k, kAbove []float32
	heating           []float32 // K s-1

	alongX, alongY, downward, upward float32 // the share of a difference that a cell loses
	mass, dt                         float32
}

// diffused is one scalar about the level.
type diffused struct {
	below, q, above      []float32
	riseBelow, riseAbove float32 // of the profile
	mixed, fluxes        []float32
}

func (m *Model) diffusion(s *scratch, d *departure, from []field, k int, dt float64) *diffusion {
	x, spread := &s.diffusion, dt/(2*m.c.Dynamics.Prandtl)
	for n, f := range from {
		v := m.variables()[budget.Thl+budget.Variable(n)]
		x.scalars[n] = diffused{f.at(k - 1), f.at(k), f.at(k + 1), v.rise(k), v.rise(k + 1), d.own[n], d.subgrid[n]}
	}
	through := func(face int) float32 {
		if face == 0 || face == m.Nz {
			return 0
		}
		return float32(m.RhoH[face] * spread / (m.DzH[face] * m.Mass[k]))
	}
	x.kBelow, x.k, x.kAbove, x.heating = m.viscosityAt(k-1), m.viscosityAt(k), m.viscosityAt(k+1), m.sky.rest.at(k)
	x.alongX, x.alongY, x.downward, x.upward = float32(spread/(m.dx*m.dx)), float32(spread/(m.dy*m.dy)), through(k), through(k+1)
	x.mass, x.dt = float32(m.Mass[k]), float32(dt)
	return x
}

// outflow returns what cell i loses to its two neighbours that lie step away, short of a constant factor.
func outflow(q, k []float32, i, step int) float32 {
	return fma(k[i]+k[i-step], q[i]-q[i-step], (k[i]+k[i+step])*(q[i]-q[i+step]))
}

// diffuse also sums each row's flux through the upper face.
//
//tradewind:vectorize
//tradewind:variants count 1 2
func diffuse(d *diffusion, count int, rows band) {
	for j := range rows.end - rows.first {
		var sums [mostBudgeted]float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			var mixed [mostBudgeted]float32
			for n := range count {
				x := &d.scalars[n]
				up := d.upward * (d.k[i] + d.kAbove[i]) * (x.q[i] - x.above[i] - x.riseAbove)
				loss := fma(d.downward*(d.k[i]+d.kBelow[i]), x.q[i]-x.below[i]+x.riseBelow, up)
				loss = fma(d.alongY, outflow(x.q, d.k, i, rows.row), fma(d.alongX, outflow(x.q, d.k, i, 1), loss))
				if n == 0 {
					loss = fma(-d.dt, d.heating[i], loss)
				}
				mixed[n] = x.q[i] - loss
				sums[n] += up
			}
			for n := range count {
				d.scalars[n].mixed[i] = mixed[n]
			}
		}
		for n := range count {
			d.scalars[n].fluxes[j] = d.mass * sums[n]
		}
	}
}
