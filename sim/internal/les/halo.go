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

// exchange fills the fields' halo rows from the neighbouring ranks.
func (m *Model) exchange(fields ...field) {
	if m.group.Size() == 1 {
		return
	}
	var planes int
	for _, f := range fields {
		planes += f.top + 1
	}
	width := halo * m.row
	n := planes * width
	if len(m.mail) < 4*n {
		m.mail = make([]float32, 4*n)
	}
	toNext, toPrevious, fromPrevious, fromNext := m.mail[:n], m.mail[n:2*n], m.mail[2*n:3*n], m.mail[3*n:4*n]
	eachPlane := func(move func(plane []float32, at int)) {
		at := 0
		for _, f := range fields {
			for k := range f.top + 1 {
				move(f.at(k), at)
				at += width
			}
		}
	}
	eachPlane(func(plane []float32, at int) {
		copy(toNext[at:], m.rows(m.ny-halo, m.ny).of(plane))
		copy(toPrevious[at:], m.rows(0, halo).of(plane))
	})
	m.group.Shift(toNext, toPrevious, fromPrevious, fromNext)
	eachPlane(func(plane []float32, at int) {
		copy(m.rows(-halo, 0).of(plane), fromPrevious[at:])
		copy(m.rows(m.ny, m.ny+halo).of(plane), fromNext[at:])
	})
}
