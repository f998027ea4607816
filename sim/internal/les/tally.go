package les

// tally makes horizontal means. Passes leave a sum for each row, and average adds
// the rows in float64 and in one order, so that the bits do not depend on how
// threads and ranks share the work.
type tally struct {
	ny   int
	sums []float32 // by level and row
	mean []float64 // by level
}

func (m *Model) newTally(levels int) *tally {
	return &tally{m.ny, make([]float32, levels*m.ny), make([]float64, levels)}
}

// at returns the sums of a band at level k.
func (t *tally) at(k int, b band) []float32 { return t.sums[k*t.ny+b.first : k*t.ny+b.end] }

// add sums a band of a plane for level k.
func (t *tally) add(k int, b band, plane []float32) {
	vec.sumRows(t.at(k, b), plane[b.lo:], 1, b.row, b.end-b.first, b.nx)
}

// keep takes level k from the sums of a band that covers the slab.
func (t *tally) keep(k int, b band, sums []float32) { copy(t.sums[k*t.ny:][:t.ny], sums[-b.first:]) }

// average sets the tallies' means, and empties their sums.
func (m *Model) average(tallies ...*tally) {
	cells := float64(m.nx * m.allRows)
	if m.group.Size() == 1 {
		m.pool.Run(len(tallies), func(_, i int) {
			vec.meanOfRows(tallies[i].mean, tallies[i].sums, m.ny, cells)
			clear(tallies[i].sums)
		})
		return
	}
	means := m.averageOverRanks(tallies, cells)
	for _, tally := range tallies {
		means = means[copy(tally.mean, means):]
	}
}

// totals is the work space of averageOverRanks.
type totals struct {
	sums  []float32
	means []float64
}

// averageOverRanks returns the tallies' means end to end. Each rank adds up its share
// of the levels, so that no rank's messages grow with the number of ranks.
func (m *Model) averageOverRanks(tallies []*tally, cells float64) []float64 {
	t, ranks := &m.totals, m.group.Size()
	t.sums = t.sums[:0]
	for _, tally := range tallies {
		t.sums = append(t.sums, tally.sums...)
		clear(tally.sums)
	}
	levels := len(t.sums) / m.ny
	first, mine := share(levels, ranks, m.group.Rank())
	shares, sent, received := make([]int, ranks), make([]int, ranks), make([]int, ranks)
	for rank := range ranks {
		_, shares[rank] = share(levels, ranks, rank)
		_, rows := share(m.allRows, ranks, rank)
		sent[rank], received[rank] = shares[rank]*m.ny, mine*rows
	}
	rest := t.sums
	for _, box := range m.group.Post(sent) {
		rest = rest[copy(box, rest):]
	}
	t.sums, t.means = sized(t.sums, mine*m.allRows), sized(t.means, levels)
	for rank, box := range m.group.Deliver(received) {
		if firstRow, rows := share(m.allRows, ranks, rank); mine > 0 {
			vec.copyRuns(t.sums[firstRow:], box, m.allRows, rows, mine, rows)
		}
	}
	vec.meanOfRows(t.means[first:][:mine], t.sums, m.allRows, cells)
	m.group.AllGather(t.means[first:][:mine], t.means, shares)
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

// sumRows sums the first n values of so many rows, into sums that lie apart.
//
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
