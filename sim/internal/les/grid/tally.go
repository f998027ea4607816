package grid

// Tally makes horizontal means. Passes leave a sum for each row, and Average adds
// the rows in float64 and in one order, so that the bits do not depend on how
// threads and ranks share the work.
type Tally struct {
	ny   int
	Sums []float32 // by level and row
	Mean []float64 // by level
}

// NewTally returns a tally for so many levels.
func (g *Grid) NewTally(levels int) *Tally {
	return &Tally{g.Ny, g.Take(levels * g.Ny), make([]float64, levels)}
}

// At returns the sums of a band at level k.
func (t *Tally) At(k int, b Band) []float32 { return t.Sums[k*t.ny+b.First : k*t.ny+b.End] }

// Add sums a band of a plane for level k.
func (t *Tally) Add(k int, b Band, plane []float32) {
	SumRows(t.At(k, b), plane[b.Lo:], 1, b.Row, b.End-b.First, b.Nx)
}

// Keep takes level k from the sums of a band that covers the slab.
func (t *Tally) Keep(k int, b Band, sums []float32) { copy(t.Sums[k*t.ny:][:t.ny], sums[-b.First:]) }

// Average sets the tallies' means, and empties their sums.
func (g *Grid) Average(tallies ...*Tally) {
	cells := float64(g.Nx * g.AllRows)
	if g.Group.Size() == 1 {
		g.Pool.Run(len(tallies), func(_, i int) {
			vec.meanOfRows(tallies[i].Mean, tallies[i].Sums, g.Ny, cells)
			clear(tallies[i].Sums)
		})
		return
	}
	means := g.averageOverRanks(tallies, cells)
	for _, tally := range tallies {
		means = means[copy(tally.Mean, means):]
	}
}

// totals is the work space of averageOverRanks.
type totals struct {
	sums  []float32
	means []float64
}

// averageOverRanks returns the tallies' means end to end. Each rank adds up its share
// of the levels, so that no rank's messages grow with the number of ranks.
func (g *Grid) averageOverRanks(tallies []*Tally, cells float64) []float64 {
	t, ranks := &g.totals, g.Group.Size()
	t.sums = t.sums[:0]
	for _, tally := range tallies {
		t.sums = append(t.sums, tally.Sums...)
		clear(tally.Sums)
	}
	levels := len(t.sums) / g.Ny
	first, mine := Share(levels, ranks, g.Group.Rank())
	shares, sent, received := make([]int, ranks), make([]int, ranks), make([]int, ranks)
	for rank := range ranks {
		_, shares[rank] = Share(levels, ranks, rank)
		_, rows := Share(g.AllRows, ranks, rank)
		sent[rank], received[rank] = shares[rank]*g.Ny, mine*rows
	}
	rest := t.sums
	for _, box := range g.Group.Post(sent) {
		rest = rest[copy(box, rest):]
	}
	t.sums, t.means = sized(t.sums, mine*g.AllRows), sized(t.means, levels)
	for rank, box := range g.Group.Deliver(received) {
		if firstRow, rows := Share(g.AllRows, ranks, rank); mine > 0 {
			vec.copyRuns(t.sums[firstRow:], box, g.AllRows, rows, mine, rows)
		}
	}
	vec.meanOfRows(t.means[first:][:mine], t.sums, g.AllRows, cells)
	g.Group.AllGather(t.means[first:][:mine], t.means, shares)
	return t.means
}

// sized returns a slice of length n, in x's memory if that has room.
func sized[T float32 | float64](x []T, n int) []T {
	if cap(x) < n {
		return make([]T, n)
	}
	return x[:n]
}

// meanOfRows adds up each level's row sums.
//
//tradewind:vectorize
func meanOfRows(means []float64, sums []float32, rows int, cells float64) {
	for k := range means {
		var s float64
		for i := k * rows; i < k*rows+rows; i++ {
			s += float64(sums[i])
		}
		means[k] = s / cells
	}
}

// SumRows sums the first n values of so many rows, into sums that lie apart.
func SumRows(sums, x []float32, apart, row, rows, n int) { vec.sumRows(sums, x, apart, row, rows, n) }

//tradewind:vectorize
func sumRows(sums, x []float32, apart, row, rows, n int) {
	for j := range rows {
		var s float32
		for i := j * row; i < j*row+n; i++ {
			s += x[i]
		}
		sums[j*apart] = s
	}
}
