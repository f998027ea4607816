package dephy

import "strings"

// standards gives the standard name and the units of the variables that Write
// uses, from appendix 1 of the specification.
var standards = map[string][2]string{
	"t0":         {"initial_time", ""},
	"time":       {"forcing_time", ""},
	"lev":        {"height", "m"},
	"lat":        {"latitude", "degrees_north"},
	"lon":        {"longitude", "degrees_east"},
	"orog":       {"surface_altitude", "m"},
	"zh":         {"height", "m"},
	"pa":         {"air_pressure", "Pa"},
	"zh_forc":    {"height_forcing", "m"},
	"pa_forc":    {"air_pressure_forcing", "Pa"},
	"ta":         {"air_temperature", "K"},
	"theta":      {"air_potential_temperature", "K"},
	"thetal":     {"air_liquid_potential_temperature", "K"},
	"rv":         {"humidity_mixing_ratio", "1"},
	"rl":         {"cloud_liquid_water_mixing_ratio", "1"},
	"ri":         {"cloud_ice_water_mixing_ratio", "1"},
	"rt":         {"water_mixing_ratio", "1"},
	"qv":         {"specific_humidity", "1"},
	"ql":         {"mass_fraction_of_cloud_liquid_water_in_air", "1"},
	"qi":         {"mass_fraction_of_cloud_ice_water_in_air", "1"},
	"qt":         {"mass_fraction_of_water_in_air", "1"},
	"tke":        {"specific_turbulent_kinetic_energy", "m2 s-2"},
	"ua":         {"eastward_wind", "m s-1"},
	"va":         {"northward_wind", "m s-1"},
	"wa":         {"upward_air_velocity", "m s-1"},
	"ug":         {"geostrophic_eastward_wind", "m s-1"},
	"vg":         {"geostrophic_northward_wind", "m s-1"},
	"hfss":       {"surface_upward_sensible_heat_flux", "W m-2"},
	"hfls":       {"surface_upward_latent_heat_flux", "W m-2"},
	"wpthetap_s": {"surface_upward_potential_temperature_flux", "K m s-1"},
	"wpqvp_s":    {"surface_upward_specific_humidity_flux", "m s-1"},
	"wpqtp_s":    {"surface_upward_water_mass_fraction_flux", "m s-1"},
	"ts":         {"surface_temperature", "K"},
	"ts_forc":    {"forcing_surface_temperature", "K"},
	"ps":         {"surface_air_pressure", "Pa"},
	"ps_forc":    {"forcing_surface_air_pressure", "Pa"},
	"ustar":      {"surface_friction_velocity", "m s-1"},
	"z0":         {"surface_roughness_length_for_momentum_in_air", "m"},
	"z0h":        {"surface_roughness_length_for_heat_in_air", "m"},
	"beta":       {"soil_water_stress_factor", "1"},
	"sza":        {"solar_zenith_angle", "degree"},
	"i0":         {"solar_irradiance", "W m-2"},
	"alb":        {"surface_albedo", "1"},
	"emis":       {"surface_longwave_emissivity", "1"},
}

// describe returns the standard name and the units of a variable, or of a
// tendency, target or nudging rate of one.
func describe(name string) (standard, units string) {
	if s, ok := standards[name]; ok {
		return s[0], s[1]
	}
	words := strings.Split(name, "_")
	if words[0] == "nudging" {
		return "nudging_" + words[1] + "_for_" + standards[words[2]][0], "s-1"
	}
	if words[1] == "nud" {
		return "nudging_" + standards[words[0]][0], standards[words[0]][1]
	}
	of := standards[strings.TrimPrefix(words[0], "tn")]
	cause := map[string]string{"adv": "advection", "rad": "radiative_heating"}[words[1]]
	return "tendency_of_" + of[0] + "_due_to_" + cause, map[string]string{"K": "K s-1", "1": "s-1", "m s-1": "m s-2"}[of[1]]
}
