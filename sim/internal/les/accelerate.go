package les

import (
	"math"

	"tradewind/physics"
	"tradewind/sim/budget"
)

// accelerate applies the forces that act before the air moves: subgrid and surface
// stress, damping, the Coriolis force on the departures, and half of the buoyancy
// and of the last step's pressure gradient. The other halves act where the air
// arrives, which centres them in time.
//
// It also leaves in m.spare the wind that will carry momentum, extrapolated to
// the middle of the step from the last two, and so free of divergence as they are.
func (m *Model) accelerate(dt float64) {
	var ahead float32
	if m.lastStep > 0 {
		ahead = float32(min(dt/(2*m.lastStep), 1))
	}
	now, next := wind{m.u.field, m.v.field, m.w}, m.spare
	laminar := m.laminarFrom()
	m.betweenFaces(func(s *scratch, dst facePlanes, k int) {
		if k <= laminar {
			m.findStress(s, dst, k, dt)
		}
	}, func(s *scratch, k int, below, above facePlanes) {
		m.pushAcross(s, next, k, below, above, dt, k < laminar)
		if k > 0 {
			m.pushUp(s, next.w.at(k), k, below, dt, k < laminar)
		}
		for _, pair := range [...][2]field{{m.old.u, now.u}, {m.old.v, now.v}, {m.old.w, now.w}} {
			old := m.whole().of(pair[0].at(k))
			vec.blend(old, m.whole().of(pair[1].at(k)), old, 1+ahead, -ahead, 0)
		}
	}, m.viscosity.below(laminar+1).above(), now.u.above(), now.v.above(), now.w.above(), m.pressure, m.thv.field, next.u, next.v, next.w, m.old.u, m.old.v, m.old.w)
	m.u.field, m.v.field, m.w = next.u, next.v, next.w
	m.old, m.spare = now, m.old
}

// findStress finds the upward subgrid fluxes of u and v on face k, as ρ w'u' dt.
func (m *Model) findStress(work *scratch, dst facePlanes, k int, dt float64) {
	s, air := m.rows(0, m.ny+1), float32(m.RhoH[k]*dt)
	switch k {
	case 0:
		u, v := m.sea.flux(budget.U), m.sea.flux(budget.V)
		vec.blend(s.of(dst[0]), u[s.lo:], u[s.lo-1:], air/2, air/2, 0)
		vec.blend(s.of(dst[1]), v[s.lo:], v[s.lo-s.row:], air/2, air/2, 0)
	case m.Nz:
		clear(s.of(dst[0]))
		clear(s.of(dst[1]))
	default:
		work.vec.verticalStress(dst[0], dst[1], m.viscosity.at(k-1), m.viscosity.at(k), m.verticalStrain(k), -air/4, s.row, s.lo, s.hi)
	}
}

//tradewind:vectorize
//tradewind:prefetch 2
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
//tradewind:prefetch 1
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

func (m *Model) pushAcross(s *scratch, next wind, k int, below, above facePlanes, dt float64, turbulent bool) {
	own, xy := m.inner(), s.planes[4]
	kernel := s.vec.pushLaminar
	if turbulent {
		kernel = s.vec.pushTurbulent
		m.tallies.subgrid[budget.U].add(k, m.slab(), below[0])
		m.tallies.subgrid[budget.V].add(k, m.slab(), below[1])
		s.vec.horizontalStress(xy, m.viscosity.at(k), cellWind{u: m.u.at(k), v: m.v.at(k), perDx: float32(1 / m.dx), perDy: float32(1 / m.dy)},
			own.row, own.lo, own.hi+own.row)
	}
	terms := func(x, other *variable, face int, along, across, sign float64) push {
		return push{
			wind: x.at(k), other: other.at(k), viscosity: m.viscosity.at(k), pressure: m.pressure.at(k),
			xy: xy, below: below[face], above: above[face],
			stretching: float32(2 * dt / (along * along)), twisting: float32(dt / (4 * across)),
			perMass: float32(1 / m.Mass[k]), pressing: float32(dt / (2 * along)),
			turning: float32(sign * m.mean.Coriolis * dt / 4), otherMean: float32(4 * other.offset[k]),
			damping: m.damping(m.Z[k], dt), mean: float32(x.offset[k]),
		}
	}
	kernel(next.u.at(k), terms(&m.u, &m.v, 0, m.dx, m.dy, 1), 1, m.row, own.lo, own.hi)
	kernel(next.v.at(k), terms(&m.v, &m.u, 1, m.dy, m.dx, -1), m.row, 1, own.lo, own.hi)
}

// inviscid returns the change in the wind at point i from all but stress.
func (p *push) inviscid(i, along, across int) float32 {
	pressure := p.pressing * (p.pressure[i-along] - p.pressure[i])
	coriolis := p.turning * (p.other[i] + p.other[i-along] + p.other[i+across] + p.other[i+across-along] - p.otherMean)
	damping := p.damping * (p.mean - p.wind[i])
	return pressure + coriolis + damping
}

//tradewind:vectorize
//tradewind:prefetch 4
func pushLaminar(next []float32, p push, along, across, lo, hi int) {
	for i := lo; i < hi; i++ {
		next[i] = p.wind[i] + p.inviscid(i, along, across)
	}
}

//tradewind:vectorize
//tradewind:prefetch 3
func pushTurbulent(next []float32, p push, along, across, lo, hi int) {
	for i := lo; i < hi; i++ {
		u := p.wind[i]
		stress := p.stretching*(p.viscosity[i]*(p.wind[i+along]-u)-p.viscosity[i-along]*(u-p.wind[i-along])) +
			p.twisting*(p.xy[i+across]-p.xy[i]) +
			p.perMass*(p.below[i]-p.above[i])
		next[i] = u + (stress + p.inviscid(i, along, across))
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

func (l *lift) buoyancy(i int) float32 { return l.factor * (l.below[i] + l.above[i] - l.mean) }

//tradewind:vectorize
func addBuoyancy(w []float32, l lift, lo, hi int) {
	for i := lo; i < hi; i++ {
		w[i] += l.buoyancy(i)
	}
}

// heave holds the terms for w, each with its factor.
type heave struct {
	wBelow, w, wAbove []float32
	kBelow, kAbove    []float32
	xz, yz            []float32
	pressure          gradient

	stretchingBelow, stretchingAbove, perX, perY, damping float32
}

func (m *Model) pushUp(s *scratch, next []float32, k int, stress facePlanes, dt float64, turbulent bool) {
	own, mass := m.inner(), (m.Mass[k-1]+m.Mass[k])/2
	kernel := s.vec.heaveLaminar
	if turbulent {
		kernel = s.vec.heaveTurbulent
	}
	kernel(next, heave{
		wBelow: m.w.at(k - 1), w: m.w.at(k), wAbove: m.w.at(k + 1), kBelow: m.viscosity.at(k - 1), kAbove: m.viscosity.at(k),
		xz: stress[0], yz: stress[1],
		pressure:        gradient{below: m.pressure.at(k - 1), above: m.pressure.at(k), perDz: float32(-dt / (2 * m.DzH[k]))},
		stretchingBelow: float32(2 * dt * m.Rho[k-1] / (m.Dz[k-1] * mass)), stretchingAbove: float32(2 * dt * m.Rho[k] / (m.Dz[k] * mass)),
		perX: float32(1 / (m.RhoH[k] * m.dx)), perY: float32(1 / (m.RhoH[k] * m.dy)), damping: m.damping(m.ZH[k], dt),
	}, m.lift(k, dt), own.row, own.lo, own.hi)
}

func (h *heave) inviscid(l *lift, i int) float32 {
	return h.pressure.slope(i) + l.buoyancy(i) - h.damping*h.w[i]
}

//tradewind:vectorize
//tradewind:prefetch 3
func heaveLaminar(next []float32, h heave, l lift, _, lo, hi int) {
	for i := lo; i < hi; i++ {
		next[i] = h.w[i] + h.inviscid(&l, i)
	}
}

//tradewind:vectorize
//tradewind:prefetch 3
func heaveTurbulent(next []float32, h heave, l lift, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		w := h.w[i]
		stress := h.stretchingAbove*h.kAbove[i]*(h.wAbove[i]-w) - h.stretchingBelow*h.kBelow[i]*(w-h.wBelow[i]) +
			h.perX*(h.xz[i]-h.xz[i+1]) +
			h.perY*(h.yz[i]-h.yz[i+row])
		next[i] = w + (stress + h.inviscid(&l, i))
	}
}
