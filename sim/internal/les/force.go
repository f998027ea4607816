package les

// recentreEvery is the number of steps after which the profiles take up the mean departures.
const recentreEvery = 16

// force adds the horizontally uniform forcing to the profiles.
func (m *Model) force(dt float64) {
	if m.steps%recentreEvery == 0 {
		m.recentre()
	}
	change := m.environment.Force(m.mean, m.water.driest, dt, m.ledger)
	for v, x := range m.variables() {
		for k := range x.ref {
			x.ref[k] += change[v][k]
		}
	}
}

// recentre keeps the departures small, and so precise, as the mean state drifts.
func (m *Model) recentre() {
	m.byLevel(func(_ *scratch, k int) {
		shift := func(x *variable, old ...field) {
			by := float32(x.offset[k])
			x.ref[k] += float64(by)
			x.offset[k] -= float64(by)
			for _, f := range append(old, x.field) {
				plane := m.whole().of(f.at(k))
				vec.rescale(plane, plane, 1, -by)
			}
		}
		shift(&m.u, m.old.u)
		shift(&m.v, m.old.v)
		shift(&m.thl)
		shift(&m.qt)
	})
}
