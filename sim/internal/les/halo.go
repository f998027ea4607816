package les

import "tradewind/internal/kernel/simd"

// wrap fills a plane's side halos from its own rows. On a single rank it fills the
// first halo rows too, which is all that is read there; on several, exchange fills them.
func (m *Model) wrap(plane []float32) {
	m.inner().wrapSides(plane)
	m.wrapRows(m.slab(), 1, plane)
}

func (s span) wrapSides(plane []float32) { simd.WrapRows(s.withSides().of(plane), s.nx) }

// wrapRows fills those of so many halo rows that are copies of the band's, unless they are another rank's.
func (m *Model) wrapRows(b band, rows int, plane []float32) {
	if m.ny < m.allRows {
		return
	}
	start, across := m.origin-side, m.ny*m.row
	if first, end := start+b.first*m.row, start+min(b.end, rows)*m.row; first < end {
		copy(plane[first+across:], plane[first:end])
	}
	if first, end := start+max(b.first, m.ny-rows)*m.row, start+b.end*m.row; first < end {
		copy(plane[first-across:], plane[first:end])
	}
}

// overlapRows is how far the horizontal sweeps reach.
const overlapRows = halo - 1

// overlap returns the rows that advection needs of what comes before it. Ranks work
// out two of each neighbour's, which saves them from stopping halfway for an exchange.
func (m *Model) overlap() band {
	if m.ny < m.allRows {
		return m.band(-overlapRows, m.ny+overlapRows)
	}
	return m.slab()
}

// exchange fills so many of the fields' halo rows from the neighbouring ranks.
func (m *Model) exchange(rows int, fields ...field) {
	ranks := m.group.Size()
	if ranks == 1 {
		return
	}
	width, n := rows*m.row, 0
	for _, f := range fields {
		n += (f.top + 1) * width
	}
	// With two ranks both neighbours are one, and get one message of two halves.
	previous, next, counts := (m.group.Rank()+ranks-1)%ranks, (m.group.Rank()+1)%ranks, make([]int, ranks)
	counts[next] += n
	counts[previous] += n
	eachRun := func(first, second []float32, firstRow, secondRow int, move func(box, planes []float32, stride, levels int)) {
		parts := m.pool.Active()
		m.pool.Run(parts, func(_, part int) {
			at := 0
			for _, f := range fields {
				if k, levels := share(f.top+1, parts, part); levels > 0 {
					move(first[at+k*width:], f.values[k*f.stride+m.index(-side, firstRow):], f.stride, levels)
					move(second[len(second)-n+at+k*width:], f.values[k*f.stride+m.index(-side, secondRow):], f.stride, levels)
				}
				at += (f.top + 1) * width
			}
		})
	}
	out := m.group.Post(counts)
	eachRun(out[next], out[previous], m.ny-rows, 0, func(box, planes []float32, stride, levels int) {
		vec.copyRuns(box, planes, width, stride, levels, width)
	})
	in := m.group.Deliver(counts)
	eachRun(in[previous], in[next], -rows, m.ny, func(box, planes []float32, stride, levels int) {
		vec.copyRuns(planes, box, stride, width, levels, width)
	})
}

// copyRuns copies so many runs of n values, which lie a stride apart.
//
//tradewind:vectorize
func copyRuns(dst, src []float32, dstStride, srcStride, runs, n int) {
	for j := range runs {
		for i := range n {
			dst[j*dstStride+i] = src[j*srcStride+i]
		}
	}
}
