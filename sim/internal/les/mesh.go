package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/sim/config"
)

// halo is the number of rows that a plane copies from its periodic neighbours. The
// advection stencil reaches two cells, and the mixing before it one more.
const halo = 3

// side is the same for columns. With one to spare, rows of 8n cells stay aligned with the vectors.
const side = simd.Side

// LeastRows is the fewest rows that a rank can hold, since they fill its neighbours' halos.
const LeastRows = halo

// lane is the number of float32 values in a cache line.
const lane = 16

// mesh is the layout of one rank's slab: rows firstRow to firstRow+ny of the domain.
// A level is one flat plane, row after row, with a halo all round.
type mesh struct {
	nx, ny   int
	allRows  int // ny of the whole domain
	firstRow int
	dx, dy   float64 // m
	row      int     // values from one row to the next
	origin   int     // where cell (0, 0) lies; on a cache line
	plane    int     // values from one level to the next
}

// span is a run of rows of a plane, from the first row's first cell at lo to the end
// of the last row at hi. A kernel may loop over all of it, side halos between the rows
// included, but what it leaves in those is meaningless until wrapped.
type span struct {
	lo, hi int
	row    int
	nx     int
}

// share returns the part of n things that falls to the i-th of some parts.
func share(n, parts, i int) (first, count int) {
	return i * n / parts, (i+1)*n/parts - i*n/parts
}

func newMesh(g config.Grid, rank, ranks int) mesh {
	m := mesh{nx: g.Nx, allRows: g.Ny, dx: g.Dx, dy: g.Dy, row: g.Nx + 2*side}
	m.firstRow, m.ny = share(g.Ny, ranks, rank)
	m.origin = roundUp(halo*m.row+2*side, lane)
	m.plane = roundUp(m.origin+(m.ny+halo)*m.row, lane)
	return m
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// rows returns the span from row first up to row end. Either may lie in the halo.
func (m *mesh) rows(first, end int) span {
	return span{lo: m.origin + first*m.row, hi: m.origin + (end-1)*m.row + m.nx, row: m.row, nx: m.nx}
}

// inner returns the span of the slab's own rows.
func (m *mesh) inner() span { return m.rows(0, m.ny) }

// whole returns the span of the slab with all its halo.
func (m *mesh) whole() span { return m.rows(-halo, m.ny+halo).withSides() }

// withSides widens a span by the side halos at its two ends.
func (s span) withSides() span { return span{s.lo - side, s.hi + side, s.row, s.nx} }

// index returns the place in a plane of the cell in column i and row j.
func (m *mesh) index(i, j int) int { return m.origin + j*m.row + i }

// start returns the place of the first cell of the span's j-th row.
func (s *span) start(j int) int { return s.lo + j*s.row }

// of cuts the span out of a plane.
func (s span) of(plane []float32) []float32 { return plane[s.lo:s.hi] }

// field is a 3D array of planes.
type field struct {
	values []float32
	stride int // from one level to the next; 0 if all levels share one plane
	size   int // of a plane
	top    int // the highest level
}

// at returns level k. Beyond the ends it repeats the end levels.
func (f field) at(k int) []float32 {
	start := min(max(k, 0), f.top) * f.stride
	return f.values[start : start+f.size : start+f.size]
}

// above returns the field whose level k is f's level k+1.
func (f field) above() field { return field{f.values[f.stride:], f.stride, f.size, f.top - 1} }

// below returns f's levels under end.
func (f field) below(end int) field { return field{f.values, f.stride, f.size, min(f.top, end-1)} }

// variable is a field stored as float32 departures from a float64 profile. Slow,
// uniform forcing goes into the profile, where it is not rounded away.
type variable struct {
	field
	ref    []float64
	offset []float64 // the mean departure of each level
}

// rise returns ref[k] - ref[k-1]. It is 0 below the surface, and above the lid,
// where subsidence brings air in, it goes on as below it.
func (v *variable) rise(k int) float32 {
	k = min(k, len(v.ref)-1)
	if k <= 0 {
		return 0
	}
	return float32(v.ref[k] - v.ref[k-1])
}
