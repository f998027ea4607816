package precipitation

import (
	"tradewind/microphysics"
	"tradewind/sim/internal/core"
)

func source(name, meaning string) core.Source { return core.Source{Name: name, Meaning: meaning} }

var (
	autoconversion = source("autoconversion", "autoconversion")
	accretion      = source("accretion", "accretion")
	evaporation    = source("evaporation", "evaporation")
	selfCollection = source("self_collection", "self-collection")
	breakup        = source("breakup", "breakup")
	sizeLimit      = source("size_limit", "the limits on the mean drop's size")
)

// rain is the two moments, and the places of their sources.
type rain struct {
	water, number  *core.Carried
	formed, dried  [2]core.Entry // of the water and the number
	accreted       core.Entry
	limited        core.Entry
	collisions     []core.Entry  // self-collection and breakup, if the scheme has them
	frozen, melted [2]core.Entry // if there is ice
}

func declareRain(r *core.Registry, collides, icy bool) *rain {
	water := r.Scalar(core.Scalar{
		Name: core.Qr.Name, Units: core.Qr.Units, Meaning: core.Qr.Meaning, Positive: true, Sparse: true, Fast: true, Falls: true, Phase: core.Liquid,
	})
	number := r.Scalar(core.Scalar{
		Name: "nr", Units: "kg-1", Meaning: "number of rain drops", Positive: true, Sparse: true, Fast: true, Falls: true, Counts: water,
	})
	x := &rain{water: water, number: number}
	x.formed = both(water, number, autoconversion)
	x.accreted = water.AddSource(accretion)
	x.dried = both(water, number, evaporation)
	x.limited = number.AddSource(sizeLimit)
	if collides {
		x.collisions = []core.Entry{number.AddSource(selfCollection), number.AddSource(breakup)}
	}
	if icy {
		x.frozen, x.melted = both(water, number, freezing), both(water, number, melting)
	}
	both(water, number, core.Sedimentation)
	return x
}

func (x *rain) in(c *core.Cells) microphysics.Rain {
	return microphysics.Rain{Water: c.Of(x.water).Values, Number: c.Of(x.number).Values}
}

func (x *rain) cells(c *core.Cells) microphysics.Cells {
	return microphysics.Cells{Cloud: c.Ql, Deficit: c.Deficit, Rain: x.in(c), Droplets: c.Nc, Earlier: c.EarlierRain}
}

func (x *rain) leaving(c *core.Cells) microphysics.Rain {
	return microphysics.Rain{Water: c.Of(x.water).Leaving, Number: c.Of(x.number).Leaving}
}

func (x *rain) changes(c *core.Cells) microphysics.Changes {
	changes := microphysics.Changes{
		Autoconversion: microphysics.Rain{Water: c.Change(x.formed[0]), Number: c.Change(x.formed[1])},
		Accretion:      c.Change(x.accreted),
		Evaporation:    microphysics.Rain{Water: c.Change(x.dried[0]), Number: c.Change(x.dried[1])},
		SizeLimit:      c.Change(x.limited),
	}
	if x.collisions != nil {
		changes.SelfCollection, changes.Breakup = c.Change(x.collisions[0]), c.Change(x.collisions[1])
	}
	return changes
}
