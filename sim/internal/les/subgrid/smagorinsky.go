package subgrid

import (
	"tradewind/internal/kernel/simd"
	"tradewind/internal/workers"
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// smagorinsky is Smagorinsky's closure with Lilly's correction for stability,
//
//	K = (cs Δ)² sqrt(max(S² - N²/Pr, 0)).
//
// Mixing stops where Ri = N²/S² exceeds Pr.
type smagorinsky struct {
	area    []float64 // (cs Δ)² by face, m2
	balance *workers.Balance
}

func newSmagorinsky(c *config.Case, g *grid.Grid) *smagorinsky {
	s, cs := &smagorinsky{make([]float64, g.Nz), workers.NewBalance(g.Nz, 1)}, c.Dynamics.Smagorinsky
	for k := 1; k < g.Nz; k++ {
		_, width := filterWidths(g, g.DzH[k], g.ZH[k], cs)
		s.area[k] = cs * cs * width * width
	}
	return s
}

func (*smagorinsky) Scalars() []core.Scalar                 { return nil }
func (*smagorinsky) Evolve(*Eddies, float64, []*grid.Tally) {}

func (s *smagorinsky) Update(e *Eddies) {
	own, perPrandtl := e.Inner(), float32(e.perPrandtl)
	e.Upward(s.balance, func(t *grid.Thread, k int, fresh bool) {
		t.Expect(own, k+1, e.U.Field, e.V.Field, e.W.Above(), e.Thv.Field)
		if fresh || k == 0 { // only for the cells' own strain
			on(t).findViscosity(nil, e.deformation(t, max(k-1, 0), k), 0, perPrandtl, false, e.Slab())
		}
		if k == 0 {
			return
		}
		// A laminar face mostly stays so, and then keeps its zeros.
		viscosity, turbulent := e.Viscosity.At(k), e.Peak[k] != 0
		if turbulent {
			t.Expect(own, k+1, e.Viscosity)
		}
		d, area := e.deformation(t, k, k), float32(s.area[k])
		peak, stability := on(t).findViscosity(viscosity, d, area, perPrandtl, turbulent, e.Slab())
		if !turbulent && peak != 0 {
			turbulent = true
			peak, _ = on(t).findViscosity(viscosity, d, area, perPrandtl, turbulent, e.Slab())
		}
		if turbulent {
			e.Wrap(viscosity)
		}
		e.Peak[k], e.Stability[k] = float64(peak), float64(stability)
	})
	e.Group.Max(e.peaks)
}

// findViscosity fills d.cells, and returns the greatest |N²|. If turbulent, it fills
// viscosity and returns its peak. If not, the peak only says whether there is any.
//
//tradewind:vectorize
//tradewind:variants turbulent
//tradewind:prefetch 4
func findViscosity(viscosity []float32, d *deformation, area, perPrandtl float32, turbulent bool, rows grid.Band) (peak, stability float32) {
	for j := range rows.End - rows.First {
		for i := rows.Start(j); i < rows.Start(j)+rows.Nx; i++ {
			cell, n2 := d.inCell(i, rows.Row), d.n2.Slope(i)
			mixing := simd.Max(fma(-perPrandtl, n2, fma(0.5, cell+d.cellsBelow[i], d.onFace(i, rows.Row))), 0)
			if turbulent {
				mixing = area * simd.Sqrt(mixing)
				viscosity[i] = mixing
			}
			d.cells[i] = cell
			peak = simd.Max(peak, simd.Abs(mixing))
			stability = simd.Max(stability, simd.Abs(n2))
		}
	}
	return peak, stability
}
