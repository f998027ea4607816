package les

import (
	"math"

	"tradewind/physics"
	"tradewind/sim/budget"
)

// accelerate gives d level k of the wind after the forces that act before the air moves:
// subgrid and surface stress, damping, the Coriolis force on the departures, and half of
// the buoyancy and of the last step's pressure gradient. The other halves act where the
// air arrives, which centres them in time. The wind that it starts from is m.old.
func (m *Model) accelerate(s *scratch, d *departure, k int, dt float64, fresh, turbulent bool) {
	below, above := s.face(k), s.face(k+1)
	if turbulent {
		if fresh {
			m.findStress(below, k, dt)
		}
		m.findStress(above, k+1, dt)
		rows := m.overlap()
		for axis, flux := range above {
			vec.sumRows(d.subgrid[axis], flux[rows.lo:], 1, rows.row, rows.end-rows.first, rows.nx)
		}
		d.mixed = true
	}
	m.pushAcross(s, d, k, below, above, dt, turbulent)
	if k > 0 {
		m.pushUp(d.own[2], k, below, dt, turbulent)
	}
}

// edges returns the cells whose west and south edges are all the edges of m.overlap.
func (m *Model) edges() span {
	rows := m.overlap()
	return m.rows(rows.first, rows.end+1)
}

// findStress finds the upward subgrid fluxes of u and v on face k, as ρ w'u' dt.
func (m *Model) findStress(dst facePlanes, k int, dt float64) {
	s, air := m.edges(), float32(m.RhoH[k]*dt)
	switch k {
	case 0:
		u, v := m.sea.flux(budget.U), m.sea.flux(budget.V)
		vec.blend(s.of(dst[0]), u[s.lo:], u[s.lo-1:], air/2, air/2, 0)
		vec.blend(s.of(dst[1]), v[s.lo:], v[s.lo-s.row:], air/2, air/2, 0)
	case m.Nz:
		clear(s.of(dst[0]))
		clear(s.of(dst[1]))
	default:
		vec.verticalStress(dst[0], dst[1], m.viscosityAt(k-1), m.viscosityAt(k), m.verticalStrain(m.old, k), -air/4, s.row, s.lo, s.hi)
	}
}

//tradewind:vectorize
func verticalStress(xz, yz, kBelow, kAbove []float32, s strain, factor float32, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		here := kBelow[i] + kAbove[i]
		xz[i] = factor * (here + (kBelow[i-1] + kAbove[i-1])) * s.xz(i)
		yz[i] = factor * (here + (kBelow[i-row] + kAbove[i-row])) * s.yz(i, row)
	}
}

// horizontalStress finds four times the stress on the cells' south-west edges.
//
//tradewind:vectorize
func horizontalStress(xy, k []float32, c cellWind, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		xy[i] = (k[i] + k[i-1] + k[i-row] + k[i-row-1]) * c.strainXY(i, row)
	}
}

// damping returns the share of a departure from the mean that the layer under the lid removes in dt.
func (m *Model) damping(z, dt float64) float32 {
	d := &m.c.Dynamics
	into := z - (m.ZH[m.Nz] - d.DampingDepth)
	if into <= 0 {
		return 0
	}
	return float32(-math.Expm1(-dt / d.DampingTime.Seconds() * (into / d.DampingDepth) * (into / d.DampingDepth)))
}

// push holds the terms for one horizontal component, each with its factor.
type push struct {
	wind, other      []float32 // this component and the other
	viscosity        []float32
	pressure         []float32
	xy, below, above []float32 // stresses

	stretching, twisting, perMass, pressing float32
	turning, otherMean                      float32
	damping, mean                           float32
}

func (m *Model) pushAcross(s *scratch, d *departure, k int, below, above facePlanes, dt float64, turbulent bool) {
	u, v, xy := m.old.u.at(k), m.old.v.at(k), s.planes[0]
	if edges := m.edges(); turbulent {
		vec.horizontalStress(xy, m.viscosityAt(k), cellWind{u: u, v: v, perDx: float32(1 / m.dx), perDy: float32(1 / m.dy)}, edges.row, edges.lo, edges.hi)
	}
	terms := func(axis int, wind, other []float32, along, across, sign float64) push {
		return push{
			wind: wind, other: other, viscosity: m.viscosityAt(k), pressure: m.pressure.at(k),
			xy: xy, below: below[axis], above: above[axis],
			stretching: float32(2 * dt / (along * along)), twisting: float32(dt / (4 * across)),
			perMass: float32(1 / m.Mass[k]), pressing: float32(dt / (2 * along)),
			turning: float32(sign * m.mean.Coriolis * dt / 4), otherMean: float32(4 * m.variables()[1-axis].offset[k]),
			damping: m.damping(m.Z[k], dt), mean: float32(m.variables()[axis].offset[k]),
		}
	}
	vec.pushWind(d.own[0], terms(0, u, v, m.dx, m.dy, 1), turbulent, 1, m.row, m.overlap().span)
	vec.pushWind(d.own[1], terms(1, v, u, m.dy, m.dx, -1), turbulent, m.row, 1, m.overlap().span)
}

//tradewind:vectorize
//tradewind:variants turbulent
func pushWind(next []float32, p push, turbulent bool, along, across int, rows span) {
	for i := rows.lo; i < rows.hi; i++ {
		u, other := p.wind[i], (p.other[i]+p.other[i-along])+(p.other[i+across]+p.other[i+across-along])
		change := fma(-p.damping, u, p.damping*p.mean-p.turning*p.otherMean)
		change = fma(p.pressing, p.pressure[i-along]-p.pressure[i], change)
		change = fma(p.turning, other, change)
		if turbulent {
			normal := fma(p.viscosity[i], p.wind[i+along]-u, p.viscosity[i-along]*(p.wind[i-along]-u))
			change = fma(p.stretching, normal, change)
			change = fma(p.twisting, p.xy[i+across]-p.xy[i], change)
			change = fma(p.perMass, p.below[i]-p.above[i], change)
		}
		next[i] = u + change
	}
}

// lift gives half a step's buoyancy on a face as factor (below + above - mean).
type lift struct {
	below, above []float32
	factor, mean float32
}

func (m *Model) lift(k int, dt float64) lift {
	return lift{m.thv.at(k - 1), m.thv.at(k), float32(dt * physics.Gravity / (2 * (m.Theta[k-1] + m.Theta[k]))),
		float32(m.thv.offset[k-1] + m.thv.offset[k])}
}

func (l *lift) buoyancy(i int) float32 { return fma(l.factor, l.below[i]+l.above[i], -l.factor*l.mean) }

//tradewind:vectorize
func addBuoyancy(w []float32, l lift, lo, hi int) {
	for i := lo; i < hi; i++ {
		w[i] += l.buoyancy(i)
	}
}

// heave holds the terms for w, each with its factor.
type heave struct {
	wBelow, w, wAbove            []float32
	kBelow, kAbove               []float32
	xz, yz                       []float32
	pressureBelow, pressureAbove []float32

	stretchingBelow, stretchingAbove, perX, perY, perDz, damping float32
}

func (m *Model) pushUp(next []float32, k int, stress facePlanes, dt float64, turbulent bool) {
	own, mass := m.overlap(), (m.Mass[k-1]+m.Mass[k])/2
	vec.heaveWind(next, heave{
		wBelow: m.old.w.at(k - 1), w: m.old.w.at(k), wAbove: m.old.w.at(k + 1), kBelow: m.viscosityAt(k - 1), kAbove: m.viscosityAt(k),
		xz: stress[0], yz: stress[1],
		pressureBelow: m.pressure.at(k - 1), pressureAbove: m.pressure.at(k), perDz: float32(dt / (2 * m.DzH[k])),
		stretchingBelow: float32(2 * dt * m.Rho[k-1] / (m.Dz[k-1] * mass)), stretchingAbove: float32(2 * dt * m.Rho[k] / (m.Dz[k] * mass)),
		perX: float32(1 / (m.RhoH[k] * m.dx)), perY: float32(1 / (m.RhoH[k] * m.dy)), damping: m.damping(m.ZH[k], dt),
	}, m.lift(k, dt), turbulent, own.row, own.lo, own.hi)
}

//tradewind:vectorize
//tradewind:variants turbulent
func heaveWind(next []float32, h heave, l lift, turbulent bool, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		w := h.w[i]
		change := fma(-h.damping, w, fma(h.perDz, h.pressureBelow[i]-h.pressureAbove[i], l.buoyancy(i)))
		if turbulent {
			change = fma(h.stretchingAbove*h.kAbove[i], h.wAbove[i]-w, change)
			change = fma(h.stretchingBelow*h.kBelow[i], h.wBelow[i]-w, change)
			change = fma(h.perX, h.xz[i]-h.xz[i+1], change)
			change = fma(h.perY, h.yz[i]-h.yz[i+row], change)
		}
		next[i] = w + change
	}
}
