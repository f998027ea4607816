package les

import "tradewind/sim/budget"

// mix gives d level k of θl (i = 0) or qt (i = 1) after the subgrid and surface fluxes.
// To save a pass over θl, it also adds the heating kept from the last two-stream call.
func (m *Model) mix(s *scratch, d *departure, i int, from field, k int, dt float64, turbulent bool) {
	v, rows, source := budget.Thl+budget.Variable(i), m.overlap(), m.zero
	if v == budget.Thl {
		source = m.sky.rest
	}
	switch {
	case turbulent:
		d.mixed = true
		s.vec.diffuse(d.subgrid[i][:rows.end-rows.first], d.own[i], m.diffusion(m.variables()[v], from, k, dt), source.at(k), float32(dt), rows.span)
	case source.stride > 0:
		s.vec.blend(rows.of(d.own[i]), rows.of(from.at(k)), rows.of(source.at(k)), 1, float32(dt), 0)
	default:
		d.planes[i] = from.at(k)
	}
	if k == 0 {
		vec.accumulate(rows.of(d.own[i]), rows.of(m.sea.flux(v)), float32(m.RhoH[0]*dt/m.Mass[0]))
	}
}

// diffusion holds the terms for one level of a scalar. Each factor is for the sum of two viscosities.
type diffusion struct {
	below, above            gradient // times ρ dt
	kBelow, k, kAbove       []float32
	alongX, alongY, perMass float32
}

func (m *Model) diffusion(x *variable, values field, k int, dt float64) diffusion {
	spread := dt / (2 * m.c.Dynamics.Prandtl)
	onFace := func(k int) gradient {
		g := gradient{below: values.at(k - 1), above: values.at(k), rise: x.rise(k)}
		if k > 0 && k < m.Nz {
			g.perDz = float32(-m.RhoH[k] * spread / m.DzH[k])
		}
		return g
	}
	return diffusion{
		onFace(k), onFace(k + 1), m.viscosityAt(k - 1), m.viscosityAt(k), m.viscosityAt(k + 1),
		float32(spread / (m.dx * m.dx)), float32(spread / (m.dy * m.dy)), float32(1 / m.Mass[k]),
	}
}

// inflow returns what cell i gains from its two neighbours that lie step away, short of a constant factor.
func inflow(q, k []float32, i, step int) float32 {
	return fma(k[i]+k[i-step], q[i-step]-q[i], (k[i]+k[i+step])*(q[i+step]-q[i]))
}

// diffuse also sums each row's flux through the upper face.
//
//tradewind:vectorize
//tradewind:prefetch 2
func diffuse(fluxes, mixed []float32, d diffusion, source []float32, dt float32, rows span) {
	q := d.below.above
	for j := range fluxes {
		var sum float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			in, out := (d.k[i]+d.kBelow[i])*d.below.slope(i), (d.k[i]+d.kAbove[i])*d.above.slope(i)
			gain := fma(d.perMass, in-out, dt*source[i])
			gain = fma(d.alongX, inflow(q, d.k, i, 1), gain)
			gain = fma(d.alongY, inflow(q, d.k, i, rows.row), gain)
			mixed[i] = q[i] + gain
			sum += out
		}
		fluxes[j] = sum
	}
}
