package les

import "tradewind/internal/simd"

// wrap fills a plane's side halos from its own rows. On a single rank it fills the
// halo rows too; on several, exchange does.
func (m *Model) wrap(plane []float32) { m.wrapBand(m.slab(), plane) }

// wrapBand fills the part of the halo that is a copy of the band.
func (m *Model) wrapBand(b band, plane []float32) {
	b.wrapSides(plane)
	m.wrapRows(b, plane)
}

func (s span) wrapSides(plane []float32) { simd.WrapRows(s.withSides().of(plane), s.nx) }

// wrapRows fills the halo rows that are copies of the band's, unless they are another rank's.
func (m *Model) wrapRows(b band, plane []float32) {
	if m.ny < m.allRows {
		return
	}
	move := func(first, end, by int) {
		if first < end {
			copy(m.rows(first+by, end+by).withSides().of(plane), m.rows(first, end).withSides().of(plane))
		}
	}
	move(b.first, min(b.end, halo), m.ny)
	move(max(b.first, m.ny-halo), b.end, -m.ny)
}

// overlap returns the rows that advection needs of what comes before it. Ranks work
// out two of each neighbour's, which saves them from stopping halfway for an exchange.
func (m *Model) overlap() band {
	if m.ny < m.allRows {
		return m.band(-2, m.ny+2)
	}
	return m.slab()
}

// post is the work space of exchange.
type post struct {
	parcel [][]float32 // the planes whose halos are in the mail
	mail   []float32
}

// exchange fills so many of the fields' halo rows from the neighbouring ranks.
func (m *Model) exchange(rows int, fields ...field) {
	if m.group.Size() == 1 {
		return
	}
	p := &m.post
	p.parcel = p.parcel[:0]
	for _, f := range fields {
		for k := range f.top + 1 {
			p.parcel = append(p.parcel, f.at(k))
		}
	}
	width := rows * m.row
	n := len(p.parcel) * width
	if len(p.mail) < 4*n {
		p.mail = make([]float32, 4*n)
	}
	edge := func(first, i int) []float32 { return m.rows(first, first+rows).withSides().of(p.parcel[i]) }
	toNext, toPrevious, fromPrevious, fromNext := p.mail[:n], p.mail[n:2*n], p.mail[2*n:3*n], p.mail[3*n:4*n]
	m.pool.Run(len(p.parcel), func(_, i int) {
		copy(toNext[i*width:], edge(m.ny-rows, i))
		copy(toPrevious[i*width:], edge(0, i))
	})
	m.group.Shift(toNext, toPrevious, fromPrevious, fromNext)
	m.pool.Run(len(p.parcel), func(_, i int) {
		copy(edge(-rows, i), fromPrevious[i*width:])
		copy(edge(m.ny, i), fromNext[i*width:])
	})
}
