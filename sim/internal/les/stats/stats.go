// Package stats works out the 3D core's profiles, series, maps and snapshots. Each is
// a Diagnostic in a list. Their kernels are plain and unfused, and never change the flow.
package stats

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"math"
	"slices"

	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
	"tradewind/sim/internal/les/subgrid"
)

// Diagnostic is a quantity of the output, and a way to find it.
type Diagnostic struct {
	core.Quantity
	In Files        // where it is written; stats.nc if unset
	At core.Stagger // in an image

	// Fill returns its values in some cells: c.Work filled, or part of a field. stats.nc
	// gets their horizontal mean. A quantity without levels has a value for each column.
	Fill func(c Cells) []float32
	// Under limits the mean to a mask: an earlier diagnostic that is 1 in some cells and 0 in the rest.
	Under *Diagnostic
	// Derive, in place of Fill, gives level k from the means and from what is derived before it.
	Derive func(a *Air, means core.Sample, k int) float64
}

// Files is a set of output files.
type Files int

// The files.
const (
	Stats Files = 1 << iota
	Maps
	Snapshots
)

func (d *Diagnostic) in(f Files) bool { return d.In&f != 0 || d.In == 0 && f == Stats }

// Air is all that a diagnostic can read.
type Air struct {
	*subgrid.Eddies
	// Light holds the mean radiative fluxes on the faces, W m-2: longwave up and down, shortwave up and down.
	Light [4][]float64
}

// Cells is a band of level K.
type Cells struct {
	*Air
	Rows        grid.Band
	K           int
	Work, Spare []float32
}

// Of returns a field's values in the cells.
func (c Cells) Of(f grid.Field) []float32 { return c.Rows.Of(f.At(c.K)) }

// Sampler finds a list of diagnostics.
type Sampler struct {
	air     *Air
	list    []*Diagnostic
	means   []mean // of those in stats.nc
	tallies []*grid.Tally
	sample  core.Sample
}

// mean is a diagnostic of stats.nc, with its sums.
type mean struct {
	*Diagnostic
	sums *grid.Tally // nil if it is derived
}

// New returns the sampler of all the diagnostics of this air.
func New(air *Air) *Sampler {
	return newSampler(air, slices.Concat(fields, moments, cloud, surface, ofScalars(air)))
}

func newSampler(air *Air, list []*Diagnostic) *Sampler {
	s := &Sampler{air: air, list: list}
	for _, d := range list {
		if !d.in(Stats) {
			continue
		}
		m := mean{Diagnostic: d}
		if d.Derive == nil {
			m.sums = air.NewTally(air.Length(d.On))
			s.tallies = append(s.tallies, m.sums)
		}
		s.means = append(s.means, m)
		s.sample = append(s.sample, core.Statistic{Quantity: d.Quantity, Values: make([]float64, air.Length(d.On))})
	}
	return s
}

func (s *Sampler) cells(t *grid.Thread, rows grid.Band, k int) Cells {
	return Cells{s.air, rows, k, rows.Of(t.Planes[0]), rows.Of(t.Planes[1])}
}

// Sample returns the means of the present state.
func (s *Sampler) Sample() core.Sample {
	a := s.air
	a.ByLevel(func(t *grid.Thread, k int) { s.sum(t, a.Slab(), k, false) })
	a.ByBand(func(t *grid.Thread, b grid.Band) { s.sum(t, b, 0, true) })
	a.Average(s.tallies...)
	for i, m := range s.means {
		if m.sums != nil {
			copy(s.sample[i].Values, m.sums.Mean)
		}
	}
	for i, m := range s.means {
		values := s.sample[i].Values
		for k := range values {
			switch {
			case m.Derive != nil:
				values[k] = m.Derive(a, s.sample, k)
			case m.Under != nil:
				values[k] = ratio(values[k], s.sample.Of(m.Under.Quantity)[k])
			}
		}
	}
	return s.sample
}

// ratio is NaN, which is written as a missing value, where there is nothing to take a mean over.
func ratio(sum, weight float64) float64 {
	if weight == 0 {
		return math.NaN()
	}
	return sum / weight
}

// sum adds up the rows of the diagnostics of whole columns, or of those of level k.
func (s *Sampler) sum(t *grid.Thread, rows grid.Band, k int, columns bool) {
	c, count := s.cells(t, rows, k), rows.End-rows.First
	var under *Diagnostic
	var mask []float32
	for _, m := range s.means {
		switch {
		case m.sums == nil || columns != (m.On == core.Series):
		case m.Under == nil:
			grid.SumRows(m.sums.At(k, rows), m.Fill(c), 1, rows.Row, count, rows.Nx)
		default:
			if m.Under != under {
				apart := c
				apart.Work = rows.Of(t.Planes[2])
				under, mask = m.Under, m.Under.Fill(apart)
			}
			vec.sumUnder(m.sums.At(k, rows), m.Fill(c), mask, rows.Row, rows.Nx)
		}
	}
}

//tradewind:vectorize
func sumUnder(sums, x, mask []float32, row, n int) {
	for j := range sums {
		var s float32
		for i := j * row; i < j*row+n; i++ {
			s += mask[i] * x[i]
		}
		sums[j] = s
	}
}

// Images returns the maps or the snapshots.
func (s *Sampler) Images(file Files) (images []core.Image) {
	a, plane := s.air, s.air.Threads[0].Planes[3]
	for _, d := range s.list {
		if !d.in(file) {
			continue
		}
		images = append(images, core.Image{Quantity: d.Quantity, At: d.At, Fill: func(dst []float32, k int) {
			a.ByBand(func(t *grid.Thread, b grid.Band) { copy(b.Of(plane), d.Fill(s.cells(t, b, k))) })
			a.Gather(dst, plane)
		}})
	}
	return images
}
