package les

import (
	"math"

	"tradewind/internal/simd"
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
		s.expect(own, k+1, m.viscosity)
		below, above := s.face(k)[0], s.face(k + 1)[0]
		if fresh {
			m.findProduction(s, below, k)
		}
		m.flow.stability[k] = float64(m.findProduction(s, above, k+1))
		viscosity := m.viscosity.at(k)
		s.vec.smagorinsky(viscosity, cellWind{m.u.at(k), m.v.at(k), m.w.at(k), m.w.at(k + 1), float32(1 / m.dx), float32(1 / m.dy), float32(1 / m.Dz[k])},
			below, above, float32(m.mixingArea[k]), own)
		m.wrap(viscosity)
		m.flow.viscosity[k] = float64(vec.largest(own.of(viscosity)))
	})
	m.group.Max(m.flow.all)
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

// findProduction fills dst with the vertical shear's part of S², less N²/Pr, at the
// centres of face k. It returns the greatest |N²|.
func (m *Model) findProduction(s *scratch, dst []float32, k int) float32 {
	own := m.inner()
	switch k {
	case 0:
		vec.logLayerShear(own.of(dst), m.sea.fluxes.at(ustarPlane)[own.lo:], float32(1/(physics.Karman*m.Z[0])))
		return 0
	case m.Nz:
		clear(own.of(dst))
		return 0
	}
	return s.vec.produce(dst, m.verticalStrain(m.wind(), k), m.stability(s, k), float32(1/m.c.Dynamics.Prandtl), own)
}

// stability returns N² on face k. Between two cloudy cells it is that of air which stays saturated.
func (m *Model) stability(s *scratch, k int) gradient {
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

// strain describes the wind about one face between levels.
type strain struct {
	u, v         gradient
	w            []float32
	perDx, perDy float32
}

func (m *Model) verticalStrain(of wind, k int) strain {
	perDz := float32(1 / m.DzH[k])
	return strain{
		gradient{of.u.at(k - 1), of.u.at(k), m.u.rise(k), perDz},
		gradient{of.v.at(k - 1), of.v.at(k), m.v.rise(k), perDz},
		of.w.at(k), float32(1 / m.dx), float32(1 / m.dy),
	}
}

// xz returns ∂u/∂z + ∂w/∂x on the face's west edge.
func (s *strain) xz(i int) float32 { return fma(s.w[i]-s.w[i-1], s.perDx, s.u.slope(i)) }

// yz returns ∂v/∂z + ∂w/∂y on the face's south edge.
func (s *strain) yz(i, row int) float32 { return fma(s.w[i]-s.w[i-row], s.perDy, s.v.slope(i)) }

// cellWind describes the wind about the cells of one level.
type cellWind struct {
	u, v, below, above  []float32
	perDx, perDy, perDz float32
}

// strainXY returns ∂u/∂y + ∂v/∂x on the cell's south-west edge.
func (c *cellWind) strainXY(i, row int) float32 {
	return fma(c.u[i]-c.u[i-row], c.perDy, (c.v[i]-c.v[i-1])*c.perDx)
}

func square(x float32) float32 { return x * x }

//tradewind:vectorize
//tradewind:prefetch 3
func produce(dst []float32, s strain, n2 gradient, perPrandtl float32, rows span) float32 {
	var most float32
	for i := rows.lo; i < rows.hi; i++ {
		west, east, south, north := s.xz(i), s.xz(i+1), s.yz(i, rows.row), s.yz(i+rows.row, rows.row)
		stability := n2.slope(i)
		dst[i] = fma(0.5, fma(west, west, east*east)+fma(south, south, north*north), -perPrandtl*stability)
		most = simd.Max(most, simd.Abs(stability))
	}
	return most
}

// logLayerShear stands in for the shear on the surface with that of a logarithmic profile at the lowest level.
//
//tradewind:vectorize
func logLayerShear(shear, ustar []float32, perLength float32) {
	for i := range shear {
		shear[i] = square(ustar[i] * perLength)
	}
}

// smagorinsky starts some cells early, since each takes its west edges from the cell before it.
//
//tradewind:vectorize
//tradewind:prefetch 2
func smagorinsky(viscosity []float32, c cellWind, below, above []float32, area float32, rows span) {
	var west float32
	for i := rows.lo - 2*side; i < rows.hi; i++ {
		x, y, z := (c.u[i+1]-c.u[i])*c.perDx, (c.v[i+rows.row]-c.v[i])*c.perDy, (c.above[i]-c.below[i])*c.perDz
		south, north := c.strainXY(i+1, rows.row), c.strainXY(i+1+rows.row, rows.row)
		east := fma(south, south, north*north)
		twice := fma(4, fma(x, x, fma(y, y, z*z)), fma(0.5, east+simd.Previous(&west, east), below[i]+above[i]))
		viscosity[i] = area * math.Sqrt2 / 2 * simd.Sqrt(simd.Max(twice, 0))
	}
}
