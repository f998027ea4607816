package core

import (
	"tradewind/physics"
	"tradewind/radiation"
	"tradewind/sim/budget"
)

// What a satellite would see, in both cores.
var (
	OpticalDepth = Quantity{Name: "optical_depth", Units: "1", Meaning: "optical depth of the cloud in visible light", Standard: "atmosphere_optical_thickness_due_to_cloud"}
	Albedo       = Quantity{Name: "albedo", Units: "1", Meaning: "albedo of the cloud alone, from its optical depth", Standard: "cloud_albedo"}

	// Top lists the fluxes at the top of the atmosphere, in the order of Environment.AtTheTop.
	Top = [...]Quantity{
		{Name: "toa_lw_up", Units: "W m-2", Meaning: "longwave flux to space", Standard: "toa_outgoing_longwave_flux"},
		{Name: "toa_sw_up", Units: "W m-2", Meaning: "shortwave flux to space", Standard: "toa_outgoing_shortwave_flux"},
		{Name: "toa_sw_down", Units: "W m-2", Meaning: "sunlight at the top of the atmosphere", Standard: "toa_incoming_shortwave_flux"},
		{Name: "cre_lw", Units: "W m-2", Meaning: "longwave cloud radiative effect", Standard: "toa_longwave_cloud_radiative_effect"},
		{Name: "cre_sw", Units: "W m-2", Meaning: "shortwave cloud radiative effect", Standard: "toa_shortwave_cloud_radiative_effect"},
		{Name: "cre", Units: "W m-2", Meaning: "net cloud radiative effect", Standard: "toa_cloud_radiative_effect"},
	}
)

// Extinction returns c of the optical depth c ql^(2/3) of level k, which has so many droplets a cubic metre.
// That is 3/2 of its water path over the density of water and the effective radius.
func (l *Levels) Extinction(k int, droplets float64) float64 {
	return 1.5 * l.Mass[k] / (physics.WaterDensity * radiation.EffectiveRadius(l.Rho[k], droplets))
}

// PseudoAlbedo returns the albedo of a cloud over a black sea (Savic-Jovcic and Stevens 2008).
func PseudoAlbedo(depth float32) float32 { return depth / (depth + 6.8) }

// AtTheTop returns the values of Top, given the mean fluxes to space and the mean
// cloud water. The clear sky is the mean column of state m, without that water.
func (e *Environment) AtTheTop(m *Mean, ql []float64, longwave, shortwave float64) [len(Top)]float64 {
	l := e.levels
	c := radiation.Columns{N: 1, Temperature: make([]float32, l.Nz), Vapour: make([]float32, l.Nz)}
	for k, liquid := range ql {
		c.Temperature[k] = float32(l.Exner[k] * (m.Profile[budget.Thl][k] + l.Latent(k)*liquid))
		c.Vapour[k] = float32(max(0, m.Profile[budget.Qt][k]-liquid))
	}
	sky, boundary := e.Sky(m, m.Position)
	solver := radiation.NewSolver(l.PressureH, 1)
	solver.SetSky(sky)
	solver.Solve(c, boundary)
	clearLongwave, clearShortwave := solver.Outgoing()
	warming, cooling := float64(clearLongwave[0])-longwave, float64(clearShortwave[0])-shortwave
	return [...]float64{longwave, shortwave, boundary.Sun.Flux * max(0, boundary.Sun.Mu), warming, cooling, warming + cooling}
}
