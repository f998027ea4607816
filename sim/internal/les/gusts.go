package les

import (
	"math"

	"tradewind/internal/kernel/simd"
	"tradewind/sim/internal/les/grid"
)

// gusts holds the extremes of the wind on each level of the whole domain, which limit the step.
type gusts struct {
	all        []float64    // the others, end to end
	largest    [3][]float64 // departures of u, v and w, m s-1
	stretching []float64    // s-1; 0 unless the steps are long

	earlier []float64 // bounds w before the last step, m s-1
}

func newGusts(g *grid.Grid) (e gusts) {
	e.all = g.Joined(&e.largest[0], &e.largest[1], &e.largest[2], &e.stretching)
	e.earlier = make([]float64, g.Nz)
	return e
}

// forget leaves the earlier w without a bound, as after a restart.
func (e *gusts) forget() {
	for k := range e.earlier {
		e.earlier[k] = math.MaxFloat32
	}
}

// surveyStretching finds how fast the wind stretches or squeezes each level's cells along x or z, s-1. A sweep of
// advection changes a cell's air at that rate, which limits a long step. It needs the wind's halos.
func (e *gusts) surveyStretching(m *grid.Air) {
	m.ByLevel(func(_ *grid.Thread, k int) {
		e.stretching[k] = float64(vec.stretching(m.U.At(k), m.W.At(k), m.W.At(k+1),
			float32(1/m.Dx), float32(m.RhoH[k]/m.Mass[k]), float32(m.RhoH[k+1]/m.Mass[k]), m.Inner()))
	})
}

//tradewind:vectorize
func stretching(u, below, above []float32, perDx, perBelow, perAbove float32, rows grid.Span) (most float32) {
	for start := rows.Lo; start < rows.Hi; start += rows.Row {
		for i := start; i < start+rows.Nx; i++ {
			most = simd.Max(most, simd.Abs(perDx*(u[i+1]-u[i])))
			most = simd.Max(most, simd.Abs(fma(perAbove, above[i], -perBelow*below[i])))
		}
	}
	return most
}
