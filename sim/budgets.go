package sim

import (
	"slices"

	"tradewind/sim/budget"
	"tradewind/sim/internal/core"
)

// quantity gives the names and units that go with a variable of the ledger.
type quantity struct {
	variable                   budget.Variable
	name, units, tendencyUnits string
	flux, fluxUnits            string
	budget, budgetUnits        string
}

var quantities = []quantity{
	{budget.U, "u", "m s-1", "m s-2", "uw", "m2 s-2", "u", "m s-2"},
	{budget.V, "v", "m s-1", "m s-2", "vw", "m2 s-2", "v", "m s-2"},
	{budget.Thl, "thl", "K", "K s-1", "wthl", "K m s-1", "heat", "W m-2"},
	{budget.Qt, "qt", "kg kg-1", "kg kg-1 s-1", "wqt", "kg kg-1 m s-1", "water", "kg m-2 s-1"},
}

// terms are written for each variable that their process acts on.
var terms = []struct {
	term       budget.Term
	process    budget.Process
	name, long string
}{
	{budget.TermStorage, budget.Resolved, "storage", "storage"},
	{budget.TermCoriolis, budget.Coriolis, "coriolis", "Coriolis force"},
	{budget.TermSurface, budget.Surface, "surface", "surface flux"},
	{budget.TermRadiation, budget.Radiation, "radiation", "radiation"},
	{budget.TermPrecipitation, budget.Precipitation, "precipitation", "precipitation"},
	{budget.TermLargeScale, budget.Advection, "large_scale", "large-scale forcing"},
	{budget.TermEntrainment, budget.Resolved, "entrainment", "entrainment"},
	{budget.TermOther, budget.Relaxation, "other", "other sources"},
	{budget.TermResidual, budget.Resolved, "residual", "residual"},
	{budget.PartPressureGradient, budget.PressureGradient, "pressure_gradient", "part of large_scale from the pressure force"},
	{budget.PartTurbulence, budget.Resolved, "top_flux", "part of entrainment from turbulence at z_int"},
	{budget.PartSubsidence, budget.Subsidence, "subsidence", "part of entrainment from subsidence"},
	{budget.PartInterface, budget.Resolved, "top_motion", "part of entrainment from the motion of z_int"},
	{budget.PartRelaxation, budget.Relaxation, "relaxation", "part of other from relaxation and damping"},
}

var processes = [budget.Processes]struct{ name, long string }{
	budget.Resolved:         {"resolved", "resolved transport"},
	budget.Subgrid:          {"subgrid", "subgrid transport"},
	budget.Surface:          {"surface", "the surface flux"},
	budget.Radiation:        {"radiation", "radiation"},
	budget.Precipitation:    {"precipitation", "precipitation"},
	budget.Coriolis:         {"coriolis", "the Coriolis force"},
	budget.PressureGradient: {"pressure_gradient", "the large-scale pressure force"},
	budget.Advection:        {"advection", "large-scale horizontal advection"},
	budget.Subsidence:       {"subsidence", "subsidence"},
	budget.Relaxation:       {"relaxation", "relaxation and damping"},
}

// budgets lists the variables of budget.nc.
func (r *run) budgets() []variable {
	list := slices.Concat(r.layerSeries(), r.bulkInputs(), r.layerTerms(), r.pathTerms(), r.tendencies())
	for _, b := range r.carried {
		list = append(list, b.budgets()...)
	}
	return list
}

func (r *run) layerSeries() []variable {
	list := []variable{
		r.inversionHeight(),
		series("z_int", "m", "top of the layer", func() float64 { return r.layer.Top() }).over(core.NoAreaMean),
		series("mass", "kg m-2", "mass of the layer", func() float64 { return r.layer.Mass() }),
	}
	for _, q := range quantities {
		list = append(list, series(q.name+"_mean", q.units, "layer mean of "+q.name, func() float64 { return r.layer.Mean(q.variable) }).over(core.LayerMean))
	}
	return list
}

func (r *run) bulkInputs() []variable {
	stress := func(v budget.Variable) func() float64 {
		return func() float64 { return -r.layer.Flux(v, budget.Surface, 0) }
	}
	return []variable{
		series("u_above", "m s-1", "eastward wind at z_int", func() float64 { return r.Interval.UAbove / r.Interval.Seconds }).overInterval(),
		series("v_above", "m s-1", "northward wind at z_int", func() float64 { return r.Interval.VAbove / r.Interval.Seconds }).overInterval(),
		series("tau_x", "N m-2", "eastward stress on the surface", stress(budget.U)).cf("surface_downward_eastward_stress").overInterval(),
		series("tau_y", "N m-2", "northward stress on the surface", stress(budget.V)).cf("surface_downward_northward_stress").overInterval(),
		r.entrainmentRate(),
		r.inversionFound(),
		series("f", "s-1", "Coriolis parameter", func() float64 { return r.Interval.Coriolis / r.Interval.Seconds }).cf("coriolis_parameter").overInterval(),
	}
}

func (r *run) layerTerms() (list []variable) {
	for _, q := range quantities {
		for _, t := range terms {
			if t.process.Acts(q.variable) {
				list = append(list, series(q.budget+"_"+t.name, q.budgetUnits, q.budget+" budget: "+t.long,
					func() float64 { return r.layer.Term(q.variable, t.term) }).overInterval())
			}
		}
	}
	return list
}

func (r *run) tendencies() (list []variable) {
	for _, q := range quantities {
		list = append(list, onLevels(q.name+"_tend_storage", q.tendencyUnits, "rate of change of "+q.name,
			func(k int) float64 { return r.layer.Storage(q.variable, r.layerState(), k) }).overInterval())
		for p := range budget.Process(budget.Processes) {
			if p.Acts(q.variable) {
				list = append(list, onLevels(q.name+"_tend_"+processes[p].name, q.tendencyUnits, "tendency of "+q.name+" from "+processes[p].long,
					func(k int) float64 { return r.layer.Tendency(q.variable, p, k) }).overInterval())
			}
		}
	}
	return list
}
