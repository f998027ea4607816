// Package twolayer holds the wind profile of Wilson and Flesch (2004, Boundary-Layer Meteorol.
// 110, 281), whose equation numbers it cites, and fits it to observations. A Monin-Obukhov
// layer of constant direction lies under a baroclinic Ekman layer of finite depth.
// All vectors are eastward and northward; the paper's axes follow the surface wind.
package twolayer

import (
	"math"
	"math/cmplx"

	"tradewind/physics"
	"tradewind/physics/wind"
	"tradewind/physics/wind/similarity"
)

// Profile holds the parameters. It needs 0 < Roughness < SurfaceDepth ≤ Depth and Ustar > 0.
type Profile struct {
	Coriolis       float64     // f, s-1, of either sign or zero
	Roughness      float64     // z0, m
	Ustar          float64     // m s-1
	InverseObukhov float64     // 1/L, m-1; 0 in neutral air
	SurfaceDepth   float64     // h_s, m
	Depth          float64     // δ, m
	Direction      float64     // that the surface wind blows from, degrees clockwise from north
	Thermal        wind.Vector // shear of the geostrophic wind, s-1
}

// At returns the wind at height z. Above Depth it is the geostrophic wind.
func (p Profile) At(z float64) wind.Vector {
	heading := wind.FromDirection(1, p.Direction)
	if z <= p.SurfaceDepth {
		return heading.Times(p.speed(max(z, p.Roughness)))
	}
	e := p.ekman()
	rise := z - p.SurfaceDepth
	along, thermal := e.shapes(rise, e.span(p.Depth-p.SurfaceDepth).response(rise, e.decay(rise)))
	return heading*along + p.Thermal*thermal
}

// Geostrophic returns the geostrophic wind at the ground, W_G0 (eq. 6). It reports
// false at the equator, where the profile has a limit but geostrophic balance has none.
func (p Profile) Geostrophic() (wind.Vector, bool) {
	return p.At(p.Depth) - p.Thermal.Times(p.Depth), p.Coriolis != 0
}

// Viscosity returns the Ekman layer's K (eq. 9), in m2 s-1.
func (p Profile) Viscosity() float64 {
	return physics.Karman * p.Ustar * p.SurfaceDepth / similarity.Phi(p.SurfaceDepth*p.InverseObukhov)
}

// HeatFlux returns the upward flux of sensible heat that u* and L imply, in W m-2, for dry
// air at 1000 hPa. Temperature cancels from ρ T = p/Rd.
func (p Profile) HeatFlux() float64 {
	const scale = physics.P0 / physics.Rd * physics.Cp / (physics.Karman * physics.Gravity)
	return 0 - scale*p.Ustar*p.Ustar*p.Ustar*p.InverseObukhov
}

// speed is the Monin-Obukhov wind. The paper does not name its functions.
func (p Profile) speed(z float64) float64 {
	return p.Ustar * similarity.Speed(z, p.Roughness, p.InverseObukhov)
}

// ekman is the outer layer, whatever its depth. With s = z - h_s, H = δ - h_s and λ² = if/K,
// the conditions of appendix A give
//
//	W = W(h_s) + W_T s + (W'(h_s) - W_T) g(s),   g = (sinh λH - sinh λ(H-s)) / (λ cosh λH)
//
// and g stays at g(H) above δ.
type ekman struct {
	speed, shear float64     // at h_s
	lambda       wind.Vector // with a positive real part
}

func (p Profile) ekman() ekman {
	k := p.Viscosity()
	mu := math.Sqrt(math.Abs(p.Coriolis) / (2 * k))
	return ekman{speed: p.speed(p.SurfaceDepth), shear: p.Ustar * p.Ustar / k, lambda: wind.UV(mu, math.Copysign(mu, p.Coriolis))}
}

// decay returns exp(-λs), or 0 where that no longer counts.
func (e ekman) decay(s float64) wind.Vector {
	if real(e.lambda)*s > 40 {
		return 0
	}
	return wind.Vector(cmplx.Exp(complex128(-e.lambda.Times(s))))
}

// shapes returns the wind at s for a unit surface direction, and that for a unit thermal wind.
func (e ekman) shapes(s float64, response wind.Vector) (along, thermal wind.Vector) {
	return wind.UV(e.speed, 0) + response.Times(e.shear), wind.UV(s, 0) - response
}

// span holds g for one depth in decaying exponentials alone, so that nothing overflows.
type span struct {
	thickness float64     // H
	reflected wind.Vector // exp(-2λH)
	scale     wind.Vector // 1/(λ (1 + exp(-2λH))); 0 in the limit f = 0
}

func (e ekman) span(thickness float64) span {
	if real(e.lambda)*thickness < 1e-6 {
		return span{thickness: thickness}
	}
	reflected := e.decay(thickness)
	reflected *= reflected
	return span{thickness: thickness, reflected: reflected, scale: inverse(e.lambda * (1 + reflected))}
}

// response returns g(s), given decay = exp(-λs).
func (d span) response(s float64, decay wind.Vector) wind.Vector {
	switch {
	case d.scale == 0:
		return wind.UV(min(s, d.thickness), 0)
	case s >= d.thickness:
		return (1 - d.reflected) * d.scale
	case d.reflected == 0:
		return (1 - decay) * d.scale
	}
	return (1 - decay) * (1 + d.reflected*inverse(decay)) * d.scale
}

func conjugate(w wind.Vector) wind.Vector { return wind.UV(w.U(), -w.V()) }

// inverse is 1/w without the guards against overflow that slow Go's complex division.
func inverse(w wind.Vector) wind.Vector { return conjugate(w).Times(1 / w.Dot(w)) }
