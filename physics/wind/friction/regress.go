package friction

import "tradewind/physics/wind"

// Regress estimates α_u and α_v, in s-1, as the slopes of the sum of the pressure and
// Coriolis forces against each wind component, through the origin (section 2a).
func Regress(samples []wind.Sample) (u, v wind.Line) {
	return regress(samples, wind.RegressThroughOrigin)
}

// RegressWithOffsets does the same without the constraint, after Deser (1993) as Stevens et
// al. (2002) describe it. An offset is the wind at which the friction vanishes.
func RegressWithOffsets(samples []wind.Sample) (u, v wind.Line) {
	return regress(samples, wind.Regress)
}

func regress(samples []wind.Sample, line func(x, y []float64) wind.Line) (u, v wind.Line) {
	winds, forces := make([]wind.Vector, len(samples)), make([]wind.Vector, len(samples))
	for i, s := range samples {
		winds[i], forces[i] = s.Wind, s.Pressure+s.CoriolisForce(s.Wind)
	}
	windU, windV := wind.Components(winds)
	forceU, forceV := wind.Components(forces)
	return line(windU, forceU), line(windV, forceV)
}
