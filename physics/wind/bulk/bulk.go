// Package bulk holds the laws for the layer-mean wind of Stevens, Duan, McWilliams, Münnich
// and Neelin (2002, J. Climate), whose equation numbers it cites. Each solves
//
//	i f W = G + (τ(h) - τ(0)) / h
//
// for the wind W, given the pressure force G, with its own rule for the stresses τ.
package bulk

import "tradewind/physics/wind"

// Law is a steady bulk wind law.
type Law interface {
	// Wind returns the wind that is in balance with the forcing. It is not finite
	// if there is none, as without friction at the equator.
	Wind(wind.Forcing) wind.Vector
	// Balance returns the forces that the law puts on the wind w.
	Balance(forcing wind.Forcing, w wind.Vector) Balance
}

// Balance holds the forces on the layer, in m s-2.
type Balance struct {
	Pressure    wind.Vector `json:"pressure"`
	Coriolis    wind.Vector `json:"coriolis"`
	Drag        wind.Vector `json:"drag"`
	Entrainment wind.Vector `json:"entrainment"`
}

// Sum returns the net force, which is zero in a steady state.
func (b Balance) Sum() wind.Vector { return b.Pressure + b.Coriolis + b.Drag + b.Entrainment }

// Rayleigh is linear friction (eq. 4). With X equal to Y it is the isotropic law (eq. 3).
type Rayleigh struct {
	X, Y float64 // ε_x and ε_y, s-1
}

// Wind implements [Law].
func (r Rayleigh) Wind(forcing wind.Forcing) wind.Vector {
	f, g := forcing.Coriolis, forcing.Pressure
	return wind.UV(r.Y*g.U()+f*g.V(), r.X*g.V()-f*g.U()).Times(1 / (r.X*r.Y + f*f))
}

// Balance implements [Law].
func (r Rayleigh) Balance(forcing wind.Forcing, w wind.Vector) Balance {
	return Balance{Pressure: forcing.Pressure, Coriolis: forcing.CoriolisForce(w), Drag: -wind.UV(r.X*w.U(), r.Y*w.V())}
}

// Linear has linear drag and entrainment (eq. 15). The paper's ε_i is Drag + Entrainment.
type Linear struct {
	Drag        float64 // w_d/h, s-1
	Entrainment float64 // ε_e = w_e/h, s-1
}

// Wind implements [Law]. The paper's eq. 16 lacks the terms in f ε_e that this has.
func (l Linear) Wind(forcing wind.Forcing) wind.Vector {
	return (forcing.Pressure + forcing.Aloft.Times(l.Entrainment)) / l.damping(forcing)
}

// damping is the complex rate at which a departure from balance decays and turns.
func (l Linear) damping(forcing wind.Forcing) wind.Vector {
	return wind.UV(l.Drag+l.Entrainment, forcing.Coriolis)
}

// Balance implements [Law].
func (l Linear) Balance(forcing wind.Forcing, w wind.Vector) Balance {
	return Balance{
		Pressure:    forcing.Pressure,
		Coriolis:    forcing.CoriolisForce(w),
		Drag:        -w.Times(l.Drag),
		Entrainment: (forcing.Aloft - w).Times(l.Entrainment),
	}
}

// Laws holds one of each of the paper's laws.
type Laws struct {
	Rayleigh, Anisotropic     Rayleigh
	NoEntrainment, MixedLayer MixedLayer
	Linear                    Linear
}

// Standard returns the laws with the paper's parameters: those of Table 1, with MLM-P for the
// mixed layer. For the linear law the paper gives only a ridge, ε_i = 1.5 to 2 ε_e with
// w_e near 1 cm/s; this takes its middle over 500 m.
func Standard() Laws {
	return Laws{
		Rayleigh:      Rayleigh{X: 2.2e-5, Y: 2.2e-5},
		Anisotropic:   Rayleigh{X: 1.6e-5, Y: 4.2e-5},
		NoEntrainment: MixedLayer{Depth: 338, Drag: SeaDrag},
		MixedLayer:    MixedLayer{Depth: 500, Entrainment: 0.01, Drag: SeaDrag},
		Linear:        Linear{Drag: 1.5e-5, Entrainment: 2e-5},
	}
}
