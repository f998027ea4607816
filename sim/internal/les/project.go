package les

import (
	"tradewind/internal/simd"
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
	m.exchange(halo, impulse)
	m.byLevel(func(s *scratch, k int) {
		phi := impulse.at(k)
		s.vec.correct(m.u.at(k), m.v.at(k), m.w.at(k), phi, impulse.at(k-1),
			float32(1/m.dx), float32(1/m.dy), float32(1/m.DzH[k]), own.row, own.lo, own.hi)
		// The step's whole pressure, of which accelerate has applied half the last.
		pressure := m.whole().of(m.pressure.at(k))
		vec.blend(pressure, pressure, m.whole().of(phi), 0.5, float32(1/dt), 0)
		m.surveyWind(s, k)
	}, impulse, m.u.field, m.v.field, m.w, m.pressure)
	m.exchange(halo, m.u.field, m.v.field, m.w)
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

// correct takes the gradient of phi from the wind.
//
//tradewind:vectorize
//tradewind:prefetch 2
func correct(u, v, w, phi, phiBelow []float32, perDx, perDy, perDz float32, row, lo, hi int) {
	for i := lo; i < hi; i++ {
		u[i], v[i], w[i] = fma(perDx, phi[i-1]-phi[i], u[i]), fma(perDy, phi[i-row]-phi[i], v[i]), fma(perDz, phiBelow[i]-phi[i], w[i])
	}
}

// surveyWind wraps level k of the wind, and notes its extremes and its sums.
func (m *Model) surveyWind(s *scratch, k int) {
	u, v, w, sums := m.u.at(k), m.v.at(k), m.w.at(k), &m.tallies.state
	m.wrap(u)
	m.wrap(v)
	m.wrap(w)
	gustU, gustV, gustW := s.vec.survey(sums[budget.U].at(k, m.slab()), sums[budget.V].at(k, m.slab()), u, v, w, m.inner())
	m.flow.gust[0][k], m.flow.gust[1][k], m.flow.gust[2][k] = float64(gustU), float64(gustV), float64(gustW)
}

//tradewind:vectorize
//tradewind:prefetch 2
func survey(sumsU, sumsV, u, v, w []float32, rows span) (gustU, gustV, gustW float32) {
	for j := range sumsU {
		var us, vs float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			us += u[i]
			vs += v[i]
			gustU = simd.Max(gustU, simd.Abs(u[i]))
			gustV = simd.Max(gustV, simd.Abs(v[i]))
			gustW = simd.Max(gustW, simd.Abs(w[i]))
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
