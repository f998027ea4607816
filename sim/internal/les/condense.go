package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/physics"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// condense finds the cloud water and buoyancy of level k's new scalars, and surveys θl and qt.
// A level that was clear is taken for clear until the survey finds otherwise.
func (m *Model) condense(k int) {
	moistRef, slab := 1+core.Lightness*m.Qt.Ref[k], m.Slab()
	m.Thv.Ref[k] = m.Thl.Ref[k] * moistRef
	l := moistLevel{
		thv: m.Thv.At(k), thl: m.Thl.At(k), qt: m.Qt.At(k), ql: m.Ql.At(k), qr: m.Qr.At(k),
		thvSums: m.tallies.thv.At(k, slab), thlSums: m.scalars[0].state.At(k, slab), qtSums: m.scalars[1].state.At(k, slab),
		thlRef: float32(m.Thl.Ref[k]), moistRef: float32(moistRef), latent: float32(m.Latent(k)),
	}
	m.Wrap(l.thl)
	if m.moist() {
		m.Wrap(l.qt)
		l.Saturation = m.Saturation(k)
	}
	examine := func(cloudy bool) (excess float32) {
		if rows := slab.WithSides(); cloudy {
			m.Cloud[k] = float64(vec.adjust(rows.Of(l.ql), rows.Of(l.thl), rows.Of(l.qt), l.Saturation))
		}
		driest, excess := vec.findThv(&l, cloudy, k < m.Qr.End, slab.Span)
		m.extremes.driest[k] = -(m.Qt.Ref[k] + float64(driest))
		return excess
	}
	if examine(m.Cloud[k] > 0) > 0 && m.moist() {
		examine(true)
	}
}

// adjust condenses all vapour beyond saturation, by Newton's method from the
// tangent's answer, and returns the most cloud water.
//
//tradewind:vectorize
func adjust(ql, thl, qt []float32, s grid.Saturation) float32 {
	const warming = physics.Lv / physics.Cp
	perExcess := 1 / (1 + warming*s.C1)
	var most float32
	for i := range ql {
		first := s.MostExcess(thl[i], qt[i]) * perExcess
		liquid := first
		for range 2 {
			t := fma(warming, liquid, s.Temperature(thl[i]))
			liquid += (s.Excess(t, qt[i]) - liquid) / fma(warming, s.Slope(t), 1)
		}
		if first <= 0 || liquid <= 0 {
			liquid = 0
		}
		ql[i] = liquid
		most = simd.Max(most, liquid)
	}
	return most
}

// moistLevel holds one level's scalars. θv is a departure from thlRef times moistRef = 1 + core.Lightness qtRef.
type moistLevel struct {
	thv, thl, qt, ql, qr     []float32
	thvSums, thlSums, qtSums []float32 // by row
	thlRef, moistRef, latent float32
	grid.Saturation
}

// findThv finds θv, with the weight of cloud and rain, and surveys the level. It returns the
// least qt and, unless the level is taken for cloudy, the greatest positive MostExcess.
//
//tradewind:vectorize
//tradewind:variants cloudy
//tradewind:variants rainy
func findThv(l *moistLevel, cloudy, rainy bool, rows grid.Span) (driest, excess float32) {
	driest = 1
	for j := range l.thvSums {
		var thvs, thls, qts float32
		for i := rows.Start(j); i < rows.Start(j)+rows.Nx; i++ {
			theta, water := l.thl[i], core.Lightness*l.qt[i]
			if cloudy {
				theta, water = fma(l.latent, l.ql[i], theta), fma(-(1+core.Lightness), l.ql[i], water)
			} else {
				excess = simd.Max(excess, simd.Abs(simd.Max(l.MostExcess(l.thl[i], l.qt[i]), 0)))
			}
			if rainy {
				water -= l.qr[i]
			}
			driest = simd.Min(driest, l.qt[i])
			thls += l.thl[i]
			qts += l.qt[i]
			thv := fma(theta, l.moistRef+water, l.thlRef*water)
			thvs += thv
			l.thv[i] = thv
		}
		l.thvSums[j], l.thlSums[j], l.qtSums[j] = thvs, thls, qts
	}
	return driest, excess
}
