package config

import (
	"slices"

	"tradewind/internal/format/setting"
)

// Former is what the runs stored in a version of the format, and in those before it, ran with for one key.
type Former struct {
	Format     int
	Key, Value string // the value is TOML, as the key prints it
}

func (f Former) String() string {
	if f.Value == own {
		return "its own " + f.Key
	}
	return f.Key + " = " + f.Value
}

// own stands for a value that those runs stored, but that a default or a built-in case no longer gives.
const own = ""

// ranWith is the migration of stored cases. Add a line for each new key, for each default that
// changes, and for each key that changes in a built-in case. If a run of the newest format would
// have had another value than today's, raise setting.Version too. The lines of a key go from old to new.
var ranWith = append([]Former{
	{2, "reference.theta", own},
	{2, "initial.thl", own},
	{2, "initial.qt", own},
	{2, "relaxation.thl", own},
	{2, "relaxation.rh", own},
	{2, "forcing.pressure_u", own},
	{2, "forcing.advection_u", own},
	{2, "forcing.advection_v", own},
	{2, "forcing.advection_thl", own},
	{2, "forcing.advection_qt", own},
	{1, "radiation.above", `"lid"`},
	{1, "microphysics.scheme", `"one-moment"`},
	{1, "column.entrainment", "false"},

	{1, "time.acceleration", "1"},
	{1, "output.statistics", "[]"},
	{1, "surface.type", `"auto"`},
	{1, "surface.altitude", `"none"`},
	{1, "surface.exchange.momentum", "0"},
	{1, "surface.exchange.heat", "0"},
	{1, "surface.exchange.moisture", "0"},
	{1, "surface.exchange.height", "10"},
	{1, "forcing.thermal_advection.geostrophic", "false"},
	{1, "forcing.thermal_advection.ageostrophic", "false"},
	{1, "relaxation.na", `"none"`},
	{1, "relaxation.rate_na", `"none"`},
	{1, "radiation.co2", "400"},
	{1, "radiation.sounding.thl", `"none"`},
	{1, "radiation.sounding.qt", `"none"`},
	{2, "radiation.sounding.thl", own}, // where it is the initial state's
	{2, "radiation.sounding.qt", own},
	{1, "microphysics.autoconversion", `"native"`},
	{1, "microphysics.settling_width", "1.2"},
	{1, "aerosol.number", `"none"`},
	{1, "aerosol.radius", "6e-08"},
	{1, "aerosol.width", "1.7"},
	{1, "aerosol.kappa", "0.61"},
	{1, "aerosol.source", `"none"`},
	{1, "aerosol.patch.source", `"none"`},
	{1, "aerosol.patch.x", "[]"},
	{1, "aerosol.patch.y", "[]"},
	{1, "aerosol.patch.from", "0"},
	{1, "aerosol.patch.until", "0"},
	{1, "climate.warming", "0"},
	{1, "dynamics.advection", `"third-order"`},
	{1, "dynamics.closure", `"smagorinsky"`},
	{1, "compare.reanalysis.thl", `"none"`},
	{1, "compare.reanalysis.qt", `"none"`},
	{1, "compare.reanalysis.u", `"none"`},
	{1, "compare.reanalysis.v", `"none"`},

	{2, "microphysics.scheme", `"khairoutdinov-kogan"`},
	{2, "microphysics.settling", "false"},
	{2, "time.courant", "0.5"},
	{2, "time.long_steps", "false"},
	{2, "output.levels", "[]"},
	{2, "output.block_size", "0"},
	{2, "reference.fixed", "true"},
	{2, "surface.pressure", `"none"`},
	{2, "subsidence.hold_inversion", `"none"`},
	{2, "subsidence.hold_timescale", "3600"},
	{2, "surface.cool_skin", "false"},
	{2, "surface.ice.fraction", `"none"`},
	{2, "surface.ice.temperature", `"none"`},
	{2, "surface.ice.z0", "0.0005"},
	{2, "surface.ice.z0_heat", `"none"`},
	{2, "surface.ice.albedo", "0.84"},
	{2, "surface.albedo", "0.06"},
	{2, "surface.albedo", "0.07"},   // ASTEX's
	{2, "surface.albedo", own},      // the mean of a DEPHY file's
	{2, "radiation.sun", `"fixed"`}, // at the means of a DEPHY file's
	{2, "radiation.zenith", own},
	{2, "radiation.solar_flux", own},
	{2, MustCoverKey, "[]"},
	{2, "radiation.above", `"tropical"`},
	{2, "radiation.sounding.beyond", `"tropical"`},
	{2, "microphysics.ice.number", "0"},
	{2, "surface.exchange.velocity", "0"},
	{2, "surface.ocean.depth", "0"},
	{2, "surface.ocean.uptake", `"none"`},
	{2, "subsidence.wtg", "false"},
	{2, "subsidence.wtg_length", "650000"},
	{2, "subsidence.wtg_damping", "86400"},
	{2, "subsidence.wtg_reference", `"none"`},
	{2, "relaxation.qt_floor", `"none"`},
	{2, "aerosol.scavenging", "false"},
	{2, "aerosol.deposition", "false"},

	{3, "column.tke.dissipation", "0.07111111111111111"},
	{3, "column.tke.transport", "2"},
	{3, "column.tke.stable_length", "0.11"},
	{3, "column.tke.free_length", "40"},
	{3, "column.tke.mixed_stable_length", "0.2"},
	{3, "column.tke.mixed_free_length", "75"},
	{3, "column.inversion.efficiency", "0.2"},
	{3, "column.inversion.evaporation", "30"},
	{3, "column.inversion.cooling_depth", "15"},
	{3, "column.inversion.reversal", "0.1"},
	{3, "column.cumulus.entrainment", "0.002"},
	{3, "column.cumulus.detrainment", "0.003"},
	{3, "column.cumulus.drag", "2"},
	{3, "column.cumulus.mass_flux", "0.03"},
	{3, "column.cumulus.overshoot", "0.04"},
	{3, "column.holtslag.richardson", "0.25"},
	{3, "column.holtslag.excess", "8.5"},
	{3, "column.holtslag.counter_gradient", "7.2"},
	{3, "column.holtslag.length", "30"},
}, bulkBefore()...)

const (
	oneMoment     = "one-moment"
	oneMomentNote = `The one-moment rain scheme has been removed, since its rain was wrong. The run goes on with the default scheme, "seifert-beheng", and keeps any rain water that it holds.`
)

// ReplaceRetired puts the default in place of a scheme that is gone, with a note if that bears on the run.
func (c *Case) ReplaceRetired() {
	if m := &c.Microphysics; m.Scheme == oneMoment {
		if m.Scheme = SeifertBeheng; m.Rain && !slices.Contains(c.Notes, oneMomentNote) {
			c.Notes = append(c.Notes, oneMomentNote)
		}
	}
}

// Omitted returns what a stored case ran with for the keys that it does not give, or nil if the case is not a stored one.
// A stored case gives every key of its format that has a fixed default; its notes may have been deleted.
func Omitted(format int, gives func(key string) bool) (omitted []Former) {
	for _, k := range new(Case).Keys() {
		if gives(k.Name) {
			continue
		}
		i := slices.IndexFunc(ranWith, func(f Former) bool { return f.Key == k.Name && f.Format >= format && f.Value != own })
		if i >= 0 {
			omitted = append(omitted, ranWith[i])
		} else if k.Default != setting.Required && k.Default != setting.Derived && k.Name != "notes" {
			return nil
		}
	}
	return omitted
}
