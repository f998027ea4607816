package core

import "tradewind/microphysics"

// A Sweep is kernels that a core runs on each level from the top down, while that level is in the cache.
// The core moves what falls, applies the changes, and gives qt and θl the opposite of what water gains.
type Sweep struct {
	// Scalars lists those that the kernels use. Water comes before the number that counts it.
	Scalars []*Carried
	// Fall fills c.Leaving for each scalar that falls, with what leaves the level in dt seconds.
	// It and Convert are nil if none does.
	Fall func(c *Cells, dt float64)
	// Convert sees what stays in the level, and fills c.Changes with what each source adds to those scalars.
	// Together the changes leave none negative, take no more than the cloud water, and stop at saturation.
	Convert func(c *Cells, dt float64)
	// Settle fills dst with the cloud water that leaves the level. It may be nil.
	Settle func(dst []float32, c *Cells, dt float64)
}

// Cells is some rows of one level. A kernel may change a scalar that does not fall in place, and then fills its Sums.
type Cells struct {
	Air       microphysics.Level
	Dz        float64 // m
	FromAbove float32 // the mass of the level above, over this one's

	Ql       []float32 // cloud water, kg kg-1
	Droplets float64   // the level's, m-3
	Nc       []float32 // each cell's own droplets, kg-1; nil for none
	Inside   []float32 // along a row, 1 in the cells that count in a sum and 0 in the others

	// In a sweep only.
	Deficit []float32 // the vapour that clear air lacks, kg kg-1
	Carry   []float32 // the kernels' own: zero at the top, and kept from level to level

	// In a sweep of the LES only, whose showers are not steady.
	EarlierRain []float32 // the rain water before the fall; nil in a level without cloud

	// In a sweep with ice only.
	Temperature, Vapour []float32 // K, and kg kg-1

	// In Resolved.InCloud only.
	W, QlBelow []float32   // on the lower face, m s-1, and in the level below
	Work       [][]float32 // Registry.WorkPlanes of them

	Scalars []InCells // by Carried.Index
}

// InCells is one scalar in some cells.
type InCells struct {
	Values     []float32 // less Background, which is 0 for a sparse scalar
	Background float64
	Mean       float64     // in the LES, that of the whole level when the step began
	Sums       [][]float32 // by source and row: what it added
	Changes    [][]float32 // by source and cell, but for the last source, which is the fall
	Leaving    []float32
}

// Of returns a scalar in the cells.
func (c *Cells) Of(s *Carried) *InCells { return &c.Scalars[s.Index] }

// NewCells returns the lists for some scalars. Those that fall get Changes and Leaving from the function.
func NewCells(scalars []*Carried, plane func() []float32) Cells {
	c := Cells{Scalars: make([]InCells, len(scalars))}
	for _, s := range scalars {
		in := c.Of(s)
		if in.Sums = make([][]float32, len(s.Sources)); s.Falls {
			in.Leaving = plane()
			for range s.FallSource() {
				in.Changes = append(in.Changes, plane())
			}
		}
	}
	return c
}

// Begin cuts the planes to so many cells, for a sweep from the top: nothing is falling yet.
func (c *Cells) Begin(s *Sweep, cells int) {
	for _, scalar := range s.Scalars {
		if in := c.Of(scalar); scalar.Falls {
			in.Leaving = in.Leaving[:cells]
			clear(in.Leaving)
			for i := range in.Changes {
				in.Changes[i] = in.Changes[i][:cells]
			}
		}
	}
}

// Change returns the plane of one source of a scalar that falls.
func (c *Cells) Change(e Entry) []float32 { return c.Of(e.Scalar).Changes[e.Source] }

// Sums returns the rows' sums of one source of a scalar that does not.
func (c *Cells) Sums(e Entry) []float32 { return c.Of(e.Scalar).Sums[e.Source] }
