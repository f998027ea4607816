package core

import (
	"math"

	"tradewind/physics"
	"tradewind/sim/budget"
)

// onLand reports whether the skin temperature is part of the state. It then lives
// in Mean.SurfaceTemperature, which a core's checkpoint must hold.
func (e *Environment) onLand() bool { return e.c.Surface.Land.HeatCapacity > 0 }

// HeatLand advances the skin temperature of bare land by dt seconds:
//
//	C dT/dt = radiation - sensible - latent
//
// radiation is the net downward flux at the surface in W m-2, and the turbulent
// fluxes are m.SurfaceFlux. The skin stops cooling at the case's floor. A surface
// of prescribed temperature is left alone.
func (e *Environment) HeatLand(m *Mean, radiation, dt float64) {
	if !e.onLand() {
		return
	}
	s, l, t := &e.c.Surface, e.levels, m.SurfaceTemperature
	gain := radiation - l.RhoH[0]*(physics.Cp*l.ExnerH[0]*m.SurfaceFlux[budget.Thl]+physics.Lv*m.SurfaceFlux[budget.Qt])

	// A thin skin would overshoot its balance in one step. This is an upper estimate
	// of how fast its losses grow with its temperature, W m-2 K-1.
	const emission, transferPerUstar = 8, 0.25
	_, slope := physics.SaturationHumidity(t, l.PressureH[0])
	stiffness := emission + l.RhoH[0]*transferPerUstar*m.Ustar*(physics.Cp+physics.Lv*slope*s.Wetness.At(m.Position, 0))
	m.SurfaceTemperature = math.Max(s.Land.Floor, t+gain*dt/math.Max(s.Land.HeatCapacity, stiffness*dt))
}
