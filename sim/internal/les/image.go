package les

import (
	"tradewind/sim/budget"
	"tradewind/sim/internal/core"
)

// Level fills dst with one level of a field over the whole domain.
func (m *Model) Level(dst []float32, name core.Field, k int) {
	x := [...]variable{
		core.FieldU: m.u, core.FieldV: m.v, core.FieldW: {field: m.w}, core.FieldThl: m.thl, core.FieldQt: m.qt,
		core.FieldQl: {field: m.ql}, core.FieldQr: {field: m.qr},
	}[name]
	m.gather(dst, x.at(k))
	if x.ref != nil {
		vec.rescale(dst, dst, 1, float32(x.ref[k]))
	}
}

// Map fills dst with a 2D field over the whole domain.
func (m *Model) Map(dst []float32, name core.Map) {
	path := func(water field) []float32 {
		sum := m.scratch[0].planes[0]
		clear(sum)
		for k, mass := range m.Mass {
			vec.accumulate(m.inner().of(sum), m.inner().of(water.at(k)), float32(mass))
		}
		return sum
	}
	switch name {
	case core.MapLWP:
		m.gather(dst, path(m.ql))
	case core.MapRWP:
		m.gather(dst, path(m.qr))
	case core.MapZi:
		m.mapInversion(m.scratch[0].planes[0])
		m.gather(dst, m.scratch[0].planes[0])
	case core.MapUstar:
		m.gather(dst, m.sea.fluxes.at(ustarPlane))
	case core.MapHeatFlux:
		m.gather(dst, m.sea.flux(budget.Thl))
	case core.MapMoistureFlux:
		m.gather(dst, m.sea.flux(budget.Qt))
	}
}

// gather joins the ranks' parts of a plane, without halos.
func (m *Model) gather(dst, plane []float32) {
	m.mine = m.mine[:0]
	for j := range m.ny {
		for _, x := range plane[m.index(0, j):][:m.nx] {
			m.mine = append(m.mine, float64(x))
		}
	}
	counts := make([]int, m.group.Size())
	for rank := range counts {
		_, ny := share(m.allRows, len(counts), rank)
		counts[rank] = ny * m.nx
	}
	m.everyones = sized(m.everyones, m.nx*m.allRows)
	m.group.AllGather(m.mine, m.everyones, counts)
	for i, x := range m.everyones {
		dst[i] = float32(x)
	}
}
