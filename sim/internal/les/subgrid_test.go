package les

import (
	"math"
	"testing"

	"tradewind/physics"
)

// The wind starts at rest, so each level first counts as laminar.
func TestViscosityIsSmagorinskysInEveryCell(t *testing.T) {
	c := still(12, 10, 9, 50)
	c.Grid.Dy, c.Grid.Dz, c.Dynamics.Smagorinsky = 70, 30, 0.2
	c.Initial.Thl = profile(0, 300, 1000, 330)
	m := start(t, c, 3)
	stir(m)
	var mixing, laminar int
	for k := 1; k < m.Nz-1; k++ {
		for j := range m.ny {
			for i := range m.nx {
				at := func(f field, di, dj, dk int) float64 {
					return float64(f.at(k + dk)[m.index((i+di+m.nx)%m.nx, (j+dj+m.ny)%m.ny)])
				}
				u, v, w, dz := m.u.field, m.v.field, m.w, m.Dz[k]
				squares := func(x ...float64) (sum float64) {
					for _, x := range x {
						sum += x * x
					}
					return sum
				}
				s2 := 2 * squares((at(u, 1, 0, 0)-at(u, 0, 0, 0))/m.dx, (at(v, 0, 1, 0)-at(v, 0, 0, 0))/m.dy, (at(w, 0, 0, 1)-at(w, 0, 0, 0))/dz)
				for edge := range 4 {
					a, b := edge/2, edge%2
					s2 += squares(
						(at(u, a, b, 0)-at(u, a, b-1, 0))/m.dy+(at(v, a, b, 0)-at(v, a-1, b, 0))/m.dx,
						(at(u, a, 0, b)-at(u, a, 0, b-1))/dz+(at(w, a, 0, b)-at(w, a-1, 0, b))/m.dx,
						(at(v, 0, a, b)-at(v, 0, a, b-1))/dz+(at(w, 0, a, b)-at(w, 0, a-1, b))/m.dy) / 4
				}
				excess := s2 - 3*physics.Gravity/300*0.03
				if excess > 0 {
					mixing++
				} else {
					laminar++
				}
				if got := at(m.viscosity, 0, 0, 0) / m.mixingArea[k]; math.Abs(got*got-max(excess, 0)) > 1e-4*s2 {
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
	from := []field{m.thl.field, m.qt.field}
	for n, f := range from {
		fill(m, f, wave(n))
		m.wrap(f.at(k))
	}
	vec.rescale(m.viscosity.values, m.viscosity.values, 0, viscosity)
	for level := range m.flow.viscosity {
		m.flow.viscosity[level] = viscosity
	}
	d := &m.scratch[0].departed[0]
	m.mix(&m.scratch[0], d, from, k, dt, true)
	for n := range from {
		x, y := 2*math.Sin(waves[n][0]*m.dx/2)/m.dx, 2*math.Sin(waves[n][1]*m.dy/2)/m.dy
		left := 1 - dt*3*viscosity*(x*x+y*y)
		mixed := field{values: d.own[n], size: m.plane}
		if _, most := distance(m, mixed, func(x, y float64, k int) float64 { return left * wave(n)(x, y, k) }); most > 1e-6 {
			t.Errorf("scalar %d is up to %g from %.3f of its wave", n, most, left)
		}
	}
}
