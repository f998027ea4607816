package les

import (
	"math"

	"tradewind/internal/kernel/simd"
	"tradewind/physics"
)

// findViscosity applies Smagorinsky's closure with Lilly's correction for stability,
//
//	K = λ² sqrt(max(S² - N²/Pr, 0)),
//
// at the centres of the cells. Mixing stops where Ri = N²/S² exceeds Pr.
func (m *Model) findViscosity() {
	own := m.inner()
	m.upward(m.balance.viscosity, func(s *scratch, k int, fresh bool) {
		s.expect(own, k+2, m.u.field, m.v.field, m.w, m.thv.field)
		switch {
		case k == 0:
			vec.logLayerShear(own.of(s.face(0)[0]), m.sea.fluxes.at(ustarPlane)[own.lo:], float32(1/(physics.Karman*m.Z[0])))
		case fresh:
			s.vec.smagorinsky(nil, m.closure(s, k-1), false, m.slab()) // for its upper face
		}
		// A laminar level mostly stays so, and then keeps its zeros.
		viscosity, turbulent := m.viscosity.at(k), m.flow.viscosity[k] != 0
		if turbulent {
			s.expect(own, k+1, m.viscosity)
		}
		c := m.closure(s, k)
		peak, stability := s.vec.smagorinsky(viscosity, c, turbulent, m.slab())
		if !turbulent && peak != 0 {
			turbulent = true
			peak, _ = s.vec.smagorinsky(viscosity, c, turbulent, m.slab())
		}
		if turbulent {
			m.wrap(viscosity)
		}
		m.flow.viscosity[k], m.flow.stability[k] = float64(peak), float64(stability)
	})
	m.group.Max(m.flow.all)
}

// closure finds the terms of level k in the thread's planes.
func (m *Model) closure(s *scratch, k int) *closure {
	c := &s.closure
	*c = closure{
		cellWind: cellWind{m.u.at(k), m.v.at(k), m.w.at(k), m.w.at(k + 1), float32(1 / m.dx), float32(1 / m.dy), float32(1 / m.Dz[k])},
		xy:       s.planes[1], xz: s.planes[2], yz: s.planes[3], lower: s.face(k)[0], upper: s.face(k + 1)[0],
		area: float32(m.mixingArea[k]), perPrandtl: float32(1 / m.c.Dynamics.Prandtl),
	}
	shear, edges := m.verticalStrain(m.wind(), k+1), m.rows(0, m.ny+1)
	s.vec.squareShears(c, &shear, edges.row, edges.lo, edges.hi+1) // with the last cell's north-east edge
	c.n2 = m.stability(s, k+1)
	return c
}

// viscosityAt returns level k of the viscosity, or zeros that are already in the cache.
func (m *Model) viscosityAt(k int) []float32 {
	if k < 0 || k >= m.Nz || m.flow.viscosity[k] == 0 {
		return m.zero.values
	}
	return m.viscosity.at(k)
}

// laminarFrom returns the level from which up no subgrid flux reaches any cell.
// In the stable air above the boundary layer, that saves much of the work.
func (m *Model) laminarFrom() int {
	_, end := occupied(m.flow.viscosity)
	return end + 1
}

// mixingAreas returns each level's λ², with λ = cs Δ away from the surface and κz near it (Mason and Thomson 1992).
func (m *Model) mixingAreas() []float64 {
	areas := make([]float64, m.Nz)
	for k := range areas {
		free, wall := m.c.Dynamics.Smagorinsky*math.Cbrt(m.dx*m.dy*m.Dz[k]), physics.Karman*m.Z[k]
		areas[k] = free * free * wall * wall / (free*free + wall*wall)
	}
	return areas
}

// stability returns N² on face k. Between two cloudy cells it is that of air which stays saturated.
func (m *Model) stability(s *scratch, k int) gradient {
	if k == m.Nz {
		return gradient{below: m.zero.values, above: m.zero.values}
	}
	perKelvin := physics.Gravity / (m.Theta[k] * m.DzH[k])
	slope := func(x *variable, weight float64) gradient {
		return gradient{x.at(k - 1), x.at(k), x.rise(k), float32(weight * perKelvin)}
	}
	if m.water.cloud[k] == 0 || m.water.cloud[k-1] == 0 {
		return slope(&m.thv, 1)
	}
	a, b := physics.BuoyancySlopes((m.thl.ref[k-1]+m.thl.ref[k])/2, m.PressureH[k])
	vec.cloudStability(s.planes[0], m.ql.at(k-1), m.ql.at(k), slope(&m.thv, 1), slope(&m.thl, a), slope(&m.qt, b), m.inner())
	return gradient{below: m.zero.values, above: s.planes[0], perDz: 1}
}

//tradewind:vectorize
func cloudStability(n2, qlBelow, qlAbove []float32, thv, thl, qt gradient, rows span) {
	for i := rows.lo; i < rows.hi; i++ {
		stability := thv.slope(i)
		if simd.Min(qlBelow[i], qlAbove[i]) > 0 {
			stability = thl.slope(i) + qt.slope(i)
		}
		n2[i] = stability
	}
}

// logLayerShear stands in for the shear on the surface with that of a logarithmic profile at the lowest level.
//
//tradewind:vectorize
func logLayerShear(shear, ustar []float32, perLength float32) {
	for i := range shear {
		shear[i] = square(ustar[i] * perLength)
	}
}

// closure holds the terms for one level's viscosity.
type closure struct {
	cellWind
	xy, xz, yz       []float32 // squared shears: on the cells' edges, and on those of the upper face
	n2               gradient  // on the upper face
	lower, upper     []float32 // the vertical shear's part of S², less N²/Pr, on the faces
	area, perPrandtl float32
}

//tradewind:vectorize
//tradewind:prefetch 1
func squareShears(c *closure, s *strain, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		c.xy[i], c.xz[i], c.yz[i] = square(c.strainXY(i, row)), square(s.xz(i)), square(s.yz(i, row))
	}
}

// smagorinsky fills c.upper, and returns the greatest |N²| there. If turbulent, it fills
// viscosity and returns its peak. If not, the peak only says whether there is any.
//
//tradewind:vectorize
//tradewind:variants turbulent
//tradewind:prefetch 4
func smagorinsky(viscosity []float32, c *closure, turbulent bool, rows band) (peak, stability float32) {
	for j := range rows.end - rows.first {
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			north, n2 := i+rows.row, c.n2.slope(i)
			upper := fma(0.5, (c.xz[i]+c.xz[i+1])+(c.yz[i]+c.yz[north]), -c.perPrandtl*n2)
			x, y, z := (c.u[i+1]-c.u[i])*c.perDx, (c.v[north]-c.v[i])*c.perDy, (c.above[i]-c.below[i])*c.perDz
			twice := fma(4, fma(x, x, fma(y, y, z*z)), fma(0.5, c.xy[i]+c.xy[i+1]+c.xy[north]+c.xy[north+1], upper+c.lower[i]))
			mixing := simd.Max(twice, 0)
			if turbulent {
				mixing = c.area * math.Sqrt2 / 2 * simd.Sqrt(mixing)
				viscosity[i] = mixing
			}
			c.upper[i] = upper
			peak = simd.Max(peak, simd.Abs(mixing))
			stability = simd.Max(stability, simd.Abs(n2))
		}
	}
	return peak, stability
}
