// Package similarity holds the Businger-Dyer functions for momentum in double
// precision, for the wind models, whose fits need smooth functions.
package similarity

import (
	"math"

	"tradewind/physics"
)

// Phi returns the dimensionless shear at ζ = z/L (Dyer 1974).
func Phi(zeta float64) float64 {
	if zeta >= 0 {
		return 1 + 5*zeta
	}
	return 1 / math.Sqrt(math.Sqrt(1-16*zeta))
}

// Psi returns the integral of (1 - Phi)/ζ from 0 (Paulson 1970).
func Psi(zeta float64) float64 {
	if zeta >= 0 {
		return -5 * zeta
	}
	x := 1 / Phi(zeta)
	return math.Log((1+x)*(1+x)*(1+x*x)/8) - 2*math.Atan(x) + math.Pi/2
}

// Speed returns the wind speed at height z, in units of u*. Lengths are in m, and inverseObukhov is 1/L.
func Speed(z, roughness, inverseObukhov float64) float64 {
	return (math.Log(z/roughness) - Psi(z*inverseObukhov) + Psi(roughness*inverseObukhov)) / physics.Karman
}
