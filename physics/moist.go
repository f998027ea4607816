package physics

import "math"

// Coefficients of the saturation vapour pressure over liquid water,
// e = BoltonE0 exp(BoltonA (T - ZeroCelsius) / (T - BoltonB)) (Bolton 1980, eq. 10).
const (
	BoltonE0 = 611.2 // Pa
	BoltonA  = 17.67
	BoltonB  = 29.65 // K
)

// Exner returns Π = (p/P0)^(Rd/Cp) for a pressure p in Pa.
func Exner(p float64) float64 { return math.Pow(p/P0, Rd/Cp) }

// SaturationPressure returns the saturation vapour pressure over liquid water,
// in Pa, at temperature t in K.
func SaturationPressure(t float64) float64 {
	return BoltonE0 * math.Exp(BoltonA*(t-ZeroCelsius)/(t-BoltonB))
}

// SpecificHumidity returns q for vapour pressure e and air pressure p, both in Pa.
func SpecificHumidity(e, p float64) float64 {
	return Epsilon * e / (p - (1-Epsilon)*e)
}

// VapourPressure is the inverse of [SpecificHumidity].
func VapourPressure(q, p float64) float64 {
	return q * p / (Epsilon + (1-Epsilon)*q)
}

// SaturationHumidity returns the saturation specific humidity qs at temperature
// t (K) and pressure p (Pa), and its slope dqs/dT.
func SaturationHumidity(t, p float64) (qs, slope float64) {
	e := min(SaturationPressure(t), p)
	qs = SpecificHumidity(e, p)
	dlne := BoltonA * (ZeroCelsius - BoltonB) / ((t - BoltonB) * (t - BoltonB))
	return qs, qs * dlne * p / (p - (1-Epsilon)*e)
}

// Adjust returns the temperature (K) and cloud water of air with liquid-water
// potential temperature thl and total water qt at pressure p, condensing all
// vapour beyond saturation. It solves T = Π θl + (Lv/Cp) ql by Newton's method.
func Adjust(thl, qt, p float64) (t, ql float64) {
	tl := thl * Exner(p)
	t = tl
	qs, slope := SaturationHumidity(t, p)
	if qt <= qs {
		return t, 0
	}
	for range 20 {
		step := (tl + Lv/Cp*(qt-qs) - t) / (1 + Lv/Cp*slope)
		t += step
		if math.Abs(step) < 1e-9 {
			break
		}
		qs, slope = SaturationHumidity(t, p)
	}
	return t, (t - tl) * Cp / Lv
}

// Virtual returns the virtual (potential) temperature of air with (potential)
// temperature theta, vapour qv and condensed water ql.
func Virtual(theta, qv, ql float64) float64 {
	return theta * (1 + (1/Epsilon-1)*qv - ql)
}

// BuoyancySlopes returns a = ∂θv/∂θl and b = ∂θv/∂qt (K) in air that stays
// saturated, at liquid-water potential temperature thl and pressure p.
func BuoyancySlopes(thl, p float64) (a, b float64) {
	exner := Exner(p)
	qs, slope := SaturationHumidity(thl*exner, p)
	dry := 1 + (1/Epsilon-1)*qs
	perLiquid := Lv/(Cp*exner)*dry - thl/Epsilon // ∂θv/∂ql at fixed θl and qt
	condensing := 1 / (1 + Lv/Cp*slope)          // ∂ql/∂qt
	return dry - perLiquid*condensing*slope*exner, (1/Epsilon-1)*thl + perLiquid*condensing
}
