package config

import (
	"fmt"
	"time"

	"tradewind/forcing"
	"tradewind/internal/format/setting"
	"tradewind/internal/format/setting/unit"
)

// Keys lists the settings of c by their names in a case file. Loading, printing,
// comparing and the check of the manual all work from this one table, and the
// keys of one file are applied in its order. A new key or default needs a line in ranWith.
func (c *Case) Keys() []setting.Key {
	const required, derived = setting.Required, setting.Derived
	grid, s, f, relax, rad, a := &c.Grid, &c.Surface, &c.Forcing, &c.Relaxation, &c.Radiation, &c.Aerosol
	rainScheme := choice((*string)(&c.Microphysics.Scheme), SeifertBeheng, KhairoutdinovKogan)
	rainScheme.Retired = oneMoment
	keys := []setting.Key{
		key("name", text(&c.Name), derived),
		key("description", text(&c.Description), derived),
		key("notes", setting.List[string]{P: &c.Notes, Item: setting.Quote}, "[]"),
		key("model", choice((*string)(&c.Model), LES, SingleColumn, MixedLayer), `"les"`),
		key("seed", integer(&c.Seed), "1"),

		key("grid.faces", setting.Numbers{P: &grid.Faces, Quantity: unit.Length}, "[]"),
		key("grid.nx", integer(&grid.Nx), "32"),
		key("grid.ny", integer(&grid.Ny), "32"),
		key("grid.nz", integer(&grid.Nz), required),
		key("grid.dx", number(&grid.Dx, unit.Length), "50"),
		key("grid.dy", number(&grid.Dy, unit.Length), "50"),
		key("grid.dz", number(&grid.Dz, unit.Length), required),
		key("grid.stretch", number(&grid.Stretch, unit.Ratio), "1"),
		key("grid.stretch_above", number(&grid.StretchAbove, unit.Length), "0"),
		key("grid.max_dz", number(&grid.MaxDz, unit.Length), "0"),

		key("time.start", setting.Instant{P: &c.Time.Start}, "2000-03-20T00:00:00Z"),
		key("time.duration", span(&c.Time.Duration), required),
		key("time.courant", number(&c.Time.Courant, unit.Ratio), "0.9"),
		key("time.long_steps", flag(&c.Time.LongSteps), "true"),
		key("time.max_step", span(&c.Time.MaxStep), "20"),
		key("time.acceleration", number(&c.Time.Acceleration, unit.Ratio), "1"),

		key("output.interval", span(&c.Output.Interval), "300"),
		key("output.maps", span(&c.Output.Maps), "0"),
		key("output.levels", setting.Numbers{P: &c.Output.Levels, Quantity: unit.Length}, "[]"),
		key("output.block_size", number(&c.Output.BlockSize, unit.Length), "0"),
		key("output.snapshots", span(&c.Output.Snapshots), "0"),
		key("output.checkpoint", span(&c.Output.Checkpoint), "180"),
		key("output.statistics", setting.Set{P: (*uint)(&c.Output.Statistics), Names: []string{"sampling", "tke", "spectra", "clouds", "mesoscale"}}, "[]"),

		key("reference.theta", field(&c.Reference.Theta, unit.Temperature), derived),
		key("reference.surface_pressure", number(&c.Reference.SurfacePressure, unit.Pressure), "101325"),
		key("reference.fixed", flag(&c.Reference.Fixed), "false"),

		key("initial.thl", field(&c.Initial.Thl, unit.Temperature), required),
		optional("initial.qt", &c.Initial.Qt, unit.Water),
		optional("initial.u", &c.Initial.U, unit.Speed),
		optional("initial.v", &c.Initial.V, unit.Speed),
		key("initial.top", number(&c.Initial.Top, unit.Length), "0"),
		key("initial.noise_thl", number(&c.Initial.NoiseThl, unit.Temperature), "0.1"),
		key("initial.noise_qt", number(&c.Initial.NoiseQt, unit.Water), "0"),
		key("initial.noise_top", number(&c.Initial.NoiseTop, unit.Length), "300"),

		optional("track.latitude", &c.Track.Latitude, unit.Angle),
		optional("track.longitude", &c.Track.Longitude, unit.Angle),
		optional("track.speed", &c.Track.Speed, unit.Speed),

		key("surface.scheme", choice((*string)(&s.Scheme), COARE, MoninObukhov, FixedCoefficients, FreeSlip), `"coare"`),
		optional("surface.temperature", &s.Temperature, unit.Temperature),
		key("surface.cool_skin", flag(&s.CoolSkin), "false"),
		optional("surface.pressure", &s.Pressure, unit.Pressure),
		optional("surface.z0", &s.Z0, unit.Length),
		optional("surface.z0_heat", &s.Z0Heat, unit.Length),
		optional("surface.wetness", &s.Wetness, unit.Ratio),
		key("surface.stable_momentum", number(&s.StableMomentum, unit.Ratio), "5"),
		key("surface.stable_heat", number(&s.StableHeat, unit.Ratio), "5"),
		optional("surface.ustar", &s.Ustar, unit.Speed),
		optional("surface.sensible", &s.Sensible, unit.EnergyFlux),
		optional("surface.latent", &s.Latent, unit.EnergyFlux),
		optional("surface.heat_flux", &s.HeatFlux, unit.HeatFlux),
		optional("surface.moisture_flux", &s.MoistureFlux, unit.Speed),
		optional("surface.albedo", &s.Albedo, unit.Ratio),
		key("surface.emissivity", number(&s.Emissivity, unit.Ratio), "0.98"),
		key("surface.type", choice(&s.Type, "auto", "ocean", "land", "landice", "seaice", "ice"), `"auto"`),
		optional("surface.altitude", &s.Altitude, unit.Length),
		key("surface.exchange.momentum", number(&s.Exchange.Momentum, unit.Ratio), "0"),
		key("surface.exchange.heat", number(&s.Exchange.Heat, unit.Ratio), "0"),
		key("surface.exchange.moisture", number(&s.Exchange.Moisture, unit.Ratio), "0"),
		key("surface.exchange.height", number(&s.Exchange.Height, unit.Length), "10"),
		key("surface.exchange.velocity", number(&s.Exchange.Velocity, unit.Speed), "0"),
		key("surface.rotation.enabled", flag(&s.Rotation.Enabled), "false"),
		key("surface.rotation.gamma", number(&s.Rotation.Gamma, unit.Ratio), "0.5"),
		key("surface.rotation.a0", number(&s.Rotation.A0, unit.Ratio), "0.7071067811865476"),
		key("surface.rotation.ri0", number(&s.Rotation.Ri0, unit.Ratio), "0.02"),
		optional("surface.ice.fraction", &s.Ice.Fraction, unit.Ratio),
		optional("surface.ice.temperature", &s.Ice.Temperature, unit.Temperature),
		key("surface.ice.z0", field(&s.Ice.Z0, unit.Length), "0.0005"), // CICE's
		optional("surface.ice.z0_heat", &s.Ice.Z0Heat, unit.Length),
		key("surface.ice.albedo", field(&s.Ice.Albedo, unit.Ratio), "0.84"), // the mean of CICE's two bands for cold snow
		key("surface.land.heat_capacity", number(&s.Land.HeatCapacity, unit.HeatCapacity), "0"),
		key("surface.land.floor", number(&s.Land.Floor, unit.Temperature), "0"),
		key("surface.ocean.depth", number(&s.Ocean.Depth, unit.Length), "0"),
		optional("surface.ocean.uptake", &s.Ocean.Uptake, unit.EnergyFlux),

		optional("forcing.coriolis", &f.Coriolis, unit.Rate),
		optional("forcing.pressure_u", &f.PressureU, unit.Acceleration),
		optional("forcing.pressure_v", &f.PressureV, unit.Acceleration),
		optional("forcing.geostrophic_u", &f.GeostrophicU, unit.Speed),
		optional("forcing.geostrophic_v", &f.GeostrophicV, unit.Speed),
		optional("forcing.advection_u", &f.AdvectionU, unit.Acceleration),
		optional("forcing.advection_v", &f.AdvectionV, unit.Acceleration),
		optional("forcing.advection_thl", &f.AdvectionThl, unit.Heating),
		optional("forcing.advection_qt", &f.AdvectionQt, unit.Moistening),
		key("forcing.thermal_advection.geostrophic", flag(&f.ThermalAdvection.Geostrophic), "false"),
		key("forcing.thermal_advection.ageostrophic", flag(&f.ThermalAdvection.Ageostrophic), "false"),
		key(MustCoverKey, setting.List[string]{P: &f.MustCover, Item: setting.Quote}, "[]"),

		optional("subsidence.w", &c.Subsidence.W, unit.Speed),
		key("subsidence.divergence", field(&c.Subsidence.Divergence, unit.Rate), "0"),
		optional("subsidence.aloft", &c.Subsidence.Aloft, unit.Speed),
		optional("subsidence.hold_inversion", &c.Subsidence.HoldInversion, unit.Length),
		key("subsidence.hold_timescale", span(&c.Subsidence.HoldTimescale), "3600"),
		key("subsidence.wtg", flag(&c.Subsidence.WTG.On), "false"),
		key("subsidence.wtg_length", number(&c.Subsidence.WTG.Length, unit.Length), "650000"),
		key("subsidence.wtg_damping", span(&c.Subsidence.WTG.Damping), "86400"),
		optional("subsidence.wtg_reference", &c.Subsidence.WTG.Reference, unit.Temperature),
		key("subsidence.momentum", flag(&c.Subsidence.Momentum), "true"),

		optional("relaxation.u", &relax.U, unit.Speed),
		optional("relaxation.v", &relax.V, unit.Speed),
		optional("relaxation.thl", &relax.Thl, unit.Temperature),
		optional("relaxation.qt", &relax.Qt, unit.Water),
		optional("relaxation.rh", &relax.RH, unit.Ratio),
		optional("relaxation.qt_floor", &relax.QtFloor, unit.Water),
		optional("relaxation.na", &relax.Na, unit.PerMass),
		key("relaxation.timescale", span(&relax.Timescale), "3600"),
		optional("relaxation.rate_u", &relax.RateU, unit.Rate),
		optional("relaxation.rate_v", &relax.RateV, unit.Rate),
		optional("relaxation.rate_thl", &relax.RateThl, unit.Rate),
		optional("relaxation.rate_qt", &relax.RateQt, unit.Rate),
		optional("relaxation.rate_na", &relax.RateNa, unit.Rate),
		key("relaxation.base", number(&relax.Base, unit.Length), "0"),
		key("relaxation.follow_inversion", flag(&relax.FollowInversion), "false"),

		key("radiation.scheme", choice((*string)(&rad.Scheme), NoRadiation, TwoStream, DYCOMS), `"none"`),
		optional("radiation.tendency", &rad.Tendency, unit.Heating),
		key("radiation.clouds", flag(&rad.Clouds), "true"),
		key("radiation.every", integer(&rad.Every), "20"),
		key("radiation.sun", choice((*string)(&rad.Sun), FixedSun, DailyMeanSun, DiurnalSun), `"daily-mean"`),
		key("radiation.solar_flux", number(&rad.SolarFlux, unit.EnergyFlux), "680.5"),
		key("radiation.zenith", number(&rad.Zenith, unit.Angle), "51"),
		key("radiation.co2", number(&rad.CO2, unit.MoleFraction), "400"),
		key("radiation.above", choice((*string)(&rad.Above), AboveClimatology, AboveLid, AboveTropical, AboveSounding), `"climatology"`),
		optional("radiation.sounding.thl", &rad.Sounding.Thl, unit.Temperature),
		optional("radiation.sounding.qt", &rad.Sounding.Qt, unit.Water),
		key("radiation.sounding.beyond", choice((*string)(&rad.Sounding.Beyond), AboveClimatology, AboveTropical), `"climatology"`),
		key("radiation.cloud_top_flux", number(&rad.CloudTopFlux, unit.EnergyFlux), "70"),
		key("radiation.cloud_base_flux", number(&rad.CloudBaseFlux, unit.EnergyFlux), "22"),
		key("radiation.absorption", number(&rad.Absorption, unit.Absorption), "85"),
		key("radiation.inversion_qt", number(&rad.InversionQt, unit.Water), "0.008"),

		key("microphysics.rain", flag(&c.Microphysics.Rain), "false"),
		key("microphysics.scheme", rainScheme, `"seifert-beheng"`),
		key("microphysics.autoconversion", choice((*string)(&c.Microphysics.Autoconversion), NativeAutoconversion, LiuDaum, TripoliCotton), `"native"`),
		key("microphysics.settling", flag(&c.Microphysics.Settling), derived),
		key("microphysics.settling_width", number(&c.Microphysics.SettlingWidth, unit.Ratio), "1.2"),
		key("microphysics.droplets", field(&c.Microphysics.Droplets, unit.PerVolume), "100"),
		optional("microphysics.ice.number", &c.Microphysics.Ice.Number, unit.PerLitre),

		optional("aerosol.number", &a.Number, unit.PerMass),
		key("aerosol.radius", number(&a.Radius, unit.Length), "6e-08"),
		key("aerosol.width", number(&a.Width, unit.Ratio), "1.7"),
		key("aerosol.kappa", number(&a.Kappa, unit.Ratio), "0.61"),
		key("aerosol.source", setting.Field{P: (*setting.Points)(&a.Source), Quantity: unit.NumberFlux, Word: "sea-spray", Named: &a.SeaSpray}, setting.Quote(setting.None)),
		key("aerosol.scavenging", flag(&a.Scavenging), "true"),
		key("aerosol.deposition", flag(&a.Deposition), "true"),
		optional("aerosol.patch.source", &a.Patch.Source, unit.NumberFlux),
		key("aerosol.patch.x", setting.Numbers{P: &a.Patch.X, Quantity: unit.Length}, "[]"),
		key("aerosol.patch.y", setting.Numbers{P: &a.Patch.Y, Quantity: unit.Length}, "[]"),
		key("aerosol.patch.from", span(&a.Patch.From), "0"),
		key("aerosol.patch.until", span(&a.Patch.Until), "0"),

		key("climate.warming", setting.Number{P: &c.Climate.Warming, Quantity: unit.Temperature, Change: true}, "0"),

		key("dynamics.advection", choice((*string)(&c.Dynamics.Advection), ThirdOrder, FifthOrder), `"third-order"`),
		key("dynamics.closure", choice((*string)(&c.Dynamics.Closure), Smagorinsky, Deardorff), `"smagorinsky"`),
		key("dynamics.smagorinsky", number(&c.Dynamics.Smagorinsky, unit.Ratio), "0.17"),
		key("dynamics.prandtl", number(&c.Dynamics.Prandtl, unit.Ratio), "0.3333333333333333"),
		key("dynamics.moving_frame", flag(&c.Dynamics.MovingFrame), "true"),
		key("dynamics.damping_depth", number(&c.Dynamics.DampingDepth, unit.Length), derived),
		key("dynamics.damping_time", span(&c.Dynamics.DampingTime), "300"),

		key("column.closure", choice((*string)(&c.Column.Closure), TKE, Holtslag), `"tke"`),
		key("column.entrainment", flag(&c.Column.Entrainment), "true"),
		key("column.step", span(&c.Column.Step), "60"),
	}
	keys = append(keys, c.Column.keys()...)
	keys = append(keys, c.Bulk.keys()...)
	keys = append(keys, []setting.Key{
		key("budget.above_inversion", number(&c.Budget.AboveInversion, unit.Length), "75"),
		key("budget.top", number(&c.Budget.Top, unit.Length), "0"),

		key("compare.ranges", setting.List[Range]{P: &c.Compare.Ranges, Item: formatRange}, "[]"),
		optional("compare.reanalysis.thl", &c.Compare.Reanalysis.Thl, unit.Temperature),
		optional("compare.reanalysis.qt", &c.Compare.Reanalysis.Qt, unit.Water),
		optional("compare.reanalysis.u", &c.Compare.Reanalysis.U, unit.Speed),
		optional("compare.reanalysis.v", &c.Compare.Reanalysis.V, unit.Speed),
	}...)
	for _, t := range c.Tables() {
		keys = append(keys, t.keys()...)
	}
	return keys
}

func key(name string, v setting.Value, fallback string) setting.Key {
	return setting.Key{Name: name, Value: v, Default: fallback}
}

func optional(name string, p *forcing.Field, q unit.Quantity) setting.Key {
	return key(name, field(p, q), setting.Quote(setting.None))
}

func field(p *forcing.Field, q unit.Quantity) setting.Value {
	return setting.Field{P: (*setting.Points)(p), Quantity: q}
}

func number(p *float64, q unit.Quantity) setting.Value { return setting.Number{P: p, Quantity: q} }
func integer[T int | int64](p *T) setting.Value        { return setting.Integer[T]{P: p} }
func flag(p *bool) setting.Value                       { return setting.Flag{P: p} }
func span(p *time.Duration) setting.Value              { return setting.Span{P: p} }
func text(p *string) setting.Value                     { return setting.Text{P: p} }

func formatRange(r Range) string {
	axis, ends := "latitude", r.Latitude
	if len(r.Time) > 0 {
		axis, ends = "time", r.Time
	}
	return fmt.Sprintf("{name = %s, %s = %s}", setting.Quote(r.Name), axis, setting.FormatNumbers(ends))
}

func choice[T ~string](p *string, choices ...T) setting.Text {
	v := setting.Text{P: p}
	for _, c := range choices {
		v.Choices = append(v.Choices, string(c))
	}
	return v
}
