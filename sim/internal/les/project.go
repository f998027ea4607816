package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/sim/budget"
)

// project applies the pressure force that leaves the wind without divergence.
func (m *Model) project(dt float64) {
	own, impulse := m.inner(), m.spare.u
	m.exchange(1, m.v.field)
	m.solver.solve(impulse, func(dst []float32, k int) {
		own.wrapSides(m.u.at(k))
		m.wrapRows(m.band(0, 1), 1, m.v.at(k))
		m.divergence(dst, k)
	}, m.u.field, m.v.field, m.w.above())
	m.exchange(1, impulse)
	m.byLevel(func(s *scratch, k int) {
		c := &correction{
			phi: impulse.at(k), phiBelow: impulse.at(k - 1), pressure: m.pressure.at(k),
			perDx: float32(1 / m.dx), perDy: float32(1 / m.dy), perDz: float32(1 / m.DzH[k]), perDt: float32(1 / dt),
		}
		m.surveyWind(s, k, c)
	}, impulse, m.u.field, m.v.field, m.w, m.pressure)
	m.exchange(halo, m.u.field, m.v.field, m.w, m.pressure)
	m.averageWind()
}

// divergence fills dst with the air that leaves each cell of level k, kg m-2 s-1.
func (m *Model) divergence(dst []float32, k int) {
	own := m.inner()
	vec.diverge(dst, m.u.at(k), m.v.at(k), m.w.at(k), m.w.at(k+1),
		float32(m.Mass[k]/m.dx), float32(m.Mass[k]/m.dy), float32(m.RhoH[k]), float32(m.RhoH[k+1]), own.row, own.lo, own.hi)
}

//tradewind:vectorize
func diverge(dst, u, v, below, above []float32, alongX, alongY, rhoBelow, rhoAbove float32, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		dst[i] = fma(alongX, u[i+1]-u[i], fma(alongY, v[i+row]-v[i], fma(rhoAbove, above[i], -rhoBelow*below[i])))
	}
}

// correction holds one level's pressure impulse, phi, whose gradient the wind loses.
type correction struct {
	phi, phiBelow, pressure    []float32
	perDx, perDy, perDz, perDt float32
}

// surveyWind applies c, unless it is nil, to level k. It then wraps the wind and the pressure, and notes the wind's extremes and sums.
func (m *Model) surveyWind(s *scratch, k int, c *correction) {
	u, v, w, sums := m.u.at(k), m.v.at(k), m.w.at(k), &m.tallies.state
	gustU, gustV, gustW := s.vec.survey(sums[budget.U].at(k, m.slab()), sums[budget.V].at(k, m.slab()), u, v, w, c, c != nil, m.inner())
	m.flow.gust[0][k], m.flow.gust[1][k], m.flow.gust[2][k] = float64(gustU), float64(gustV), float64(gustW)
	for _, plane := range [...][]float32{u, v, w, m.pressure.at(k)} {
		m.wrap(plane)
	}
}

//tradewind:vectorize
//tradewind:variants correct
//tradewind:prefetch 5
func survey(sumsU, sumsV, u, v, w []float32, c *correction, correct bool, rows span) (gustU, gustV, gustW float32) {
	for j := range sumsU {
		var us, vs float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			x, y, z := u[i], v[i], w[i]
			if correct {
				phi := c.phi[i]
				x, y, z = fma(-c.perDx, phi-c.phi[i-1], x), fma(-c.perDy, phi-c.phi[i-rows.row], y), fma(-c.perDz, phi-c.phiBelow[i], z)
				// The step's whole pressure, of which accelerate has applied half the last.
				u[i], v[i], w[i], c.pressure[i] = x, y, z, fma(0.5, c.pressure[i], c.perDt*phi)
			}
			us += x
			vs += y
			gustU = simd.Max(gustU, simd.Abs(x))
			gustV = simd.Max(gustV, simd.Abs(y))
			gustW = simd.Max(gustW, simd.Abs(z))
		}
		sumsU[j], sumsV[j] = us, vs
	}
	return gustU, gustV, gustW
}

// averageWind finds the mean wind, and the frame that goes with it.
func (m *Model) averageWind() {
	m.average(m.tallies.state[budget.U], m.tallies.state[budget.V])
	m.takeMean(budget.U)
	m.takeMean(budget.V)
	m.followWind()
}
