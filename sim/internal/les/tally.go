package les

import "tradewind/internal/simd"

// tally makes horizontal means. Passes leave a float64 sum for each row, and
// average adds the rows in the domain's order, so that the bits do not depend on
// how threads and ranks share the work.
type tally struct {
	ny   int
	sums []float64 // by level and row
	mean []float64 // by level
}

func (m *Model) newTally(levels int) *tally {
	return &tally{m.ny, make([]float64, levels*m.ny), make([]float64, levels)}
}

// at returns the sums of a band at level k.
func (t *tally) at(k int, b band) []float64 { return t.sums[k*t.ny+b.first : k*t.ny+b.end] }

// add sums a band of a plane for level k.
func (t *tally) add(k int, b band, plane []float32) {
	if b.nx%4 == 0 {
		vec.sumQuarters(t.at(k, b), plane[b.lo+halo:], b.row, b.nx/4)
		return
	}
	vec.sumRows(t.at(k, b), plane[b.lo+halo:], b.row, b.nx)
}

// average sets the tallies' means, and empties their sums.
func (m *Model) average(tallies ...*tally) {
	var levels int
	for _, t := range tallies {
		levels += len(t.mean)
	}
	gathered := m.gatherSums(tallies, levels)
	cells := float64(m.nx * m.allRows)
	m.pool.Run(len(tallies), func(_, i int) {
		t, before := tallies[i], 0
		for _, earlier := range tallies[:i] {
			before += len(earlier.mean)
		}
		clear(t.mean)
		for rank := range m.group.Size() {
			sums := t.sums
			first, ny := share(m.allRows, m.group.Size(), rank)
			if gathered != nil {
				sums = gathered[first*levels+before*ny:]
			}
			for k, total := range t.mean {
				for _, sum := range sums[k*ny:][:ny] {
					total += sum
				}
				t.mean[k] = total
			}
		}
		for k := range t.mean {
			t.mean[k] /= cells
		}
		clear(t.sums)
	})
}

// gatherSums returns every rank's sums, rank after rank, or nil on a single rank.
func (m *Model) gatherSums(tallies []*tally, levels int) []float64 {
	if m.group.Size() == 1 {
		return nil
	}
	m.mine = m.mine[:0]
	for _, t := range tallies {
		m.mine = append(m.mine, t.sums...)
	}
	return m.gatherRows(levels)
}

// gatherRows joins the ranks' m.mine, which hold perRow values for each of their rows.
func (m *Model) gatherRows(perRow int) []float64 {
	counts := make([]int, m.group.Size())
	for rank := range counts {
		_, ny := share(m.allRows, len(counts), rank)
		counts[rank] = ny * perRow
	}
	if len(m.everyones) < perRow*m.allRows {
		m.everyones = make([]float64, perRow*m.allRows)
	}
	all := m.everyones[:perRow*m.allRows]
	m.group.AllGather(m.mine, all, counts)
	return all
}

// sumRows sums the first n values of each row.
//
//tradewind:vectorize
func sumRows(sums []float64, x []float32, row, n int) {
	for j := range sums {
		var s float64
		for i := j * row; i < j*row+n; i++ {
			s += float64(x[i])
		}
		sums[j] = s
	}
}

// sumQuarters is sumRows for rows of 4n values. It adds the quarters in float32, which is twice as fast.
//
//tradewind:vectorize
func sumQuarters(sums []float64, x []float32, row, n int) {
	for j := range sums {
		var s float64
		for i := j * row; i < j*row+n; i++ {
			s += float64((x[i] + x[i+n]) + (x[i+2*n] + x[i+3*n]))
		}
		sums[j] = s
	}
}

// largest returns the greatest absolute value.
//
//tradewind:vectorize
//tradewind:prefetch 1
func largest(x []float32) float32 {
	var most float32
	for i := range x {
		most = simd.Max(most, simd.Abs(x[i]))
	}
	return most
}
