package physics

import "math"

// BaseState is the isentropic, hydrostatic atmosphere about which the anelastic
// equations are written (Ogura and Phillips; de Szoeke and Bretherton 2004, section 2).
type BaseState struct {
	Theta           float64 // potential temperature θ00, K
	SurfacePressure float64 // Pa
}

// Exner returns Π at height z in m. It reaches zero near 30 km, where an
// isentropic atmosphere ends.
func (b BaseState) Exner(z float64) float64 {
	return Exner(b.SurfacePressure) - Gravity*z/(Cp*b.Theta)
}

// Pressure returns the pressure in Pa at height z in m.
func (b BaseState) Pressure(z float64) float64 {
	return P0 * math.Pow(b.Exner(z), Cp/Rd)
}

// Density returns the density in kg m-3 at height z in m.
func (b BaseState) Density(z float64) float64 {
	return b.Pressure(z) / (Rd * b.Theta * b.Exner(z))
}
