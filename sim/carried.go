package sim

import (
	"gonum.org/v1/gonum/floats"

	"tradewind/sim/budget"
	"tradewind/sim/internal/checkpoint"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/layer"
)

// scalarBudget adds up the books of a carried scalar over an interval. Its layer
// budget is that of water in [budget.Layer], with the scalar's own sources.
type scalarBudget struct {
	*core.Carried
	levels *core.Levels

	mean  float64   // of the layer, now
	start []float64 // the profile when the interval began

	// Sums over the interval.
	elapsed float64
	booked  core.Book
	terms   []float64 // as termSources lists them
}

// The order of scalarBudget.terms.
const (
	storageTerm = iota
	surfaceTerm
	entrainmentTerm
	firstSourceTerm
)

func newScalarBudget(c *core.Carried, l *core.Levels, top float64) *scalarBudget {
	b := &scalarBudget{Carried: c, levels: l, start: make([]float64, l.Nz), booked: c.Blank(), terms: make([]float64, firstSourceTerm+len(c.Sources))}
	b.mean = b.meanBelow(layer.CutAt(l.ZH, top))
	b.restart()
	return b
}

func (b *scalarBudget) termSources() []core.Source {
	return append([]core.Source{
		{Name: "storage", Meaning: "storage"}, {Name: "surface", Meaning: "surface flux"}, {Name: "entrainment", Meaning: "entrainment"},
	}, b.Sources...)
}

// state lists the interval so far, for a checkpoint.
func (b *scalarBudget) state() checkpoint.State {
	name := "budget/" + b.Name
	state := checkpoint.State{
		checkpoint.Number(name+"/mean", &b.mean), checkpoint.Profile(name+"/start", b.start), checkpoint.Number(name+"/elapsed", &b.elapsed),
		checkpoint.Profile(name+"/booked/subsidence", b.booked.Subsidence),
	}
	for n, term := range b.termSources() {
		state = append(state, checkpoint.Number(name+"/term/"+term.Name, &b.terms[n]))
	}
	for p, flux := range b.booked.Flux {
		state = append(state, checkpoint.Profile(name+"/booked/"+budget.Process(p).Source().Name, flux))
	}
	for n, source := range b.Sources {
		state = append(state, checkpoint.Profile(name+"/booked/"+source.Name, b.booked.Changes[n]))
	}
	return state
}

func (b *scalarBudget) meanBelow(top layer.Cut) float64 {
	return top.Dot(b.levels.Mass, b.Profile) / top.Sum(b.levels.Mass)
}

func (b *scalarBudget) restart() {
	b.elapsed = 0
	b.booked.Reset()
	clear(b.terms)
	copy(b.start, b.Profile)
}

// add takes in a step of dt seconds, in which the layer's top moved between two heights.
func (b *scalarBudget) add(oldTop, newTop, dt float64) {
	mass, from, to := b.levels.Mass, layer.CutAt(b.levels.ZH, oldTop), layer.CutAt(b.levels.ZH, newTop)
	mean := b.meanBelow(to)
	b.terms[storageTerm] += from.Sum(mass) * (mean - b.mean)
	b.terms[surfaceTerm] += b.Flux[budget.Surface][0]
	b.terms[entrainmentTerm] += layer.Swept(from, to, mass, b.Profile, mean) + from.Dot(mass, b.Subsidence) -
		from.Through(b.Flux[budget.Resolved]) - from.Through(b.Flux[budget.Subgrid])
	for n, change := range b.Changes {
		b.terms[firstSourceTerm+n] += from.Dot(mass, change)
		floats.Add(b.booked.Changes[n], change)
	}
	for p, flux := range b.Flux {
		floats.Add(b.booked.Flux[p], flux)
	}
	floats.Add(b.booked.Subsidence, b.Subsidence)
	b.mean = mean
	b.elapsed += dt
}

// flux returns the mean over the interval of ρ w'φ' at face k.
func (b *scalarBudget) flux(p budget.Process, k int) float64 { return b.booked.Flux[p][k] / b.elapsed }

// statistics lists the scalar's variables in stats.nc. Rain water, ice and the droplets are in the core's sample.
func (b *scalarBudget) statistics() []variable {
	list := fluxProfiles(b.levels, "w"+b.Name, core.Times(b.Units, "m s-1"), b.Name, b.flux)
	if b.Name == core.Qi.Name {
		list = append(list, series("snowfall", "kg m-2 s-1", "ice and snow at the surface, which are part of precip",
			func() float64 { return max(0, -b.levels.Path(b.booked.Changes[b.FallSource()])/b.elapsed) }).cf("snowfall_flux").overInterval())
	} else if b.Name != core.Qr.Name && b.Name != core.Nc.Name {
		list = append(list, variable{b.Quantity(), func(k int) float64 { return b.Profile[k] }})
	}
	return list
}

// budgets lists those in budget.nc.
func (b *scalarBudget) budgets() []variable {
	list := []variable{series(b.Name+"_mean", b.Units, "layer mean of "+b.Name, func() float64 { return b.mean }).over(core.LayerMean)}
	term := func(name, long string, sum func() float64) {
		list = append(list, series(b.Name+"_"+name, core.Times(b.Units, "kg m-2 s-1"), b.Name+" budget: "+long,
			func() float64 { return sum() / b.elapsed }).overInterval())
	}
	tendency := func(name, long string, change func(k int) float64) {
		list = append(list, onLevels(b.Name+"_tend_"+name, core.Times(b.Units, "s-1"), long,
			func(k int) float64 { return change(k) / b.elapsed }).overInterval())
	}
	from := "tendency of " + b.Name + " from "
	for n, t := range b.termSources() {
		term(t.Name, t.Meaning, func() float64 { return b.terms[n] })
	}
	term("residual", "residual", func() float64 {
		left := b.terms[storageTerm]
		for _, x := range b.terms[storageTerm+1:] { // in order, so that terms which are still zero change no bit
			left -= x
		}
		return left
	})
	tendency("storage", "rate of change of "+b.Name, func(k int) float64 { return b.Profile[k] - b.start[k] })
	for p, flux := range b.booked.Flux {
		source := budget.Process(p).Source()
		tendency(source.Name, from+source.Meaning, func(k int) float64 { return (flux[k] - flux[k+1]) / b.levels.Mass[k] })
	}
	tendency("subsidence", from+"subsidence", func(k int) float64 { return b.booked.Subsidence[k] })
	for n, source := range b.Sources {
		tendency(source.Name, from+source.Meaning, func(k int) float64 { return b.booked.Changes[n][k] })
	}
	return list
}
