// Package columns shows the LES's air to the processes. It shares their work among threads and ranks, and sums what they did.
package columns

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"gonum.org/v1/gonum/floats"

	"tradewind/microphysics"
	"tradewind/sim/budget"
	"tradewind/sim/config"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// Columns implements [core.Resolved].
type Columns struct {
	air    *grid.Air
	c      *config.Case
	ledger *budget.Ledger

	threads []thread
	inside  []float32 // along a row with its side halos, 1 in the cells that count in a sum and 0 in the others
	sweeps  []*sweep
	patches []patch     // by Carried.Index
	sea     *grid.Tally // of Air.Sea
	leads   *grid.Tally // of Air.Leads
	grey    *grid.Tally // the grey cloud's flux on the faces, W m-2
	light   *light      // nil without the two-stream scheme
}

// thread is one thread's work space.
type thread struct {
	core.Cells
	gain [core.Phases][]float32 // what qt gains from water of each phase; nil for one that no sweep has
	rest []float32              // the sum of the sources beyond mostSources
	rain []float32              // holds EarlierRain
	_    [64]byte               // keeps threads off each other's cache lines
}

// New lays out what a registry's processes need.
func New(c *config.Case, air *grid.Air, r *core.Registry) *Columns {
	x := &Columns{
		air: air, c: c, ledger: r.Ledger, threads: make([]thread, len(air.Threads)), inside: make([]float32, air.Row),
		patches: make([]patch, len(r.Scalars)), sea: air.NewTally(grid.UstarPlane + 1), grey: air.NewTally(air.Nz + 1),
	}
	for i := range air.Nx {
		x.inside[grid.Side+i] = 1
	}
	for i := range x.threads {
		x.threads[i].Cells, x.threads[i].gain[core.Liquid] = core.NewCells(r.Scalars, air.NewPlane), air.Threads[i].Planes[0]
		x.threads[i].Work = make([][]float32, r.WorkPlanes)
		air.NewPlanes(x.threads[i].Work)
	}
	for _, s := range r.Sweeps {
		x.sweeps = append(x.sweeps, x.newSweep(s))
	}
	for _, s := range r.Scalars {
		if s.Patch != nil {
			x.patches[s.Index].share = air.NewPlane()
		}
	}
	if c.Surface.Ice.Fraction.IsSet() {
		x.leads = air.NewTally(grid.UstarPlane + 1)
	}
	if r.TwoStream {
		x.light = newLight(air.Grid)
	}
	return x
}

func (x *Columns) Levels() *core.Levels                { return x.air.Levels }
func (x *Columns) Mean() *core.Mean                    { return x.air.Means }
func (x *Columns) Profile(v budget.Variable) []float64 { return x.air.Means.Profile[v] }
func (x *Columns) Driest() []float64                   { return x.air.Driest }
func (x *Columns) Cloud() []float64                    { return x.air.Cloud }
func (x *Columns) Steps() int64                        { return x.air.Steps }

func (x *Columns) Force(v budget.Variable, change []float64) {
	floats.Add(x.air.Variables()[v].Ref, change)
}

func (x *Columns) Relax(e core.Entry, target, share []float64) {
	a, s, booked := x.air, x.air.Carried[e.Scalar.Index], e.Changes()
	a.ByLevel(func(_ *grid.Thread, k int) {
		if share[k] > 0 {
			vec.relaxCells(a.Whole().Of(s.At(k)), float32(target[k]-s.Ref[k]), float32(share[k]))
			booked[k] += share[k] * (target[k] - s.Profile[k])
		}
	})
}

//tradewind:vectorize
func relaxCells(x []float32, target, share float32) {
	for i := range x {
		x[i] += share * (target - x[i])
	}
}

// airAt returns level k as a scheme sees it.
func (x *Columns) airAt(k int) microphysics.Level {
	a := x.air
	return microphysics.Level{Density: a.Rho[k], Pressure: a.Pressure[k], Temperature: a.Thl.Ref[k] * a.Exner[k]}
}

// show gives c the cloud in a span of level k, and some scalars there.
func (x *Columns) show(c *core.Cells, span grid.Span, k int, scalars []*core.Carried) {
	a := x.air
	c.Air, c.Dz, c.FromAbove = x.airAt(k), a.Dz[k], float32(a.Mass[min(k+1, a.Nz-1)]/a.Mass[k])
	c.Ql, c.Droplets, c.Nc = span.Of(a.CloudAt(k)), a.Means.Droplets[k], a.OwnDroplets(span, k)
	for _, declared := range scalars {
		in, s := c.Of(declared), a.Carried[declared.Index]
		in.Values, in.Background, in.Mean = span.Of(s.At(k)), s.Ref[k], s.Profile[k]
	}
}

// on returns the kernels that prefetch what a thread expects.
func on(t *grid.Thread) vectorized { return vectorized{&t.Lookahead} }
