package cases

import (
	"tradewind/forcing"
	"tradewind/sim/config"
)

// A key ties a name in a case file to a setting. Loading, formatting, diffing
// and the check of the manual all work from the one list of them.
type key struct {
	name     string
	value    value
	fallback string // the default, as --set would give it; or one of the two below
}

const (
	required = "(required)"
	derived  = "(derived)" // from other keys, by draft.derive
)

// keys lists the settings of c, section by section. The keys of one file are
// applied in this order.
func keys(c *config.Case) []key {
	grid, s, f, relax, rad := &c.Grid, &c.Surface, &c.Forcing, &c.Relaxation, &c.Radiation
	optional := func(name string, p *forcing.Field, q quantity) key { return key{name, field{p, q}, unset} }
	return []key{
		{"name", text[string]{&c.Name}, derived},
		{"description", text[string]{&c.Description}, derived},
		{"notes", texts{&c.Notes}, "[]"},
		{"model", choice(&c.Model, config.LES, config.SingleColumn), "les"},
		{"seed", integer[int64]{&c.Seed}, "1"},

		{"grid.faces", faces{grid}, "[]"},
		{"grid.nx", integer[int]{&grid.Nx}, "32"},
		{"grid.ny", integer[int]{&grid.Ny}, "32"},
		{"grid.nz", integer[int]{&grid.Nz}, required},
		{"grid.dx", number{&grid.Dx, length}, "50"},
		{"grid.dy", number{&grid.Dy, length}, "50"},
		{"grid.dz", number{&grid.Dz, length}, required},
		{"grid.stretch", number{&grid.Stretch, ratio}, "1"},
		{"grid.stretch_above", number{&grid.StretchAbove, length}, "0"},
		{"grid.max_dz", number{&grid.MaxDz, length}, "0"},

		{"time.start", instant{&c.Time.Start}, "2000-03-20T00:00:00Z"},
		{"time.duration", span{&c.Time.Duration}, required},
		{"time.courant", number{&c.Time.Courant, ratio}, "0.9"},
		{"time.max_step", span{&c.Time.MaxStep}, "20"},

		{"output.interval", span{&c.Output.Interval}, "300"},
		{"output.maps", span{&c.Output.Maps}, "0"},
		{"output.snapshots", span{&c.Output.Snapshots}, "0"},
		{"output.checkpoint", span{&c.Output.Checkpoint}, "180"},

		{"reference.theta", field{&c.Reference.Theta, theta}, derived},
		{"reference.surface_pressure", number{&c.Reference.SurfacePressure, pressure}, "101325"},

		{"initial.thl", field{&c.Initial.Thl, theta}, required},
		optional("initial.qt", &c.Initial.Qt, water),
		optional("initial.u", &c.Initial.U, eastward),
		optional("initial.v", &c.Initial.V, northward),
		{"initial.top", number{&c.Initial.Top, length}, "0"},
		{"initial.noise_thl", number{&c.Initial.NoiseThl, warming}, "0.1"},
		{"initial.noise_qt", number{&c.Initial.NoiseQt, water}, "0"},
		{"initial.noise_top", number{&c.Initial.NoiseTop, length}, "300"},

		optional("track.latitude", &c.Track.Latitude, latitude),
		optional("track.longitude", &c.Track.Longitude, longitude),
		optional("track.speed", &c.Track.Speed, speed),

		{"surface.scheme", choice(&s.Scheme, config.COARE, config.MoninObukhov, config.FreeSlip), "coare"},
		optional("surface.temperature", &s.Temperature, temperature),
		optional("surface.z0", &s.Z0, length),
		optional("surface.z0_heat", &s.Z0Heat, length),
		optional("surface.wetness", &s.Wetness, fraction),
		{"surface.stable_momentum", number{&s.StableMomentum, ratio}, "5"},
		{"surface.stable_heat", number{&s.StableHeat, ratio}, "5"},
		optional("surface.ustar", &s.Ustar, speed),
		optional("surface.sensible", &s.Sensible, energyFlux),
		optional("surface.latent", &s.Latent, energyFlux),
		optional("surface.heat_flux", &s.HeatFlux, heatFlux),
		optional("surface.moisture_flux", &s.MoistureFlux, moistureFlux),
		{"surface.albedo", number{&s.Albedo, fraction}, "0.06"},
		{"surface.emissivity", number{&s.Emissivity, fraction}, "0.98"},
		{"surface.rotation.enabled", flag{&s.Rotation.Enabled}, "false"},
		{"surface.rotation.gamma", number{&s.Rotation.Gamma, ratio}, "0.5"},
		{"surface.rotation.a0", number{&s.Rotation.A0, ratio}, "0.7071067811865476"},
		{"surface.rotation.ri0", number{&s.Rotation.Ri0, ratio}, "0.02"},
		{"surface.land.heat_capacity", number{&s.Land.HeatCapacity, heatCapacity}, "0"},
		{"surface.land.floor", number{&s.Land.Floor, temperature}, "0"},

		optional("forcing.coriolis", &f.Coriolis, rate),
		optional("forcing.pressure_u", &f.PressureU, acceleration),
		optional("forcing.pressure_v", &f.PressureV, acceleration),
		optional("forcing.geostrophic_u", &f.GeostrophicU, eastward),
		optional("forcing.geostrophic_v", &f.GeostrophicV, northward),
		optional("forcing.advection_u", &f.AdvectionU, acceleration),
		optional("forcing.advection_v", &f.AdvectionV, acceleration),
		optional("forcing.advection_thl", &f.AdvectionThl, heating),
		optional("forcing.advection_qt", &f.AdvectionQt, moistening),

		optional("subsidence.w", &c.Subsidence.W, speed),
		{"subsidence.divergence", number{&c.Subsidence.Divergence, rate}, "0"},
		optional("subsidence.aloft", &c.Subsidence.Aloft, speed),
		{"subsidence.momentum", flag{&c.Subsidence.Momentum}, "true"},

		optional("relaxation.u", &relax.U, eastward),
		optional("relaxation.v", &relax.V, northward),
		optional("relaxation.thl", &relax.Thl, theta),
		optional("relaxation.qt", &relax.Qt, water),
		optional("relaxation.rh", &relax.RH, humidity),
		{"relaxation.timescale", span{&relax.Timescale}, "3600"},
		optional("relaxation.rate_u", &relax.RateU, rate),
		optional("relaxation.rate_v", &relax.RateV, rate),
		optional("relaxation.rate_thl", &relax.RateThl, rate),
		optional("relaxation.rate_qt", &relax.RateQt, rate),
		{"relaxation.base", number{&relax.Base, length}, "0"},
		{"relaxation.follow_inversion", flag{&relax.FollowInversion}, "false"},

		{"radiation.scheme", choice(&rad.Scheme, config.NoRadiation, config.TwoStream, config.DYCOMS), "none"},
		optional("radiation.tendency", &rad.Tendency, heating),
		{"radiation.clouds", flag{&rad.Clouds}, "true"},
		{"radiation.every", integer[int]{&rad.Every}, "20"},
		{"radiation.sun", choice(&rad.Sun, config.FixedSun, config.DailyMeanSun, config.DiurnalSun), "daily-mean"},
		{"radiation.solar_flux", number{&rad.SolarFlux, energyFlux}, "680.5"},
		{"radiation.zenith", number{&rad.Zenith, angle}, "51"},
		{"radiation.cloud_top_flux", number{&rad.CloudTopFlux, energyFlux}, "70"},
		{"radiation.cloud_base_flux", number{&rad.CloudBaseFlux, energyFlux}, "22"},
		{"radiation.absorption", number{&rad.Absorption, absorption}, "85"},
		{"radiation.inversion_qt", number{&rad.InversionQt, water}, "0.008"},

		{"microphysics.rain", flag{&c.Microphysics.Rain}, "false"},
		{"microphysics.settling", flag{&c.Microphysics.Settling}, "false"},
		{"microphysics.droplets", droplets{&c.Microphysics.Droplets}, "100"},

		{"dynamics.smagorinsky", number{&c.Dynamics.Smagorinsky, ratio}, "0.17"},
		{"dynamics.prandtl", number{&c.Dynamics.Prandtl, ratio}, "0.3333333333333333"},
		{"dynamics.moving_frame", flag{&c.Dynamics.MovingFrame}, "true"},
		{"dynamics.damping_depth", number{&c.Dynamics.DampingDepth, length}, derived},
		{"dynamics.damping_time", span{&c.Dynamics.DampingTime}, "300"},

		{"column.closure", choice(&c.Column.Closure, config.TKE, config.Holtslag), "tke"},
		{"column.step", span{&c.Column.Step}, "60"},

		{"budget.above_inversion", number{&c.Budget.AboveInversion, length}, "75"},
		{"budget.top", number{&c.Budget.Top, length}, "0"},

		{"compare.ranges", ranges{&c.Compare.Ranges}, "[]"},
	}
}
