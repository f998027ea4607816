package twolayer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"tradewind/physics/wind"
)

// Parameter names something that a fit can determine.
type Parameter string

// The parameters.
const (
	Ustar         Parameter = "ustar"
	ObukhovLength Parameter = "obukhov_length"
	SurfaceDepth  Parameter = "surface_depth"
	Depth         Parameter = "depth"
	Direction     Parameter = "direction"
	ThermalWind   Parameter = "thermal_wind"
)

// scale is a parameter that the search varies, within limits that take in Table I.
type scale struct {
	name   Parameter
	field  func(*Profile) *float64
	shift  func(value, by float64) float64 // by 1 is a factor of e
	lo, hi float64
}

func byFactor(value, by float64) float64 { return value * math.Exp(by) }

// throughNeutral shifts 1/L by a factor where |L| is under 200 m, and across zero where it is not.
func throughNeutral(value, by float64) float64 { return math.Sinh(math.Asinh(200*value)+by) / 200 }

func (f *fitter) freeScales() []scale {
	var free []scale
	if f.known.Ustar == nil {
		free = append(free, scale{Ustar, func(p *Profile) *float64 { return &p.Ustar }, byFactor, 0.005, 3})
	}
	if f.known.InverseObukhov == nil {
		free = append(free, scale{ObukhovLength, func(p *Profile) *float64 { return &p.InverseObukhov }, throughNeutral, -1, 1})
	}
	if f.known.SurfaceDepth == nil {
		free = append(free, scale{SurfaceDepth, func(p *Profile) *float64 { return &p.SurfaceDepth }, byFactor, 2, 500})
	}
	if f.known.Depth == nil {
		free = append(free, scale{Depth, func(p *Profile) *float64 { return &p.Depth }, byFactor, 10, 4000})
	}
	return free
}

func (f *fitter) atLimit(p Profile) []Parameter {
	var names []Parameter
	for _, s := range f.freeScales() {
		if value := *s.field(&p); s.shift(value, -1e-3) < s.lo || s.shift(value, 1e-3) > s.hi {
			names = append(names, s.name)
		}
	}
	if f.known.Thermal == nil && p.Thermal.Abs() > 0.999*maxThermal {
		names = append(names, ThermalWind)
	}
	return names
}

// nudge moves one parameter. A move by 1 is the standard error at which it counts as
// undetermined: a factor of 2, 20° of direction, or 4 m/s per km of thermal wind.
type nudge struct {
	name Parameter
	move func(p *Profile, by float64)
}

func (f *fitter) nudges() []nudge {
	var all []nudge
	for _, s := range f.freeScales() {
		all = append(all, nudge{s.name, func(p *Profile, by float64) { *s.field(p) = s.shift(*s.field(p), by*math.Ln2) }})
	}
	if f.known.Direction == nil {
		all = append(all, nudge{Direction, func(p *Profile, by float64) { p.Direction += 20 * by }})
	}
	if f.known.Thermal == nil {
		for _, axis := range []wind.Vector{0.004, 0.004i} {
			all = append(all, nudge{ThermalWind, func(p *Profile, by float64) { p.Thermal += axis.Times(by) }})
		}
	}
	return all
}

// undetermined lists the parameters whose standard error, from the fit linearised about p, is
// large. The observations' relative error is taken from the residual, but as at least 1%.
func (f *fitter) undetermined(p Profile, residual float64) []Parameter {
	nudges := f.nudges()
	if len(nudges) == 0 {
		return nil
	}
	noise := max(0.01, math.Sqrt(residual/float64(max(2*len(f.observations)-len(nudges), 1))))
	base := f.relativeWinds(p, noise)
	jacobian := mat.NewDense(len(base), len(nudges), nil)
	for i, n := range nudges {
		const step = 1e-4
		moved := p
		n.move(&moved, step)
		moved.Depth = max(moved.Depth, moved.SurfaceDepth)
		for row, value := range f.relativeWinds(moved, noise) {
			jacobian.Set(row, i, (value-base[row])/step)
		}
	}
	var information, covariance mat.SymDense
	information.SymOuterK(1, jacobian.T())
	for i := range nudges {
		information.SetSym(i, i, information.At(i, i)+1e-4) // keeps it invertible
	}
	var factors mat.Cholesky
	singular := !factors.Factorize(&information) || factors.InverseTo(&covariance) != nil
	var names []Parameter
	for i, n := range nudges {
		if singular || covariance.At(i, i) > 1 {
			names = append(names, n.name)
		}
	}
	return slices.Compact(names)
}

// relativeWinds returns the components of the profile's wind at each observation, in units of its error.
func (f *fitter) relativeWinds(p Profile, noise float64) []float64 {
	var values []float64
	for _, o := range f.observations {
		w := p.At(o.Z).Times(1 / (noise * o.Wind.Abs()))
		values = append(values, w.U(), w.V())
	}
	if f.known.Geostrophic != nil {
		const within = 0.01 // m s-1
		g, _ := p.Geostrophic()
		values = append(values, g.U()/within, g.V()/within)
	}
	return values
}
