package pressure

import (
	"math"

	"tradewind/sim/internal/hartley"
	"tradewind/sim/internal/les/grid"
)

// Each mode's tridiagonal system is eliminated from both ends toward the middle
// level, so that the lower and the upper half can stay with their own threads.

// modeRun is the number of modes that go through the sweeps together.
const modeRun = 1024

// half is the levels from one end of the column up to the middle, which it leaves out.
type half struct{ start, step int }

func (s *Solver) middle() int { return s.g.Nz / 2 }

func (s *Solver) halves() [2]half { return [2]half{{0, 1}, {s.g.Nz - 1, -1}} }

// between returns the coupling of two neighbouring levels, which is 0 beyond the ends.
func (s *Solver) between(k, next int) float32 { return s.coupling[max(k, next)] }

// factorize does the part of the elimination that is the same at every step.
func (s *Solver) factorize(firstColumn int) {
	g := s.g
	for k := 1; k < g.Nz; k++ {
		s.coupling[k] = float32(g.RhoH[k] / g.DzH[k])
	}
	curvature := func(wavenumber, n int, spacing float64) float64 {
		root := 2 * math.Sin(math.Pi*float64(wavenumber)/float64(n)) / spacing
		return root * root
	}
	for mode := range s.modes {
		bend := curvature(firstColumn+mode%s.columns, g.Nx, g.Dx) + curvature(mode/s.columns, g.AllRows, g.Dy)
		diagonal := func(k int) float64 { return -g.Mass[k]*bend - float64(s.coupling[k]) - float64(s.coupling[k+1]) }
		centre := diagonal(s.middle())
		for _, h := range s.halves() {
			var eliminated float64
			for k := h.start; k != s.middle(); k += h.step {
				pivot, onward := diagonal(k)-eliminated, float64(s.between(k, k+h.step))
				s.pivots[k*s.modes+mode], eliminated = float32(1/pivot), onward*onward/pivot
			}
			centre -= eliminated
		}
		if bend > 0 { // the mean pressure is free by a constant, and is 0 in the middle
			s.pivots[s.middle()*s.modes+mode] = float32(1 / centre)
		}
	}
}

// eliminate solves the systems in place, and undoes the transforms' gain.
func (s *Solver) eliminate() {
	g, middle := s.g, s.middle()
	const gain = hartley.Gain * hartley.Gain
	scale := float32(1 / (gain * gain * float64(g.Nx*g.AllRows)))
	runs := (s.modes + modeRun - 1) / modeRun
	at := func(values []float32, k, run int) []float32 {
		k = min(max(k, 0), g.Nz-1)
		return values[k*s.modes+run*modeRun : k*s.modes+min(s.modes, (run+1)*modeRun)]
	}
	eachHalf := func(sweep func(thread *grid.Thread, h half, run int)) {
		g.Pool.Run(2*runs, func(worker, task int) { sweep(&g.Threads[worker], s.halves()[task/runs], task%runs) })
	}
	expect := func(thread *grid.Thread, k, run int) {
		thread.Reset()
		thread.Add(at(s.spectrum, k, run))
		thread.Add(at(s.pivots, k, run))
	}
	eachHalf(func(thread *grid.Thread, h half, run int) {
		for k := h.start; k != middle; k += h.step {
			expect(thread, k+2*h.step, run)
			on(thread).sweepIn(at(s.spectrum, k, run), at(s.spectrum, k-h.step, run), at(s.pivots, k, run), scale, s.between(k, k-h.step))
		}
	})
	for run := range runs {
		vec.meet(at(s.spectrum, middle, run), at(s.spectrum, middle-1, run), at(s.spectrum, middle+1, run), at(s.pivots, middle, run),
			scale, s.coupling[middle], s.coupling[middle+1])
	}
	eachHalf(func(thread *grid.Thread, h half, run int) {
		for k := middle - h.step; k != h.start-h.step; k -= h.step {
			expect(thread, k-2*h.step, run)
			on(thread).sweepOut(at(s.spectrum, k, run), at(s.spectrum, k+h.step, run), at(s.pivots, k, run), s.between(k, k+h.step))
		}
	})
}

//tradewind:vectorize
//tradewind:prefetch 2
func sweepIn(x, outer, pivots []float32, scale, coupling float32) {
	for i := range x {
		x[i] = (scale*x[i] - coupling*outer[i]) * pivots[i]
	}
}

//tradewind:vectorize
func meet(x, below, above, pivots []float32, scale, couplingBelow, couplingAbove float32) {
	for i := range x {
		x[i] = (scale*x[i] - couplingBelow*below[i] - couplingAbove*above[i]) * pivots[i]
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
func sweepOut(x, inner, pivots []float32, coupling float32) {
	for i := range x {
		x[i] -= coupling * pivots[i] * inner[i]
	}
}
