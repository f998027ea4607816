package les

import "tradewind/internal/kernel/simd"

// scratch is one thread's work space.
type scratch struct {
	planes [scratchPlanes][]float32
	faces  [2]facePlanes
	next   int // the level that would continue the thread's run

	// What advection keeps as it goes up.
	departed [2 * mostReach]departure
	carriers [3][]memo // by axis
	between  planes    // from one sweep to the next
	stacks   [mostCargo]stack

	// Kernels' terms, which are too large to pass by value.
	layer     layer
	sweep     sweep
	diffusion diffusion
	closure   closure

	watch watch
	vec   vectorized // kernels that prefetch what the thread expects
	simd.Lookahead
	_ [64]byte // keeps threads off each other's cache lines
}

const (
	scratchPlanes = 4
	threadPlanes  = scratchPlanes + 2*2 + 2*mostReach*mostCargo + (2 + 2 + 3) + mostCargo
)

// facePlanes holds two quantities on one face.
type facePlanes [2][]float32

// memo is a plane, and the level that it holds.
type memo struct {
	plane []float32
	level int
}

func (s *scratch) cut(a *allocator, m *mesh) {
	s.vec.ahead = &s.Lookahead
	fill := func(size int, list ...[][]float32) {
		for _, values := range list {
			for i := range values {
				values[i] = a.values(size)
			}
		}
	}
	rows := m.ny + 2*halo
	fill(m.plane, s.planes[:], s.faces[0][:], s.faces[1][:])
	s.between, s.sweep.air = planes(s.planes[1:]), s.planes[0]
	s.layer.air = s.sweep.air
	for i := range s.departed {
		fill(m.plane, s.departed[i].own[:])
		fill(rows, s.departed[i].subgrid[:])
	}
	for axis, levels := range [...]int{2, 2, 3} { // that a sweep of w reads at once
		s.carriers[axis] = make([]memo, levels)
		for n := range levels {
			s.carriers[axis][n].plane = a.values(m.plane)
		}
	}
	s.sweep.southFlow = a.values(m.nx)
	fill(m.nx, s.sweep.southLoss[:])
	for i := range s.stacks {
		s.stacks[i].entering = a.values(m.plane)
		s.stacks[i].sums = columnSums{a.values(rows), a.values(rows), a.values(rows)}
	}
}

// face returns the planes for face k, which its neighbours do not share.
func (s *scratch) face(k int) facePlanes { return s.faces[k&1] }

// expect says that the thread will soon need these rows of the fields at level k.
func (s *scratch) expect(rows span, k int, fields ...field) {
	for _, f := range fields {
		if f.stride > 0 && k >= 0 && k <= f.top {
			s.Add(rows.of(f.at(k)))
		}
	}
}
