// Package advect carries scalars and momentum with the wind.
//
// Advection is split by direction, in an order that reverses every step, which
// makes it second order in time. Each sweep moves air as well as what the air
// holds (Easter 1993), so the whole is conservative and exact for a constant.
//
// All three sweeps, and the processes just before and after them, are one pass: a
// thread goes up through the levels, and keeps the few that the vertical stencil
// reads in its cache. Where its run begins, it works some out that another has too.
package advect

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"tradewind/internal/kernel/simd"
	"tradewind/internal/workers"
	"tradewind/sim/config"
	"tradewind/sim/internal/les/grid"
)

const (
	// Most is the number of fields that a pass can take. The kernels are compiled for each count up to it.
	Most      = 4
	mostReach = 3 // levels that a face reads on each side
)

// fma returns a*b + c.
func fma(a, b, c float32) float32 { return simd.MulAdd(a, b, c) }

// Planes holds a plane for each field of a pass.
type Planes [Most][]float32

// from returns the planes from the n-th on.
func (p *Planes) from(n int) *Planes {
	var rest Planes
	copy(rest[:], p[n:])
	return &rest
}

// Sums are what a pass books for one field.
type Sums struct {
	Resolved *grid.Tally // ρ w φ dt through each level's upper face
	Subgrid  *grid.Tally // ρ w'φ' dt through the same
	Subsided *grid.Tally // what subsidence took from each level, kg m-2 times φ
}

// NewSums returns empty sums.
func NewSums(g *grid.Grid) *Sums { return &Sums{g.NewTally(g.Nz), g.NewTally(g.Nz), g.NewTally(g.Nz)} }

// Field is a scalar, or a component of the wind, to be carried.
type Field struct {
	*grid.Variable      // takes the result
	*Sums               // nil if it has no budget
	End            int  // from this level up it is zero, and stays so
	Positive       bool // in the air that sinks through the lid too
	// Ranges holds each level's, over the whole domain. Only limited sweeps of fifth order need it.
	Ranges []Range
}

// Batch is fields that lie in the same cells. They go through a sweep together, and share the work on its flow.
type Batch struct {
	Fields  []Field // the one that ends lowest comes last; only one unless Limited
	First   int     // the place of Fields[0] among the fields of the pass
	Shift   int     // from a cell's centre back to the other centre beside the field's point
	OnFaces bool    // they lie between levels, as w does
	Limited bool    // they must gain no new extremes

	Subsidence []float64 // m s-1 on the faces; nil for none
}

// count returns the number of fields that level k holds.
func (b *Batch) count(k int) int {
	n := len(b.Fields)
	for n > 0 && k >= b.Fields[n-1].End {
		n--
	}
	return n
}

func (b *Batch) ranges(k int) (ranges [Most]Range) {
	for n, f := range b.Fields {
		if f.Ranges != nil {
			ranges[n] = f.Ranges[k]
		}
	}
	return ranges
}

// moves reports whether level k can change.
func (b *Batch) moves(k int) bool { return k > 0 || !b.OnFaces }

// otherLevel returns that of the other centre beside the fields' points of level k.
func (b *Batch) otherLevel(k int) int {
	if b.OnFaces {
		return max(k-1, 0)
	}
	return k
}

// Level is one level of a pass's fields, on its way to the vertical sweep.
type Level struct {
	Planes  Planes // each is one of Own, or a plane of some field
	Own     Planes
	Subgrid Planes // row sums of the subgrid flux through the upper face
	Mixed   int    // how many of those have been filled
}

// Pass is one pass of advection.
type Pass struct {
	Batches []Batch
	Flow    Flow
	Dt      float64
	Balance *workers.Balance
	UpFirst bool // the order of the sweeps is z, y, x

	// Before fills l with level k of the fields, on the rows of Grid.Overlap. Side halos are
	// needed only in planes that are not l's own. Unless fresh, level k-1 was the last.
	Before func(t *grid.Thread, l *Level, k int, fresh bool)
	// After is called when level k has its new values, without halos.
	After func(t *grid.Thread, k int)

	Reads, Writes []grid.Field // to prefetch for Before, and for the result and After
	Parts         [3]grid.Part // of the profile: for Before, the sweeps and After
}

// reach returns the number of levels that a face reads on each side.
func (t *thread) reach() int {
	if t.Batches[0].Limited || t.sharp || t.fast != nil {
		return mostReach
	}
	return 2
}

// Advector holds the threads' work space.
type Advector struct {
	*grid.Air
	threads []thread
	fast    *fastAir // nil unless the steps are long
}

// thread is what a thread keeps as it goes up.
type thread struct {
	*grid.Thread
	*Pass
	air      *grid.Air
	levels   [2 * mostReach]Level
	carriers [3][]memo // by axis
	between  Planes    // from one sweep to the next
	stacks   [Most]stack
	sharp    bool // every sweep is of fifth order

	fast  *fastAir
	cells cells
	near  []uint64 // the columns to look at, by row and word
	long  []longFace

	// Kernels' terms, which are too large to pass by value.
	layer layer
	sweep sweep

	vec vectorized // kernels that prefetch what the thread expects
	_   [64]byte   // keeps threads off each other's cache lines
}

// New returns a case's Advector for the air.
func New(c *config.Case, air *grid.Air) *Advector {
	a := &Advector{Air: air, threads: make([]thread, len(air.Threads))}
	if c.Time.LongSteps {
		a.fast = newFastAir(air)
	}
	rows := func() []float32 { return air.Take(air.Ny + 2*air.Halo) }
	for i := range a.threads {
		t := &a.threads[i]
		t.Thread, t.air, t.fast, t.sharp = &air.Threads[i], air, a.fast, c.Dynamics.Advection == config.FifthOrder
		t.vec.ahead = &t.Lookahead
		t.between, t.sweep.air, t.layer.air = Planes{t.Planes[1], t.Planes[2], t.Planes[3], air.NewPlane()}, t.Planes[0], t.Planes[0]
		if a.fast != nil {
			t.near = make([]uint64, len(a.fast.marks[0]))
		}
		t.sweep.southFlow = air.Take(air.Nx)
		for n := range Most {
			for l := range t.levels {
				t.levels[l].Own[n], t.levels[l].Subgrid[n] = air.NewPlane(), rows()
			}
			t.sweep.southLoss[n] = air.Take(air.Nx)
			t.stacks[n].entering, t.stacks[n].sums = air.NewPlane(), columnSums{rows(), rows(), rows()}
		}
		for axis, levels := range [...]int{2, 2, 3} { // that a sweep of w reads at once
			for range levels {
				t.carriers[axis] = append(t.carriers[axis], memo{plane: air.NewPlane()})
			}
		}
	}
	return a
}

// Run carries out a pass.
func (a *Advector) Run(p *Pass) {
	for i := range a.threads {
		a.threads[i].Pass = p
		a.threads[i].forget()
	}
	a.Upward(p.Balance, func(own *grid.Thread, k int, fresh bool) {
		t := &a.threads[own.ID]
		t.Watch.Start()
		t.expectNext(k)
		if fresh {
			t.begin(k)
		}
		if k+t.reach() < a.Nz {
			t.prepare(k+t.reach(), false)
		}
		for i := range p.Batches {
			if b := &p.Batches[i]; b.moves(k) {
				t.carry(b, k)
			} else {
				t.findEntering(b, k)
			}
		}
		t.Watch.Charge(p.Parts[1])
		p.After(own, k)
		t.Watch.Charge(p.Parts[2])
	})
}
