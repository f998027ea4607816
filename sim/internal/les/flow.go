package les

// flow gives the air that crosses the faces of a cargo's cells along one axis. Along x and y,
// index i is cell i's east or north face, and the air is a share of the cell's, relative to
// the moving grid. Along z it is the lower face, and the air is in kg m-2.
type flow struct {
	a, b         []float32
	toA, toB     int
	scale, drift float32
}

// centred is for a scalar, whose faces are the wind's own points.
func (f *flow) centred(i int) float32 { return fma(f.scale, f.a[i+f.toA], f.drift) }

// leaves returns what the centred flow leaves of the air in cell i, whose neighbours lie step away.
func (f *flow) leaves(air float32, i, step int) float32 {
	return fma(-f.scale, f.a[i+f.toA]-f.a[i+f.toA-step], air)
}

// upright is centred along z, where nothing drifts.
func (f *flow) upright(i int) float32 { return f.scale * f.a[i] }

// between is for momentum, whose faces lie between two of the wind's points.
func (f *flow) between(i int) float32 { return fma(f.scale, f.a[i+f.toA], f.scale*f.b[i+f.toB]) }

// stride returns the distance in a plane from a cell to the next along an axis, and their spacing in m.
func (m *mesh) stride(axis int) (step int, spacing float64) {
	return [...]int{1, m.row}[axis], [...]float64{m.dx, m.dy}[axis]
}

// drift returns the wind of a level's profile through the moving grid.
func (m *Model) drift(axis, k int) float64 { return m.variables()[axis].ref[k] - m.frame[axis] }

// scalarFlow returns the flow of the present wind at level k.
func (m *Model) scalarFlow(axis, k int, dt float64) flow {
	if axis == 2 {
		return flow{a: m.w.at(k), scale: float32(m.RhoH[k] * dt)}
	}
	step, spacing := m.stride(axis)
	return flow{a: m.variables()[axis].at(k), toA: step, scale: float32(dt / spacing), drift: float32(m.drift(axis, k) * dt / spacing)}
}

// carrier is the wind that carries momentum. It is extrapolated to the middle of the
// step from the last two, and so is free of divergence as they are.
type carrier struct {
	*Model
	now, earlier [3]field
	ahead, dt    float64 // ahead is in steps of the last length
	rows         span
}

func (m *Model) newCarrier(now, earlier wind, dt float64) *carrier {
	c := &carrier{Model: m, now: now.components(), earlier: earlier.components(), dt: dt}
	if m.lastStep > 0 {
		c.ahead = min(dt/(2*m.lastStep), 1)
	}
	c.rows = m.rows(m.overlap().first-1, m.overlap().end+1).withSides()
	c.rows.lo -= side // for the vectors' alignment
	for i := range m.scratch {
		for _, kept := range m.scratch[i].carriers {
			for n := range kept {
				kept[n].level = -1
			}
		}
	}
	return c
}

// flow returns the flow of a wind component's cells at level k.
func (c *carrier) flow(s *scratch, of *convoy, axis, k int) flow {
	other := k
	if of.onFaces {
		other = max(k-1, 0)
	}
	f := flow{a: c.massFlux(s, axis, k), b: c.massFlux(s, axis, other), toB: -of.shift, scale: float32(c.dt / 2)}
	if axis < 2 {
		step, spacing := c.stride(axis)
		f.toA, f.toB, f.scale = step, step-of.shift, float32(c.dt/(spacing*(c.Mass[k]+c.Mass[other])))
	}
	return f
}

// massFlux returns level k of the wind through the grid, times the level's mass or, for w, the density.
// The thread keeps the last few levels.
func (c *carrier) massFlux(s *scratch, axis, k int) []float32 {
	kept := &s.carriers[axis][k%len(s.carriers[axis])]
	if kept.level == k {
		return kept.plane
	}
	weight, drift := c.RhoH[k], 0.0
	if axis < 2 {
		weight, drift = c.Mass[k], c.drift(axis, k)
	}
	kept.level = k
	vec.blend(c.rows.of(kept.plane), c.rows.of(c.now[axis].at(k)), c.rows.of(c.earlier[axis].at(k)),
		float32(weight*(1+c.ahead)), float32(-weight*c.ahead), float32(weight*drift))
	return kept.plane
}
