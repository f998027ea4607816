package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/physics"
)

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

// mostExcess is no less than the excess, since qs lies above its tangent. Where it is not positive there is no cloud.
func (s *saturation) mostExcess(thl, qt float32) float32 {
	return fma(-s.exner*s.c1, thl, qt+(s.surplus-s.coolest*s.c1))
}

// adjust condenses all vapour beyond saturation, by Newton's method from the
// tangent's answer, and returns the most cloud water.
//
//tradewind:vectorize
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
