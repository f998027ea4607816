package stats

import (
	"math"
	"sync"

	"tradewind/internal/kernel/simd"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/hartley"
	"tradewind/sim/internal/les/grid"
)

// spectra lists the variance at each wavenumber, as the mean of the spectra along x and along y.
// Wavenumber 0 holds the variance among the lines' own means, so that the spectrum adds up to the whole.
func spectra(a *Air) []*Diagnostic {
	s := newAnalyser(a.Grid)
	of := func(name, units string, on core.Axis) core.Quantity {
		return core.Quantity{Name: name + "_spectrum", Units: units, Meaning: "variance of " + name + " at each wavenumber", On: on, Along: s.axis, Over: core.NoAreaMean}
	}
	levels := func(f *grid.Field) func(*Sampler, []float64) {
		return func(_ *Sampler, values []float64) { s.levels(*f, values) }
	}
	return []*Diagnostic{
		{Quantity: of("w", "m2 s-2", core.Centres), Compute: func(_ *Sampler, values []float64) {
			s.levels(a.W, values)
			for i := range values { // the mean of a level's two faces; w is 0 at the lid
				if above := i + len(s.axis.Values); above < len(values) {
					values[i] += values[above]
				}
				values[i] /= 2
			}
		}},
		{Quantity: of("u", "m2 s-2", core.Centres), Compute: levels(&a.U.Field)},
		{Quantity: of("thl", "K2", core.Centres), Compute: levels(&a.Thl.Field)},
		{Quantity: of("qt", "kg2 kg-2", core.Centres), Compute: levels(&a.Qt.Field)},
		{Quantity: of("lwp", "kg2 m-4", core.Series), Compute: func(sampler *Sampler, values []float64) {
			sampler.gather(s.space[0], func(c Cells) []float32 { return c.path(c.Ql) }, 0)
			s.analyse(&a.Threads[0], s.space[0], values)
		}},
	}
}

// analyser finds spectra.
type analyser struct {
	*grid.Grid
	axis  *core.Coordinate
	plans func() [2]*hartley.Plan // along x and y
	space [][]float32             // a level for each thread
	work  [][3]hartley.Pair
}

// newAnalyser spaces the wavenumbers as the longer side of the domain does, up to the shortest wave.
func newAnalyser(g *grid.Grid) *analyser {
	s := &analyser{Grid: g, axis: &core.Coordinate{Name: "wavenumber", Units: "m-1", Meaning: "waves in a metre"}}
	length := max(float64(g.Nx)*g.Dx, float64(g.AllRows)*g.Dy)
	for n := range 1 + int(math.Round(max(float64(g.Nx/2)/(float64(g.Nx)*g.Dx), float64(g.AllRows/2)/(float64(g.AllRows)*g.Dy))*length)) {
		s.axis.Values = append(s.axis.Values, float64(n)/length)
	}
	s.plans = sync.OnceValue(func() (plans [2]*hartley.Plan) {
		plans[0], _ = hartley.NewPlan(g.Nx) // the pressure solver has taken these sizes
		plans[1], _ = hartley.NewPlan(g.AllRows)
		return plans
	})
	level := func() []float32 { return g.Take(g.Nx * g.AllRows) }
	for range g.Threads {
		s.space = append(s.space, level())
		s.work = append(s.work, [3]hartley.Pair{{A: level(), B: level()}, {A: level(), B: level()}, {A: level(), B: level()}})
	}
	return s
}

func (s *analyser) levels(f grid.Field, values []float64) {
	s.ByWholeLevel(f, s.space, values, s.analyse)
}

// analyse overwrites a level, and fills in its spectrum.
func (s *analyser) analyse(t *grid.Thread, level []float32, spectrum []float64) {
	nx, ny, w := s.Nx, s.AllRows, &s.work[t.ID]
	sums, mean := w[1].B[:ny], 0.0
	grid.SumRows(sums, level, 1, nx, ny, nx)
	for _, sum := range sums {
		mean += float64(sum) / float64(nx*ny)
	}
	grid.Rescale(level, level, 1, float32(-mean))
	clear(spectrum)
	for axis, n := range [...]int{nx, ny} {
		if axis == 0 {
			simd.Transpose(w[0].A, ny, level, nx, ny, nx)
		} else {
			copy(w[0].A, level)
		}
		clear(w[0].B)
		lines, power := nx*ny/n, w[1].B[:n]
		s.plans()[axis].Transform(w[2], w[0], w[1], lines, nil)
		vec.sumUnder(power, w[2].A, w[2].A, lines, lines)
		_, spacing := s.Stride(axis)
		for j, sum := range power {
			nearest := math.Round(float64(min(j, n-j)) / (float64(n) * spacing) / s.axis.Values[1])
			spectrum[int(nearest)] += float64(sum) / (2 * hartley.Gain * hartley.Gain * float64(n*n*lines))
		}
	}
}
