package les

import (
	"tradewind/internal/simd"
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

// saturation is the moist thermodynamics of one level. The saturation humidity is
// a quartic in t, the temperature less that of the level's profile, which is
// within 0.01% of physics.SaturationHumidity for |t| < 8 K.
type saturation struct {
	exner          float32
	coolest        float32 // t of the profile with its cloud evaporated, K
	surplus        float32 // the profile's qt less qs at t = 0
	c1, c2, c3, c4 float32
}

func (m *Model) saturation(k int) saturation {
	const h = 4.0 // K between the quartic's nodes
	t, ql := physics.Adjust(m.thl.ref[k], m.qt.ref[k], m.Pressure[k])
	var qs [5]float64
	for i := range qs {
		qs[i], _ = physics.SaturationHumidity(t+h*float64(i-2), m.Pressure[k])
	}
	odd1, odd2 := qs[3]-qs[1], qs[4]-qs[0]
	even1, even2 := qs[3]+qs[1]-2*qs[2], qs[4]+qs[0]-2*qs[2]
	return saturation{
		exner: float32(m.Exner[k]), coolest: float32(-ql * physics.Lv / physics.Cp), surplus: float32(m.qt.ref[k] - qs[2]),
		c1: float32((8*odd1 - odd2) / (12 * h)), c2: float32((16*even1 - even2) / (24 * h * h)),
		c3: float32((odd2 - 2*odd1) / (12 * h * h * h)), c4: float32((even2 - 4*even1) / (24 * h * h * h * h)),
	}
}

// temperature returns t of air without cloud, for a departure thl.
func (s *saturation) temperature(thl float32) float32 { return fma(s.exner, thl, s.coolest) }

// excess returns qt - qs at temperature t, for a departure qt.
func (s *saturation) excess(t, qt float32) float32 {
	return fma(-t, simd.Cubic(t, s.c1, s.c2, s.c3, s.c4), s.surplus+qt)
}

// mostExcess is no less than the excess, since qs lies above its tangent.
func (s *saturation) mostExcess(thl, qt float32) float32 {
	return fma(-s.exner*s.c1, thl, qt+(s.surplus-s.coolest*s.c1))
}

// nearestSaturation returns the greatest mostExcess. A level where it is negative has no cloud.
//
//tradewind:vectorize
//tradewind:prefetch 1
func nearestSaturation(thl, qt []float32, s saturation) float32 {
	most := float32(-1)
	for i := range thl {
		most = simd.Max(most, s.mostExcess(thl[i], qt[i]))
	}
	return most
}

// adjust condenses all vapour beyond saturation, by Newton's method from the
// tangent's answer, and returns the most cloud water.
//
//tradewind:vectorize
//tradewind:prefetch 1
func adjust(ql, thl, qt []float32, s saturation) float32 {
	const warming = physics.Lv / physics.Cp
	perExcess := 1 / (1 + warming*s.c1)
	var most float32
	for i := range ql {
		first := s.mostExcess(thl[i], qt[i]) * perExcess
		liquid := first
		for range 2 {
			t := fma(warming, liquid, s.temperature(thl[i]))
			slope := fma(t, fma(t, 3*s.c3, 2*s.c2), s.c1)
			liquid += (s.excess(t, qt[i]) - liquid) / fma(warming, slope, 1)
		}
		if first <= 0 || liquid <= 0 {
			liquid = 0
		}
		ql[i] = liquid
		most = simd.Max(most, liquid)
	}
	return most
}

// lightness is the gain in θv/θ for a unit of vapour.
const lightness = 1/physics.Epsilon - 1

// virtualise finds the departure of θv, with the weight of cloud and rain, from
// thlRef times moistRef = 1 + lightness qtRef. It returns the least qt.
//
//tradewind:vectorize
//tradewind:prefetch 2
func virtualise(thv, thl, qt, ql, qr []float32, thlRef, moistRef, latent float32) float32 {
	least := float32(1)
	for i := range thv {
		water := fma(lightness, qt[i], fma(-(1+lightness), ql[i], -qr[i]))
		least = simd.Min(least, qt[i])
		thv[i] = fma(fma(latent, ql[i], thl[i]), moistRef+water, thlRef*water)
	}
	return least
}

// condense finds the cloud water and buoyancy of level k's new scalars, and surveys them.
func (m *Model) condense(s *scratch, k int) {
	t, own := &m.tallies, m.inner()
	m.wrap(m.thl.at(k))
	m.wrap(m.qt.at(k))
	thl, qt := own.of(m.thl.at(k)), own.of(m.qt.at(k))
	moistRef := 1 + lightness*m.qt.ref[k]
	m.thv.ref[k] = m.thl.ref[k] * moistRef
	driest := s.vec.virtualise(own.of(m.thv.at(k)), thl, qt, m.findCloud(s, k, thl, qt), m.findRain(k),
		float32(m.thl.ref[k]), float32(moistRef), float32(m.latent(k)))
	m.water.driest[k] = -(m.qt.ref[k] + float64(driest))
	t.state[budget.Thl].add(k, m.slab(), m.thl.at(k))
	t.state[budget.Qt].add(k, m.slab(), m.qt.at(k))
	t.thv.add(k, m.slab(), m.thv.at(k))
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

// findCloud updates level k's cloud water and returns its rows. A clear level
// costs one reading of θl and qt, and returns zeros that are already in the cache.
func (m *Model) findCloud(work *scratch, k int, thl, qt []float32) []float32 {
	ql, wasCloudy := m.inner().of(m.ql.at(k)), m.water.cloud[k] > 0
	m.water.cloud[k] = 0
	if !m.moist() {
		return m.inner().of(m.zero.at(k))
	}
	if s := m.saturation(k); wasCloudy || work.vec.nearestSaturation(thl, qt, s) > 0 {
		m.water.cloud[k] = float64(work.vec.adjust(ql, thl, qt, s))
		return ql
	}
	return m.inner().of(m.zero.at(k))
}

// findRain notes whether level k has rain, and returns its rows.
func (m *Model) findRain(k int) []float32 {
	if !m.c.Microphysics.Rain || k > m.water.rainReach {
		return m.inner().of(m.zero.at(k))
	}
	m.wrap(m.qr.at(k))
	qr := m.inner().of(m.qr.at(k))
	m.water.rain[k] = float64(vec.largest(qr))
	return qr
}
