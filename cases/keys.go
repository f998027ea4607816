package cases

import (
	"tradewind/cases/internal/unit"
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
	optional := func(name string, p *forcing.Field, q unit.Quantity) key { return key{name, field{p, q}, unset} }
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
		{"grid.dx", number{&grid.Dx, unit.Length}, "50"},
		{"grid.dy", number{&grid.Dy, unit.Length}, "50"},
		{"grid.dz", number{&grid.Dz, unit.Length}, required},
		{"grid.stretch", number{&grid.Stretch, unit.Ratio}, "1"},
		{"grid.stretch_above", number{&grid.StretchAbove, unit.Length}, "0"},
		{"grid.max_dz", number{&grid.MaxDz, unit.Length}, "0"},

		{"time.start", instant{&c.Time.Start}, "2000-03-20T00:00:00Z"},
		{"time.duration", span{&c.Time.Duration}, required},
		{"time.courant", number{&c.Time.Courant, unit.Ratio}, "0.9"},
		{"time.max_step", span{&c.Time.MaxStep}, "20"},

		{"output.interval", span{&c.Output.Interval}, "300"},
		{"output.maps", span{&c.Output.Maps}, "0"},
		{"output.snapshots", span{&c.Output.Snapshots}, "0"},
		{"output.checkpoint", span{&c.Output.Checkpoint}, "180"},

		{"reference.theta", field{&c.Reference.Theta, unit.Temperature}, derived},
		{"reference.surface_pressure", number{&c.Reference.SurfacePressure, unit.Pressure}, "101325"},

		{"initial.thl", field{&c.Initial.Thl, unit.Temperature}, required},
		optional("initial.qt", &c.Initial.Qt, unit.Water),
		optional("initial.u", &c.Initial.U, unit.Speed),
		optional("initial.v", &c.Initial.V, unit.Speed),
		{"initial.top", number{&c.Initial.Top, unit.Length}, "0"},
		{"initial.noise_thl", number{&c.Initial.NoiseThl, unit.Temperature}, "0.1"},
		{"initial.noise_qt", number{&c.Initial.NoiseQt, unit.Water}, "0"},
		{"initial.noise_top", number{&c.Initial.NoiseTop, unit.Length}, "300"},

		optional("track.latitude", &c.Track.Latitude, unit.Angle),
		optional("track.longitude", &c.Track.Longitude, unit.Angle),
		optional("track.speed", &c.Track.Speed, unit.Speed),

		{"surface.scheme", choice(&s.Scheme, config.COARE, config.MoninObukhov, config.FreeSlip), "coare"},
		optional("surface.temperature", &s.Temperature, unit.Temperature),
		optional("surface.z0", &s.Z0, unit.Length),
		optional("surface.z0_heat", &s.Z0Heat, unit.Length),
		optional("surface.wetness", &s.Wetness, unit.Ratio),
		{"surface.stable_momentum", number{&s.StableMomentum, unit.Ratio}, "5"},
		{"surface.stable_heat", number{&s.StableHeat, unit.Ratio}, "5"},
		optional("surface.ustar", &s.Ustar, unit.Speed),
		optional("surface.sensible", &s.Sensible, unit.EnergyFlux),
		optional("surface.latent", &s.Latent, unit.EnergyFlux),
		optional("surface.heat_flux", &s.HeatFlux, unit.HeatFlux),
		optional("surface.moisture_flux", &s.MoistureFlux, unit.Speed),
		{"surface.albedo", number{&s.Albedo, unit.Ratio}, "0.06"},
		{"surface.emissivity", number{&s.Emissivity, unit.Ratio}, "0.98"},
		{"surface.rotation.enabled", flag{&s.Rotation.Enabled}, "false"},
		{"surface.rotation.gamma", number{&s.Rotation.Gamma, unit.Ratio}, "0.5"},
		{"surface.rotation.a0", number{&s.Rotation.A0, unit.Ratio}, "0.7071067811865476"},
		{"surface.rotation.ri0", number{&s.Rotation.Ri0, unit.Ratio}, "0.02"},
		{"surface.land.heat_capacity", number{&s.Land.HeatCapacity, unit.HeatCapacity}, "0"},
		{"surface.land.floor", number{&s.Land.Floor, unit.Temperature}, "0"},

		optional("forcing.coriolis", &f.Coriolis, unit.Rate),
		optional("forcing.pressure_u", &f.PressureU, unit.Acceleration),
		optional("forcing.pressure_v", &f.PressureV, unit.Acceleration),
		optional("forcing.geostrophic_u", &f.GeostrophicU, unit.Speed),
		optional("forcing.geostrophic_v", &f.GeostrophicV, unit.Speed),
		optional("forcing.advection_u", &f.AdvectionU, unit.Acceleration),
		optional("forcing.advection_v", &f.AdvectionV, unit.Acceleration),
		optional("forcing.advection_thl", &f.AdvectionThl, unit.Heating),
		optional("forcing.advection_qt", &f.AdvectionQt, unit.Moistening),

		optional("subsidence.w", &c.Subsidence.W, unit.Speed),
		{"subsidence.divergence", number{&c.Subsidence.Divergence, unit.Rate}, "0"},
		optional("subsidence.aloft", &c.Subsidence.Aloft, unit.Speed),
		{"subsidence.momentum", flag{&c.Subsidence.Momentum}, "true"},

		optional("relaxation.u", &relax.U, unit.Speed),
		optional("relaxation.v", &relax.V, unit.Speed),
		optional("relaxation.thl", &relax.Thl, unit.Temperature),
		optional("relaxation.qt", &relax.Qt, unit.Water),
		optional("relaxation.rh", &relax.RH, unit.Ratio),
		{"relaxation.timescale", span{&relax.Timescale}, "3600"},
		optional("relaxation.rate_u", &relax.RateU, unit.Rate),
		optional("relaxation.rate_v", &relax.RateV, unit.Rate),
		optional("relaxation.rate_thl", &relax.RateThl, unit.Rate),
		optional("relaxation.rate_qt", &relax.RateQt, unit.Rate),
		{"relaxation.base", number{&relax.Base, unit.Length}, "0"},
		{"relaxation.follow_inversion", flag{&relax.FollowInversion}, "false"},

		{"radiation.scheme", choice(&rad.Scheme, config.NoRadiation, config.TwoStream, config.DYCOMS), "none"},
		optional("radiation.tendency", &rad.Tendency, unit.Heating),
		{"radiation.clouds", flag{&rad.Clouds}, "true"},
		{"radiation.every", integer[int]{&rad.Every}, "20"},
		{"radiation.sun", choice(&rad.Sun, config.FixedSun, config.DailyMeanSun, config.DiurnalSun), "daily-mean"},
		{"radiation.solar_flux", number{&rad.SolarFlux, unit.EnergyFlux}, "680.5"},
		{"radiation.zenith", number{&rad.Zenith, unit.Angle}, "51"},
		{"radiation.cloud_top_flux", number{&rad.CloudTopFlux, unit.EnergyFlux}, "70"},
		{"radiation.cloud_base_flux", number{&rad.CloudBaseFlux, unit.EnergyFlux}, "22"},
		{"radiation.absorption", number{&rad.Absorption, unit.Absorption}, "85"},
		{"radiation.inversion_qt", number{&rad.InversionQt, unit.Water}, "0.008"},

		{"microphysics.rain", flag{&c.Microphysics.Rain}, "false"},
		{"microphysics.settling", flag{&c.Microphysics.Settling}, "false"},
		{"microphysics.droplets", droplets{&c.Microphysics.Droplets}, "100"},

		{"dynamics.smagorinsky", number{&c.Dynamics.Smagorinsky, unit.Ratio}, "0.17"},
		{"dynamics.prandtl", number{&c.Dynamics.Prandtl, unit.Ratio}, "0.3333333333333333"},
		{"dynamics.moving_frame", flag{&c.Dynamics.MovingFrame}, "true"},
		{"dynamics.damping_depth", number{&c.Dynamics.DampingDepth, unit.Length}, derived},
		{"dynamics.damping_time", span{&c.Dynamics.DampingTime}, "300"},

		{"column.closure", choice(&c.Column.Closure, config.TKE, config.Holtslag), "tke"},
		{"column.step", span{&c.Column.Step}, "60"},

		{"budget.above_inversion", number{&c.Budget.AboveInversion, unit.Length}, "75"},
		{"budget.top", number{&c.Budget.Top, unit.Length}, "0"},

		{"compare.ranges", ranges{&c.Compare.Ranges}, "[]"},
	}
}
