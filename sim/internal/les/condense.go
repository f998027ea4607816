package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/physics"
	"tradewind/sim/budget"
)

// waterPeaks holds extremes of each level over the whole domain.
type waterPeaks struct {
	all         []float64 // the other three end to end, with driest negated while ranks compare them
	cloud, rain []float64 // the most ql and qr
	driest      []float64 // the least qt
	rainReach   int       // no rain can be above this level
}

func newWaterPeaks(nz int) waterPeaks {
	all := make([]float64, 3*nz)
	return waterPeaks{all, all[:nz], all[nz : 2*nz], all[2*nz:], nz}
}

// occupied returns the lowest level with a positive peak and the one above the highest; 0 and 0 if there is none.
func occupied(peaks []float64) (first, end int) {
	for k := len(peaks) - 1; k >= 0; k-- {
		if peaks[k] > 0 {
			first, end = k, max(end, k+1)
		}
	}
	return first, end
}

func (m *Model) rainEnd() int {
	_, end := occupied(m.water.rain)
	return end
}

// lightness is the gain in θv/θ for a unit of vapour.
const lightness = 1/physics.Epsilon - 1

// moistLevel holds one level's scalars. θv is a departure from thlRef times moistRef = 1 + lightness qtRef.
type moistLevel struct {
	thv, thl, qt, ql, qr     []float32
	thvSums, thlSums, qtSums []float32 // by row
	thlRef, moistRef, latent float32
	saturation
}

// virtualise finds θv, with the weight of cloud and rain, and surveys the level. It returns the
// least qt, the most rain and, unless the level is taken for cloudy, the greatest positive mostExcess.
//
//tradewind:vectorize
//tradewind:variants cloudy
//tradewind:variants rainy
func virtualise(l *moistLevel, cloudy, rainy bool, rows span) (driest, rain, excess float32) {
	driest = 1
	for j := range l.thvSums {
		var thvs, thls, qts float32
		for i := rows.start(j); i < rows.start(j)+rows.nx; i++ {
			theta, water := l.thl[i], lightness*l.qt[i]
			if cloudy {
				theta, water = fma(l.latent, l.ql[i], theta), fma(-(1+lightness), l.ql[i], water)
			} else {
				excess = simd.Max(excess, simd.Abs(simd.Max(l.mostExcess(l.thl[i], l.qt[i]), 0)))
			}
			if rainy {
				water -= l.qr[i]
				rain = simd.Max(rain, simd.Abs(l.qr[i]))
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
	return driest, rain, excess
}

// condense finds the cloud water and buoyancy of level k's new scalars, and surveys them.
// A level that was clear is taken for clear until the survey finds otherwise.
func (m *Model) condense(k int) {
	t, moistRef := &m.tallies, 1+lightness*m.qt.ref[k]
	m.thv.ref[k] = m.thl.ref[k] * moistRef
	l := moistLevel{
		thv: m.thv.at(k), thl: m.thl.at(k), qt: m.qt.at(k), ql: m.ql.at(k), qr: m.qr.at(k),
		thvSums: t.thv.at(k, m.slab()), thlSums: t.state[budget.Thl].at(k, m.slab()), qtSums: t.state[budget.Qt].at(k, m.slab()),
		thlRef: float32(m.thl.ref[k]), moistRef: float32(moistRef), latent: float32(m.latent(k)),
	}
	cloudy, rainy := m.water.cloud[k] > 0, m.c.Microphysics.Rain && k <= m.water.rainReach
	m.wrap(l.thl)
	if m.moist() {
		m.wrap(l.qt)
		l.saturation = m.saturation(k)
	}
	if rainy {
		m.wrap(l.qr)
	}
	examine := func(cloudy bool) (excess float32) {
		if rows := m.inner().withSides(); cloudy {
			m.water.cloud[k] = float64(vec.adjust(rows.of(l.ql), rows.of(l.thl), rows.of(l.qt), l.saturation))
		}
		driest, rain, excess := vec.virtualise(&l, cloudy, rainy, m.inner())
		m.water.driest[k] = -(m.qt.ref[k] + float64(driest))
		if rainy {
			m.water.rain[k] = float64(rain)
		}
		return excess
	}
	if examine(cloudy) > 0 && m.moist() {
		examine(true)
	}
}

// averageScalars finds the means and extremes over the domain, once every level has condensed.
func (m *Model) averageScalars() {
	t := &m.tallies
	m.group.Max(m.water.all)
	for k := range m.water.driest {
		m.water.driest[k] *= -1
	}
	m.average(t.state[budget.Thl], t.state[budget.Qt], t.thv)
	m.takeMean(budget.Thl)
	m.takeMean(budget.Qt)
	copy(m.thv.offset, t.thv.mean)
}

// cloudAt returns level k of the cloud water, or zeros that are already in the cache.
func (m *Model) cloudAt(k int) []float32 {
	if m.water.cloud[k] == 0 {
		return m.zero.values
	}
	return m.ql.at(k)
}
