package sim

import (
	"math"
	"slices"

	"tradewind/sim/budget"
)

// statistics lists the variables of stats.nc.
func (r *run) statistics() []variable {
	return slices.Concat(r.profiles(), r.fluxProfiles(), r.cloudSeries(), r.surfaceSeries(), r.isobarSeries())
}

func (r *run) profiles() []variable {
	mean := func(v budget.Variable) func(int) float64 {
		return func(k int) float64 { return r.mean.Profile[v][k] }
	}
	return []variable{
		onLevels("thl", "K", "liquid-water potential temperature", mean(budget.Thl)),
		onLevels("qt", "kg kg-1", "total water, without rain", mean(budget.Qt)),
		onLevels("ql", "kg kg-1", "cloud water", func(k int) float64 { return r.sample.Ql[k] }).cf("mass_fraction_of_cloud_liquid_water_in_air"),
		onLevels("qr", "kg kg-1", "rain water", func(k int) float64 { return r.sample.Qr[k] }),
		onLevels("u", "m s-1", "eastward wind", mean(budget.U)).cf("eastward_wind"),
		onLevels("v", "m s-1", "northward wind", mean(budget.V)).cf("northward_wind"),
		onLevels("theta", "K", "potential temperature", func(k int) float64 { return r.sample.Theta[k] }).cf("air_potential_temperature"),
		onLevels("rh", "1", "relative humidity", func(k int) float64 { return r.sample.RH[k] }).cf("relative_humidity"),
		onLevels("cloud_fraction", "1", "cloud fraction", func(k int) float64 { return r.sample.CloudFraction[k] }).cf("cloud_area_fraction_in_atmosphere_layer"),
		onLevels("rho", "kg m-3", "density of the base state", func(k int) float64 { return r.levels.Rho[k] }).cf("air_density"),
		onLevels("pressure", "Pa", "pressure of the base state", func(k int) float64 { return r.levels.Pressure[k] }).cf("air_pressure"),
		onLevels("u2", "m2 s-2", "variance of u", func(k int) float64 { return r.sample.U2[k] }),
		onLevels("v2", "m2 s-2", "variance of v", func(k int) float64 { return r.sample.V2[k] }),
		onFaces("w2", "m2 s-2", "variance of w", func(k int) float64 { return r.sample.W2[k] }),
		onFaces("w3", "m3 s-3", "third moment of w", func(k int) float64 { return r.sample.W3[k] }),
		onLevels("tke", "m2 s-2", "turbulent kinetic energy", func(k int) float64 { return r.sample.TKE[k] }),
		onLevels("thl2", "K2", "variance of thl", func(k int) float64 { return r.sample.Thl2[k] }),
		onLevels("qt2", "kg2 kg-2", "variance of qt", func(k int) float64 { return r.sample.Qt2[k] }),
		onLevels("viscosity", "m2 s-1", "eddy viscosity", func(k int) float64 { return r.sample.Viscosity[k] }).cf("atmosphere_momentum_diffusivity"),
		onFaces("w_subsidence", "m s-1", "large-scale upward velocity", func(k int) float64 { return r.mean.Subsidence[k] }).cf("upward_air_velocity"),
	}
}

func (r *run) fluxProfiles() []variable {
	list := []variable{
		onFaces("lw_up", "W m-2", "upward longwave flux", func(k int) float64 { return r.sample.LongwaveUp[k] }).cf("upwelling_longwave_flux_in_air"),
		onFaces("lw_down", "W m-2", "downward longwave flux", func(k int) float64 { return r.sample.LongwaveDown[k] }).cf("downwelling_longwave_flux_in_air"),
		onFaces("sw_up", "W m-2", "upward shortwave flux", func(k int) float64 { return r.sample.ShortwaveUp[k] }).cf("upwelling_shortwave_flux_in_air"),
		onFaces("sw_down", "W m-2", "downward shortwave flux", func(k int) float64 { return r.sample.ShortwaveDown[k] }).cf("downwelling_shortwave_flux_in_air"),
	}
	for _, q := range quantities {
		flux := func(p budget.Process, k int) float64 { return r.layer.Flux(q.variable, p, k) / r.levels.RhoH[k] }
		list = append(list,
			onFaces(q.flux+"_resolved", q.fluxUnits, "resolved upward flux of "+q.name,
				func(k int) float64 { return flux(budget.Resolved, k) }).overInterval(),
			onFaces(q.flux+"_subgrid", q.fluxUnits, "subgrid upward flux of "+q.name,
				func(k int) float64 { return flux(budget.Subgrid, k) + flux(budget.Surface, k) }).overInterval())
	}
	return list
}

func (r *run) cloudSeries() []variable {
	ifCloudy := func(height float64) float64 {
		if r.sample.CloudCover == 0 {
			return math.NaN()
		}
		return height
	}
	return []variable{
		series("lwp", "kg m-2", "liquid water path", func() float64 { return r.sample.LWP }).cf("atmosphere_mass_content_of_cloud_liquid_water"),
		series("rwp", "kg m-2", "rain water path", func() float64 { return r.sample.RWP }),
		series("cloud_cover", "1", "cloud cover", func() float64 { return r.sample.CloudCover }).cf("cloud_area_fraction"),
		series("cloud_base", "m", "mean cloud base of the cloudy columns", func() float64 { return ifCloudy(r.sample.CloudBase) }).orMissing(),
		series("cloud_top", "m", "mean cloud top of the cloudy columns", func() float64 { return ifCloudy(r.sample.CloudTop) }).orMissing(),
		r.inversionHeight(),
		r.entrainmentRate(),
	}
}

func (r *run) inversionHeight() variable {
	return series("zi", "m", "height of the inversion", func() float64 { return r.mean.Zi }).cf("atmosphere_boundary_layer_thickness")
}

func (r *run) entrainmentRate() variable {
	return series("we", "m s-1", "entrainment rate", func() float64 { return r.Interval.entrainment(r.mean.Zi) }).overInterval()
}

func (r *run) surfaceSeries() []variable {
	return []variable{
		series("sst", "K", "skin temperature of the surface", func() float64 { return r.mean.SurfaceTemperature }).cf("surface_temperature"),
		series("air_temperature", "K", "temperature at the lowest level", func() float64 { return r.sample.Theta[0] * r.levels.Exner[0] }).cf("air_temperature"),
		series("ustar", "m s-1", "friction velocity", func() float64 { return r.mean.Ustar }),
		series("stress", "N m-2", "magnitude of the mean surface stress", func() float64 {
			return r.levels.RhoH[0] * math.Hypot(r.mean.SurfaceFlux[budget.U], r.mean.SurfaceFlux[budget.V])
		}).cf("magnitude_of_surface_downward_stress"),
		series("shf", "W m-2", "sensible heat flux", func() float64 { return r.toSensible() * r.mean.SurfaceFlux[budget.Thl] }).cf("surface_upward_sensible_heat_flux"),
		series("lhf", "W m-2", "latent heat flux", func() float64 { return r.toLatent() * r.mean.SurfaceFlux[budget.Qt] }).cf("surface_upward_latent_heat_flux"),
		series("precip", "kg m-2 s-1", "precipitation at the surface", func() float64 { return r.Interval.Fallout / r.Interval.Seconds }).cf("precipitation_flux").overInterval(),
		series("dt", "s", "time step", func() float64 { return r.Interval.Seconds / float64(r.Interval.Steps) }).overInterval(),
	}
}

// isobarSeries are those of Nielsen and Sass (2004, Fig. 5), for cases that a geostrophic wind drives.
func (r *run) isobarSeries() []variable {
	f := &r.Case.Forcing
	if !f.GeostrophicU.IsSet() && !f.GeostrophicV.IsSet() {
		return nil
	}
	// resolve splits a wind along the surface isobars and toward low pressure. It gives NaN if there are none.
	resolve := func(u, v float64) (along, across float64) {
		ug, vg := f.GeostrophicU.At(r.mean.Position, 0), f.GeostrophicV.At(r.mean.Position, 0)
		speed := math.Hypot(ug, vg)
		return (u*ug + v*vg) / speed, math.Copysign(1, r.mean.Coriolis) * (v*ug - u*vg) / speed
	}
	angle := func() float64 {
		along, across := resolve(r.mean.Profile[budget.U][0], r.mean.Profile[budget.V][0])
		return math.Atan2(across, along) * 180 / math.Pi
	}
	flow := func() (sum float64) {
		for k, z := range r.levels.Z {
			_, across := resolve(
				r.mean.Profile[budget.U][k]-f.GeostrophicU.At(r.mean.Position, z),
				r.mean.Profile[budget.V][k]-f.GeostrophicV.At(r.mean.Position, z))
			sum += r.levels.Mass[k] * across
		}
		return sum
	}
	return []variable{
		series("cross_isobar_angle", "degree", "angle of the lowest level's wind toward low pressure", angle).orMissing(),
		series("cross_isobar_flow", "kg m-1 s-1", "ageostrophic mass flow toward low pressure", flow).orMissing(),
	}
}
