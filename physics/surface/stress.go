package surface

import (
	"math"

	"tradewind/internal/kernel/simd"
)

// Rotation turns the stress in stable air away from the wind, clockwise in the
// northern hemisphere, by the angle α of Nielsen and Sass (2004, eqs. 29-36):
//
//	cos α = 1 - (R/(1 + a R))^Gamma,  R = Ri + Ri0,  a = (1 - A0)^(-1/Gamma)
//
// Ri is the layer's bulk Richardson number. The zero Rotation turns nothing.
type Rotation struct {
	Gamma float64
	A0    float64 // the cosine of the angle in very stable air
	Ri0   float64
}

type turning struct{ gamma, perA, ri0, sign float32 }

func (r Rotation) kernel(latitude float64) turning {
	return turning{
		gamma: float32(r.Gamma), perA: float32(math.Pow(1-r.A0, 1/r.Gamma)),
		ri0: float32(r.Ri0), sign: float32(math.Copysign(1, latitude)),
	}
}

// alignedStress sets the momentum flux against the wind.
//
//tradewind:vectorize
func alignedStress(air Air, w work) {
	for i := range air.U {
		drag := w.ustar[i] * w.ustar[i] / w.speed[i]
		w.speed[i] = -drag * air.U[i]
		w.transfer[i] = -drag * air.V[i]
	}
}

// turnedStress is alignedStress with a Rotation.
//
//tradewind:vectorize
func turnedStress(air Air, w work, b boundary, t turning) {
	for i := range air.U {
		speed := w.speed[i]
		// The fluxes imply the layer's buoyancy difference, prescribed or not.
		flux := buoyancy(b, air.Theta[i], w.heat[i], w.moisture[i])
		ri := t.ri0 - b.height*flux/(simd.Max(w.transfer[i], 1e-12)*speed*speed)
		var lack float32 // 1 - cos α
		if ri > 0 {
			lack = simd.Pow(t.perA*ri/(t.perA+ri), t.gamma)
		}
		cos := 1 - lack
		sin := t.sign * simd.Sqrt(lack*(2-lack))
		drag := w.ustar[i] * w.ustar[i] / speed
		w.speed[i] = -drag * (air.U[i]*cos + air.V[i]*sin)
		w.transfer[i] = -drag * (air.V[i]*cos - air.U[i]*sin)
	}
}
