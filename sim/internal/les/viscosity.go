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
	perDx, perDy := float32(1/m.dx), float32(1/m.dy)
	m.betweenFaces(m.balance.viscosity, func(s *scratch, dst facePlanes, k int) {
		shear, stability := dst[0], dst[1]
		if k == 0 || k == m.Nz {
			clear(own.of(stability))
			clear(own.of(shear))
			if k == 0 {
				vec.logLayerShear(own.of(shear), m.sea.fluxes.at(ustarPlane)[own.lo:], float32(1/(physics.Karman*m.Z[0])))
			}
			return
		}
		s.vec.faceShear(shear, m.verticalStrain(m.wind(), k), own.row, own.lo, own.hi)
		m.findStability(own.of(stability), k)
	}, func(s *scratch, k int, below, above facePlanes) {
		viscosity := m.viscosity.at(k)
		s.vec.smagorinsky(viscosity, cellWind{m.u.at(k), m.v.at(k), m.w.at(k), m.w.at(k + 1), perDx, perDy, float32(1 / m.Dz[k])},
			below[0], above[0], below[1], above[1], float32(m.mixingArea(k)), float32(1/m.c.Dynamics.Prandtl), own.row, own.lo, own.hi)
		m.wrap(viscosity)
		m.flow.viscosity[k], m.flow.stability[k] = float64(vec.largest(own.of(viscosity))), float64(vec.largest(own.of(below[1])))
	}, m.u.above(), m.v.above(), m.w.above(), m.thv.above(), m.viscosity)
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

// mixingArea returns λ², with λ = cs Δ away from the surface and κz near it (Mason and Thomson 1992).
func (m *Model) mixingArea(k int) float64 {
	free, wall := m.c.Dynamics.Smagorinsky*math.Cbrt(m.dx*m.dy*m.Dz[k]), physics.Karman*m.Z[k]
	return free * free * wall * wall / (free*free + wall*wall)
}

// findStability fills dst with N² on face k. Between two cloudy cells it is that
// of air which stays saturated.
func (m *Model) findStability(dst []float32, k int) {
	lo := m.origin
	perKelvin := physics.Gravity / (m.Theta[k] * m.DzH[k])
	vec.blend(dst, m.thv.at(k)[lo:], m.thv.at(k - 1)[lo:], float32(perKelvin), float32(-perKelvin), float32(perKelvin)*m.thv.rise(k))
	if m.water.cloud[k] == 0 || m.water.cloud[k-1] == 0 {
		return
	}
	a, b := physics.BuoyancySlopes((m.thl.ref[k-1]+m.thl.ref[k])/2, m.PressureH[k])
	vec.cloudStability(dst, m.ql.at(k - 1)[lo:], m.ql.at(k)[lo:],
		gradient{m.thl.at(k - 1)[lo:], m.thl.at(k)[lo:], m.thl.rise(k), float32(a * perKelvin)},
		gradient{m.qt.at(k - 1)[lo:], m.qt.at(k)[lo:], m.qt.rise(k), float32(b * perKelvin)})
}

//tradewind:vectorize
func cloudStability(n2, qlBelow, qlAbove []float32, thl, qt gradient) {
	for i := range n2 {
		if simd.Min(qlBelow[i], qlAbove[i]) > 0 {
			n2[i] = thl.slope(i) + qt.slope(i)
		}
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

// faceShear finds the vertical shear's part of S² at the centre of a face.
//
//tradewind:vectorize
//tradewind:prefetch 2
func faceShear(shear []float32, s strain, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		shear[i] = 0.5 * (square(s.xz(i)) + square(s.xz(i+1)) + square(s.yz(i, row)) + square(s.yz(i+row, row)))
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

//tradewind:vectorize
//tradewind:prefetch 3
func smagorinsky(viscosity []float32, c cellWind, shearBelow, shearAbove, n2Below, n2Above []float32, area, perPrandtl float32, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		stretch := square((c.u[i+1]-c.u[i])*c.perDx) + square((c.v[i+row]-c.v[i])*c.perDy) + square((c.above[i]-c.below[i])*c.perDz)
		twist := square(c.strainXY(i, row)) + square(c.strainXY(i+1, row)) + square(c.strainXY(i+row, row)) + square(c.strainXY(i+row+1, row))
		vertical := shearBelow[i] + shearAbove[i] - perPrandtl*(n2Below[i]+n2Above[i])
		viscosity[i] = area * simd.Sqrt(simd.Max(2*stretch+0.25*twist+0.5*vertical, 0))
	}
}
