package les

import (
	"math"
	"testing"

	"tradewind/physics"
	"tradewind/sim/internal/les/grid"
	"tradewind/sim/internal/les/subgrid"
)

// The wind starts at rest, so each level first counts as laminar.
func TestViscosityIsSmagorinskysInEveryCell(t *testing.T) {
	c := still(12, 10, 9, 50)
	c.Grid.Dy, c.Grid.Dz, c.Dynamics.Smagorinsky = 70, 30, 0.2
	c.Initial.Thl = profile(0, 300, 1000, 330)
	m := start(t, c, 3)
	stir(m)
	var mixing, laminar int
	free := 0.2 * math.Cbrt(50*70*30)
	for k := 1; k < m.Nz-1; k++ {
		for j := range m.Ny {
			for i := range m.Nx {
				at := func(f grid.Field, di, dj, dk int) float64 {
					return float64(f.At(k + dk)[m.Index((i+di+m.Nx)%m.Nx, (j+dj+m.Ny)%m.Ny)])
				}
				u, v, w, dz := m.U.Field, m.V.Field, m.W, m.Dz[k]
				squares := func(x ...float64) (sum float64) {
					for _, x := range x {
						sum += x * x
					}
					return sum
				}
				s2 := 2 * squares((at(u, 1, 0, 0)-at(u, 0, 0, 0))/m.Dx, (at(v, 0, 1, 0)-at(v, 0, 0, 0))/m.Dy, (at(w, 0, 0, 1)-at(w, 0, 0, 0))/dz)
				for edge := range 4 {
					a, b := edge/2, edge%2
					s2 += squares(
						(at(u, a, b, 0)-at(u, a, b-1, 0))/m.Dy+(at(v, a, b, 0)-at(v, a-1, b, 0))/m.Dx,
						(at(u, a, 0, b)-at(u, a, 0, b-1))/dz+(at(w, a, 0, b)-at(w, a-1, 0, b))/m.Dx,
						(at(v, 0, a, b)-at(v, 0, a, b-1))/dz+(at(w, 0, a, b)-at(w, 0, a-1, b))/m.Dy) / 4
				}
				excess := s2 - 3*physics.Gravity/300*0.03
				if excess > 0 {
					mixing++
				} else {
					laminar++
				}
				if got := at(m.eddies.Viscosity, 0, 0, 0) / (1 / (1/(free*free) + 1/(0.16*m.Z[k]*m.Z[k]))); math.Abs(got*got-max(excess, 0)) > 1e-4*s2 {
					t.Fatalf("cell %d, %d, %d: K/λ² = %g, want %g", i, j, k, got, math.Sqrt(max(excess, 0)))
				}
			}
		}
	}
	if mixing < 20 || laminar < 20 {
		t.Errorf("%d cells mix and %d do not", mixing, laminar)
	}
}

// Under one diffusivity, a mode loses the share dt K Σ (2 sin(kΔ/2)/Δ)² in a step.
func TestMixingDampsEachScalarsWaveAtItsOwnRate(t *testing.T) {
	const viscosity, dt, k = 5, 10, 4
	c := still(12, 10, 9, 50)
	c.Grid.Dy = 70
	m := start(t, c, 1)
	waves := [][2]float64{{2 * math.Pi / 600, 6 * math.Pi / 700}, {8 * math.Pi / 600, 2 * math.Pi / 700}}
	wave := func(n int) func(x, y float64, _ int) float64 {
		return func(x, y float64, _ int) float64 { return math.Sin(waves[n][0]*x + waves[n][1]*y) }
	}
	from := []grid.Field{m.Thl.Field, m.Qt.Field}
	for n, f := range from {
		fill(m, f, wave(n))
		m.Wrap(f.At(k))
	}
	grid.Rescale(m.eddies.Viscosity.Values, m.eddies.Viscosity.Values, 0, viscosity)
	for level := range m.eddies.Peak {
		m.eddies.Peak[level] = viscosity
	}
	var mixed []subgrid.Mixed
	for n, f := range from {
		mixed = append(mixed, subgrid.Mixed{Scalar: m.Scalars[n], From: f, Dst: m.spare.Components()[n].At(k), Fluxes: make([]float32, m.Ny)})
	}
	m.eddies.Mix(&m.Threads[0], mixed, k, dt)
	for n := range from {
		x, y := 2*math.Sin(waves[n][0]*m.Dx/2)/m.Dx, 2*math.Sin(waves[n][1]*m.Dy/2)/m.Dy
		left := 1 - dt*3*viscosity*(x*x+y*y)
		want := func(x, y float64, level int) float64 {
			if level != k {
				return 0
			}
			return left * wave(n)(x, y, k)
		}
		if _, most := distance(m, m.spare.Components()[n], want); most > 1e-6 {
			t.Errorf("scalar %d is up to %g from %.3f of its wave", n, most, left)
		}
	}
}
