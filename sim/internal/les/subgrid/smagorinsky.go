package subgrid

import (
	"math"

	"tradewind/internal/kernel/simd"
	"tradewind/internal/workers"
	"tradewind/physics"
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// smagorinsky is Smagorinsky's closure with Lilly's correction for stability,
//
//	K = λ² sqrt(max(S² - N²/Pr, 0)),
//
// at the centres of the cells. Mixing stops where Ri = N²/S² exceeds Pr.
type smagorinsky struct {
	area    []float64 // λ² by level, m2
	balance *workers.Balance
}

// newSmagorinsky has λ = cs Δ away from the surface and κz near it (Mason and Thomson 1992).
func newSmagorinsky(c *config.Case, g *grid.Grid) *smagorinsky {
	s := &smagorinsky{make([]float64, g.Nz), workers.NewBalance(g.Nz, 1)}
	for k := range s.area {
		free, wall := c.Dynamics.Smagorinsky*math.Cbrt(g.Dx*g.Dy*g.Dz[k]), physics.Karman*g.Z[k]
		s.area[k] = free * free * wall * wall / (free*free + wall*wall)
	}
	return s
}

func (*smagorinsky) Scalars() []core.Scalar { return nil }

func (s *smagorinsky) Update(e *Eddies) {
	own := e.Inner()
	e.Upward(s.balance, func(t *grid.Thread, k int, fresh bool) {
		t.Expect(own, k+2, e.U.Field, e.V.Field, e.W, e.Thv.Field)
		switch {
		case k == 0:
			vec.logLayerShear(own.Of(t.Face(0)[0]), e.Sea.At(grid.UstarPlane)[own.Lo:], float32(1/(physics.Karman*e.Z[0])))
		case fresh:
			on(t).findViscosity(nil, s.deformation(e, t, k-1), false, e.Slab()) // for its upper face
		}
		// A laminar level mostly stays so, and then keeps its zeros.
		viscosity, turbulent := e.Viscosity.At(k), e.Peak[k] != 0
		if turbulent {
			t.Expect(own, k+1, e.Viscosity)
		}
		d := s.deformation(e, t, k)
		peak, stability := on(t).findViscosity(viscosity, d, turbulent, e.Slab())
		if !turbulent && peak != 0 {
			turbulent = true
			peak, _ = on(t).findViscosity(viscosity, d, turbulent, e.Slab())
		}
		if turbulent {
			e.Wrap(viscosity)
		}
		e.Peak[k], e.Stability[k] = float64(peak), float64(stability)
	})
	e.Group.Max(e.peaks)
}

// deformation finds the terms of level k in the thread's planes.
func (s *smagorinsky) deformation(e *Eddies, t *grid.Thread, k int) *deformation {
	d := &e.threads[t.ID].deformation
	*d = deformation{
		cellWind: cellWind{e.U.At(k), e.V.At(k), e.W.At(k), e.W.At(k + 1), float32(1 / e.Dx), float32(1 / e.Dy), float32(1 / e.Dz[k])},
		xy:       t.Planes[1], xz: t.Planes[2], yz: t.Planes[3], lower: t.Face(k)[0], upper: t.Face(k + 1)[0],
		area: float32(s.area[k]), perPrandtl: float32(1 / e.Prandtl),
	}
	shear, edges := e.verticalStrain(e.Wind(), k+1), e.Rows(0, e.Ny+1)
	on(t).squareShears(d, &shear, edges.Row, edges.Lo, edges.Hi+1) // with the last cell's north-east edge
	d.n2 = e.stability(t, k+1)
	return d
}

// stability returns N² on face k. Between two cloudy cells it is that of air which stays saturated.
func (e *Eddies) stability(t *grid.Thread, k int) grid.Gradient {
	if k == e.Nz {
		return grid.Gradient{Below: e.Zero.Values, Above: e.Zero.Values}
	}
	perKelvin := physics.Gravity / (e.Theta[k] * e.DzH[k])
	dry := e.Thv.Gradient(k, perKelvin)
	if e.Cloud[k] == 0 || e.Cloud[k-1] == 0 {
		return dry
	}
	a, b := physics.BuoyancySlopes((e.Thl.Ref[k-1]+e.Thl.Ref[k])/2, e.PressureH[k])
	vec.cloudStability(t.Planes[0], e.Ql.At(k-1), e.Ql.At(k), dry, e.Thl.Gradient(k, a*perKelvin), e.Qt.Gradient(k, b*perKelvin), e.Inner())
	return grid.Gradient{Below: e.Zero.Values, Above: t.Planes[0], PerDz: 1}
}

//tradewind:vectorize
func cloudStability(n2, qlBelow, qlAbove []float32, thv, thl, qt grid.Gradient, rows grid.Span) {
	for i := rows.Lo; i < rows.Hi; i++ {
		stability := thv.Slope(i)
		if simd.Min(qlBelow[i], qlAbove[i]) > 0 {
			stability = thl.Slope(i) + qt.Slope(i)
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

// deformation holds the terms for one level's viscosity.
type deformation struct {
	cellWind
	xy, xz, yz       []float32     // squared shears: on the cells' edges, and on those of the upper face
	n2               grid.Gradient // on the upper face
	lower, upper     []float32     // the vertical shear's part of S², less N²/Pr, on the faces
	area, perPrandtl float32
}

//tradewind:vectorize
//tradewind:prefetch 1
func squareShears(c *deformation, s *strain, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		c.xy[i], c.xz[i], c.yz[i] = square(c.strainXY(i, row)), square(s.xz(i)), square(s.yz(i, row))
	}
}

// findViscosity fills c.upper, and returns the greatest |N²| there. If turbulent, it fills
// viscosity and returns its peak. If not, the peak only says whether there is any.
//
//tradewind:vectorize
//tradewind:variants turbulent
//tradewind:prefetch 4
func findViscosity(viscosity []float32, c *deformation, turbulent bool, rows grid.Band) (peak, stability float32) {
	for j := range rows.End - rows.First {
		for i := rows.Start(j); i < rows.Start(j)+rows.Nx; i++ {
			north, n2 := i+rows.Row, c.n2.Slope(i)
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
