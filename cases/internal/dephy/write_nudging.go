package dephy

import (
	"math"
	"slices"

	"tradewind/forcing"
	"tradewind/internal/format/setting/unit"
)

func (w *writer) writeNudging() {
	x := w.Case.Relaxation
	thl, qt := w.aloft(w.orInitial(x.Thl), w.targetQt())
	w.nudge("ua", w.held(x.U.At), x.RateU, x.U.IsSet())
	w.nudge("va", w.held(x.V.At), x.RateV, x.V.IsSet())
	for _, form := range temperatures {
		w.nudge(form, w.asTemperature(form, thl), x.RateThl, x.Thl.IsSet())
	}
	for _, form := range waters[:4] {
		target := qt
		if isMixingRatio(form) {
			target = func(p forcing.Position, z float64) float64 { return qt(p, z) / (1 - qt(p, z)) }
		}
		w.nudge(form, target, x.RateQt, x.Qt.IsSet() || x.RH.IsSet())
	}
}

func (w *writer) orInitial(thl forcing.Field) section {
	if thl.IsSet() {
		return thl.At
	}
	return w.air.thl.At
}

// nudge writes a time scale and a height where those are exact, since every model reads them, and otherwise a profile of rates.
func (w *writer) nudge(form string, target section, rate forcing.Field, on bool) {
	if !on || rate.IsSet() && isZero(rate) {
		w.flag("nudging_"+form, 0)
		return
	}
	if !rate.IsSet() {
		rate = forcing.Constant(1 / w.Case.Relaxation.Timescale.Seconds())
	}
	w.profiles(form+"_nud", target)
	if timescale, base, ok := w.plainNudging(rate); ok {
		w.number("nudging_"+form, timescale)
		if w.number("zh_nudging_"+form, base); base > 0 {
			w.number("pa_nudging_"+form, w.air.pressure(base))
		}
		return
	}
	w.flag("nudging_"+form, -1)
	// The specification's name is nudging_constant, but the DEPHY group's tools know only this one.
	w.profiles("nudging_coefficient_"+form, w.held(func(p forcing.Position, z float64) float64 {
		// The share of a level, centred on z, that lies above the base.
		k, _ := slices.BinarySearch(w.z, z)
		thickness := 2 * (w.z[max(k, 1)] - w.z[max(k, 1)-1])
		return rate.At(p, z) * min(1, max(0, (z-w.base(p))/thickness+0.5))
	}))
	w.noteProfileOfRates()
}

// plainNudging returns the time scale, in s, and the height above which it
// holds, in m, if at all times the rate is that one above there and 0 below.
func (w *writer) plainNudging(rate forcing.Field) (timescale, base float64, ok bool) {
	start, x := w.track[0], w.Case.Relaxation
	highest, base := w.lid, max(0, x.Base)
	if rate.At(start, highest) == 0 { // it may begin above the lid
		highest = ceiling
	}
	aloft := rate.At(start, highest)
	if x.FollowInversion || aloft <= 0 {
		return 0, 0, false
	}
	for _, z := range rate.Z {
		if z < highest && rate.At(start, math.Nextafter(z, 0)) == 0 {
			base = max(base, z)
		}
	}
	for _, p := range w.track {
		for _, z := range w.z {
			if z >= x.Base && z <= w.lid && z != base && rate.At(p, z) != aloft*bit(z > base) {
				return 0, 0, false
			}
		}
	}
	return unit.Round(1/aloft, 6), base, true // rates that were read from a file have 7 digits
}

func (w *writer) noteProfileOfRates() {
	w.note("No single time scale and height describe the nudging, so it is marked -1 and given as nudging_coefficient_*. " +
		"Some models, CCPP-SCM among them, then do not nudge at all.")
	if w.Case.Relaxation.FollowInversion {
		highest := 0.0
		for _, p := range w.track {
			highest = max(highest, w.base(p))
		}
		w.note("For such a model, export with --set relaxation.follow_inversion=false --set relaxation.base=%.0f, "+
			"the greatest height that the base reaches. The subsidence then keeps to that height too.", highest)
	}
}
