// Package microphysics is a one-moment scheme for warm drizzle: the conversion
// rates of Khairoutdinov and Kogan (2000), and the settling of cloud droplets of
// Ackerman et al. (2009). Each call works on the cells of one level, does not
// allocate, and gives a cell the same result whatever the others hold.
package microphysics

//go:generate go run tradewind/internal/vectorize

import (
	"math"

	"tradewind/internal/simd"
	"tradewind/physics"
)

// Scheme is the drizzle scheme for a given cloud.
type Scheme struct {
	Droplets float64 // number of cloud droplets, m-3
}

// Level is the air of one model level.
type Level struct {
	Density     float64 // kg m-3
	Pressure    float64 // Pa
	Temperature float64 // K
}

const (
	// Rain consists of this many drops a cubic metre, or of fewer where their
	// mean volume radius would fall below leastRadius.
	drops       = 1e4
	leastRadius = 40e-6 // m

	// trace is the water, kg kg-1, that counts as none. It keeps denormal numbers out.
	trace = 1e-14
)

// logRadius returns c of ln r = c + ln(q)/3, where r is the mean volume radius
// in m of n drops a cubic metre that hold the water q.
func (l Level) logRadius(n float64) float64 {
	return math.Log(3*l.Density/(4*math.Pi*physics.WaterDensity*n)) / 3
}

// growth returns G of r dr/dt = G S, in m2 s-1, for a drop at supersaturation S
// (Rogers and Yau 1989).
func (l Level) growth() float64 {
	const conductivity = 2.5e-2 // of air, W m-1 K-1
	t := l.Temperature
	diffusivity := 2.11e-5 * math.Pow(t/physics.ZeroCelsius, 1.94) * 101325 / l.Pressure
	heat := (physics.Lv/(physics.Rv*t) - 1) * physics.Lv / (conductivity * t)
	vapour := physics.Rv * t / (diffusivity * physics.SaturationPressure(t))
	return 1 / (physics.WaterDensity * (heat + vapour))
}

// Convert fills formed with the rain that forms in dt seconds from cloud water
// ql and rain qr: autoconversion and accretion, less evaporation into air that
// lacks the vapour deficit = max(qs - qv, 0). All are in kg kg-1.
//
// The result lies between -qr and ql, and evaporation stops at saturation. A last
// trace of rain evaporates whole, so that qr + formed is 0 or a normal number.
func (s Scheme) Convert(formed, ql, qr, deficit []float32, l Level, dt float64) {
	const spectrum = 0.86 // mean radius over mean volume radius
	qs, slope := physics.SaturationHumidity(l.Temperature, l.Pressure)
	vec.convert(formed, ql, qr, deficit, rates{
		logAutoconversion: float32(math.Log(1350*dt) - 1.79*math.Log(s.Droplets*1e-6)),
		logAccretion:      float32(math.Log(67 * dt)),
		logRadius:         float32(l.logRadius(drops)),
		evaporation:       float32(3 * spectrum * l.growth() * dt / qs),
		uptake:            float32(1 / (1 + physics.Lv/physics.Cp*slope)),
	})
}

// rates holds the coefficients of one level and step.
type rates struct {
	logAutoconversion, logAccretion float32
	logRadius                       float32
	evaporation                     float32 // times deficit/r², the share of the rain that evaporates
	uptake                          float32 // the share of the deficit that saturates the air as it cools
}

//tradewind:vectorize
func convert(formed, ql, qr, deficit []float32, r rates) {
	for i := range formed {
		logCloud := simd.Log(simd.Max(ql[i], trace))
		logRain := simd.Log(simd.Max(qr[i], trace))
		var gain float32
		if ql[i] > trace {
			gain = simd.Exp(r.logAutoconversion + 2.47*logCloud)
			if qr[i] > 0 {
				gain += simd.Exp(r.logAccretion + 1.15*(logCloud+logRain))
			}
			gain = simd.Min(gain, ql[i])
		}
		radius := dropRadius(r.logRadius, logRain)
		rate := r.evaporation * deficit[i]
		loss := simd.Min(qr[i]*(rate/(rate+radius*radius)), r.uptake*deficit[i]) // implicit
		net := gain - loss
		if qr[i]+net < trace {
			net = -qr[i]
		}
		formed[i] = net
	}
}

// dropRadius returns the mean volume radius of the rain, m.
func dropRadius(logRadius, logRain float32) float32 {
	return simd.Max(leastRadius, simd.Exp(logRadius+logRain*(1.0/3)))
}
