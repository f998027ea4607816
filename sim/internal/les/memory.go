package les

import "tradewind/sim/config"

// allocator cuts fields from one block of memory. They start at different places
// in a page, so that the planes which a kernel reads together do not crowd the
// same cache sets.
type allocator struct {
	block []float32 // nil to count only
	used  int
}

func (a *allocator) values(n int) []float32 {
	const page, skew = 1024, 5 * lane
	start := a.used
	a.used += roundUp(n, page) + skew
	if a.block == nil {
		return nil
	}
	return a.block[start : start+n : start+n]
}

func (a *allocator) field(plane, levels int) field {
	return field{a.values(levels * plane), plane, plane, levels - 1}
}

// allocate calls cut twice: to learn how much it takes, and then to give it that.
func allocate(cut func(a *allocator)) {
	var count allocator
	cut(&count)
	cut(&allocator{block: newBlock(count.used)})
}

func (m *Model) makeFields(a *allocator) {
	nz := m.Nz
	for _, v := range []*variable{&m.u, &m.v, &m.thl, &m.qt, &m.thv} {
		*v = variable{a.field(m.plane, nz), make([]float64, nz), make([]float64, nz)}
	}
	for _, f := range []*field{&m.old.u, &m.old.v, &m.spare.u, &m.spare.v, &m.pressure, &m.ql, &m.viscosity} {
		*f = a.field(m.plane, nz)
	}
	m.w, m.old.w, m.spare.w = a.field(m.plane, nz+1), a.field(m.plane, nz+1), a.field(m.plane, nz+1)
	m.zero = field{values: a.values(m.plane), size: m.plane}
	m.qr, m.sky.rest = m.zero, m.zero
	if m.c.Microphysics.Rain {
		m.qr, m.spareRain.field = a.field(m.plane, nz), a.field(m.plane, nz)
	}
	if m.c.Radiation.Scheme == config.TwoStream {
		m.sky = newSky(m, a.field(m.plane, nz))
	}
	m.sea = newSea(m, a)
	m.column = make([]float64, nz)
	m.scratch = make([]scratch, m.pool.Size())
	for i := range m.scratch {
		m.scratch[i].cut(a, &m.mesh)
	}
}

// Memory returns about how many bytes each rank needs for a case.
func Memory(c *config.Case, ranks, threads int) uint64 {
	nx, nz := float64(c.Grid.Nx), float64(c.Grid.Nz+1)
	rows := float64((c.Grid.Ny + ranks - 1) / ranks)
	plane := (nx + 2*side) * (rows + 2*halo)
	fields := 17.0 // with the pressure solver's two
	if c.Microphysics.Rain {
		fields += 2
	}
	var perThread float64
	if c.Radiation.Scheme == config.TwoStream {
		fields++
		perThread = radiationPlanes * max(nx, batchColumns) * nz
	}
	sums := 40 * nz * rows
	if ranks > 1 {
		fields += 2 + 4*4*halo/(rows+2*halo) // transposes and halos in transit
		sums *= 2
	}
	values := (fields*nz+16)*plane + float64(threads)*((threadPlanes+6)*plane+perThread) + sums
	return uint64(min(4*values, 1<<63))
}
