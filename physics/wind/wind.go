// Package wind holds what the simple models of the boundary layer's wind share:
// horizontal vectors, the forcing of a column, scores, and differences on a sphere.
// The models are in the packages below it. Units are SI, angles are in degrees, and
// stresses are kinematic (m2 s-2).
package wind

import (
	"encoding/json"
	"math"
)

// Vector is the horizontal vector u + iv, with u eastward and v northward.
// Multiplying it by 1i turns it 90° to the left, so k × W is 1i*W.
type Vector complex128

// UV returns the vector with components u and v.
func UV(u, v float64) Vector { return Vector(complex(u, v)) }

// FromDirection returns the wind of the given speed that blows from direction,
// in degrees clockwise from north.
func FromDirection(speed, direction float64) Vector {
	sin, cos := math.Sincos(direction * math.Pi / 180)
	return UV(-speed*sin, -speed*cos)
}

// U returns the eastward component.
func (w Vector) U() float64 { return real(w) }

// V returns the northward component.
func (w Vector) V() float64 { return imag(w) }

// Abs returns the magnitude.
func (w Vector) Abs() float64 { return math.Sqrt(w.Dot(w)) }

// Dot returns the scalar product with x.
func (w Vector) Dot(x Vector) float64 { return real(w)*real(x) + imag(w)*imag(x) }

// Times returns the vector multiplied by factor.
func (w Vector) Times(factor float64) Vector { return UV(factor*real(w), factor*imag(w)) }

// Direction returns where the wind blows from, in degrees clockwise from north, from 0 up to 360.
func (w Vector) Direction() float64 {
	return math.Mod(math.Atan2(real(w), imag(w))*180/math.Pi+180, 360)
}

// AngleFrom returns how far w lies to the left of x, from -180 to 180 degrees.
func (w Vector) AngleFrom(x Vector) float64 {
	return math.Atan2(w.Dot(1i*x), w.Dot(x)) * 180 / math.Pi
}

// IsFinite reports whether neither component is NaN or infinite.
func (w Vector) IsFinite() bool {
	return math.Abs(real(w)) <= math.MaxFloat64 && math.Abs(imag(w)) <= math.MaxFloat64
}

// MarshalJSON writes the vector as an object with members u and v.
func (w Vector) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		U float64 `json:"u"`
		V float64 `json:"v"`
	}{real(w) + 0, imag(w) + 0}) // adding 0 clears a negative zero
}

// Forcing is what drives the wind in one column.
type Forcing struct {
	Coriolis float64 // f, s-1
	Pressure Vector  // the pressure force -∇P/ρ0, with any other large-scale force, m s-2
	Aloft    Vector  // the wind above the layer, m s-1
}

// Geostrophic returns the forcing in which the wind aloft balances the pressure force.
func Geostrophic(f float64, aloft Vector) Forcing {
	return Forcing{Coriolis: f, Pressure: 1i * aloft.Times(f), Aloft: aloft}
}

// CoriolisForce returns -f k × w, in m s-2.
func (f Forcing) CoriolisForce(w Vector) Vector { return -1i * w.Times(f.Coriolis) }

// ImpliedFriction returns the linear friction coefficients (s-1) with which w would be in
// balance, one for each component (Stevens et al. 2002, eq. 4). Where a component of w
// is zero its coefficient is not finite.
func (f Forcing) ImpliedFriction(w Vector) (x, y float64) {
	drive := f.Pressure + f.CoriolisForce(w)
	return drive.U() / w.U(), drive.V() / w.V()
}

// Sample is an observed wind with its forcing.
type Sample struct {
	Forcing
	Wind Vector // m s-1
}
