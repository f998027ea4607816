// Package subgrid stands in for the eddies that are smaller than a cell: a closure
// gives their viscosity, and from that come the fluxes of scalars and momentum.
package subgrid

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"tradewind/internal/kernel/simd"
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// Closure finds the eddy viscosity.
type Closure interface {
	// Scalars declares what it needs carried.
	Scalars() []core.Scalar
	// Update fills e from the present state of its air.
	Update(e *Eddies)
}

// NewClosure returns a case's closure.
func NewClosure(c *config.Case, g *grid.Grid) Closure { return newSmagorinsky(c, g) }

// Eddies holds what a closure has found, and applies it.
type Eddies struct {
	*grid.Air
	Viscosity grid.Field // m2 s-1
	Prandtl   float64

	// The greatest of each level over the whole domain.
	peaks     []float64 // the other two end to end
	Peak      []float64 // of the viscosity
	Stability []float64 // |N²| on the upper face, s-2

	threads []thread
}

// thread holds kernels' terms, which are too large to pass by value.
type thread struct {
	diffusion   diffusion
	deformation deformation
	_           [64]byte // keeps threads off each other's cache lines
}

// New returns eddies that do not mix yet.
func New(c *config.Case, air *grid.Air) *Eddies {
	peaks := make([]float64, 2*air.Nz)
	return &Eddies{
		Air: air, Viscosity: air.NewField(air.Nz), Prandtl: c.Dynamics.Prandtl,
		peaks: peaks, Peak: peaks[:air.Nz], Stability: peaks[air.Nz:], threads: make([]thread, len(air.Threads)),
	}
}

// At returns level k of the viscosity, or zeros that are already in the cache.
func (e *Eddies) At(k int) []float32 {
	if k < 0 || k >= e.Nz || e.Peak[k] == 0 {
		return e.Zero.Values
	}
	return e.Viscosity.At(k)
}

// LaminarFrom returns the level from which up no subgrid flux reaches any cell.
// In the stable air above the boundary layer, that saves much of the work.
func (e *Eddies) LaminarFrom() int {
	_, end := grid.Occupied(e.Peak)
	return end + 1
}

// Rate returns the greatest share of a cell of level k that mixing replaces in a second.
func (e *Eddies) Rate(k int) float64 {
	dz := min(e.Dz[k], e.Dz[max(k-1, 0)])
	return 2 * (e.Peak[k] * max(2, 1/e.Prandtl)) * (1/(e.Dx*e.Dx) + 1/(e.Dy*e.Dy) + 1/(dz*dz))
}

// on returns the kernels that prefetch what a thread expects.
func on(t *grid.Thread) vectorized { return vectorized{&t.Lookahead} }

// fma returns a*b + c.
func fma(a, b, c float32) float32 { return simd.MulAdd(a, b, c) }

func square(x float32) float32 { return x * x }
