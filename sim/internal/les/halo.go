package les

// wrap fills a plane's side halos from its own rows. On a single rank it fills the
// halo rows too; on several, exchange does, either before or after.
func (m *Model) wrap(plane []float32) {
	if m.group.Size() > 1 {
		wrapSides(m.whole().of(plane), m.nx)
		return
	}
	wrapSides(m.inner().of(plane), m.nx)
	copy(m.rows(-halo, 0).of(plane), m.rows(m.ny-halo, m.ny).of(plane))
	copy(m.rows(m.ny, m.ny+halo).of(plane), m.rows(0, halo).of(plane))
}

func wrapSides(rows []float32, nx int) {
	for row := nx + 2*halo; len(rows) >= row; rows = rows[row:] {
		west, east := (*[2 * halo]float32)(rows), (*[2 * halo]float32)(rows[nx:])
		*(*[halo]float32)(west[:]) = [halo]float32(east[:])
		*(*[halo]float32)(east[halo:]) = [halo]float32(west[halo:])
	}
}

// exchange fills so many of the fields' halo rows from the neighbouring ranks.
func (m *Model) exchange(rows int, fields ...field) {
	if m.group.Size() == 1 {
		return
	}
	m.parcel = m.parcel[:0]
	for _, f := range fields {
		for k := range f.top + 1 {
			m.parcel = append(m.parcel, f.at(k))
		}
	}
	width := rows * m.row
	n := len(m.parcel) * width
	if len(m.mail) < 4*n {
		m.mail = make([]float32, 4*n)
	}
	toNext, toPrevious, fromPrevious, fromNext := m.mail[:n], m.mail[n:2*n], m.mail[2*n:3*n], m.mail[3*n:4*n]
	m.pool.Run(len(m.parcel), func(_, i int) {
		copy(toNext[i*width:], m.rows(m.ny-rows, m.ny).of(m.parcel[i]))
		copy(toPrevious[i*width:], m.rows(0, rows).of(m.parcel[i]))
	})
	m.group.Shift(toNext, toPrevious, fromPrevious, fromNext)
	m.pool.Run(len(m.parcel), func(_, i int) {
		copy(m.rows(-rows, 0).of(m.parcel[i]), fromPrevious[i*width:])
		copy(m.rows(m.ny, m.ny+rows).of(m.parcel[i]), fromNext[i*width:])
	})
}
