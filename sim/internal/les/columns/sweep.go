package columns

import (
	"slices"

	"tradewind/sim/budget"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// sweep is a declared sweep with its sums.
type sweep struct {
	*core.Sweep
	falling    []falling
	gain       [core.Phases]*grid.Tally // what water of each phase added to qt; nil for a phase that it lacks
	settling   *grid.Tally              // the cloud water that left each level
	saturation []core.Saturation        // by level
}

// falling is a scalar that falls, with the sums of what left each level through its lower face.
type falling struct {
	*grid.Scalar
	leaving *grid.Tally
}

func (x *Columns) newSweep(declared *core.Sweep) *sweep {
	a := x.air
	s := &sweep{Sweep: declared, settling: a.NewTally(a.Nz), saturation: make([]core.Saturation, a.Nz)}
	s.gain[core.Liquid] = a.NewTally(a.Nz)
	for _, scalar := range s.Scalars {
		if !scalar.Falls {
			continue
		}
		s.falling = append(s.falling, falling{a.Carried[scalar.Index], a.NewTally(a.Nz)})
		firstIce := scalar.Phase == core.Ice && s.gain[core.Ice] == nil
		if firstIce {
			s.gain[scalar.Phase] = a.NewTally(a.Nz)
		}
		for i := range x.threads {
			if t := &x.threads[i]; firstIce {
				t.gain[scalar.Phase], t.Temperature, t.Vapour = a.NewPlane(), a.NewPlane(), a.NewPlane()
			}
			if scalar.Phase == core.Liquid {
				x.threads[i].rain = a.NewPlane()
			}
			if scalar.FallSource() > mostSources {
				x.threads[i].rest = a.NewPlane()
			}
		}
	}
	return s
}

func (x *Columns) Descend(declared *core.Sweep, dt float64) {
	a, s := x.air, x.sweeps[slices.IndexFunc(x.sweeps, func(s *sweep) bool { return s.Sweep == declared })]
	_, end := core.Occupied(a.Cloud)
	for _, f := range s.falling {
		end = max(end, f.End)
	}
	if end == 0 {
		return
	}
	for _, f := range s.falling {
		f.End = end
	}
	uses := []grid.Field{a.Thl.Field, a.Qt.Field}
	for _, scalar := range s.Scalars {
		uses = append(uses, a.Carried[scalar.Index].Field)
	}
	if s.Convert != nil {
		a.Pool.Run(end, func(_, k int) { s.saturation[k] = a.Saturation(k) })
	}
	a.ByBand(func(t *grid.Thread, b grid.Band) {
		own, cells := &x.threads[t.ID], b.WithSides()
		n := cells.Hi - cells.Lo
		settled := t.Planes[1][:n] // the cloud water that has left the level above
		own.Begin(declared, n)
		own.Deficit, own.Carry = t.Planes[2][:n], t.Planes[3][:n]
		clear(settled)
		clear(own.Carry)
		for k := end - 1; k >= 0; k-- {
			t.Reset()
			t.Expect(b.Span, k-1, uses...)
			x.begin(own, s, b, k)
			if s.Convert != nil {
				x.fallAndConvert(t, s, b, k, dt)
			}
			if gain := own.gain[core.Liquid][:n]; s.Settle != nil {
				on(t).receive(gain, settled, own.FromAbove)
				s.Settle(settled, &own.Cells, dt)
				on(t).lose(s.settling.At(k, b), gain, settled, x.inside)
			}
			for phase, sums := range s.gain {
				if sums != nil {
					on(t).addWater(sums.At(k, b), cells.Of(a.Thl.At(k)), cells.Of(a.Qt.At(k)), own.gain[phase][:n], x.inside, float32(a.LatentOf(core.Phase(phase), k)))
				}
			}
			for _, f := range uses {
				a.WrapRows(b, 1, f.At(k))
			}
		}
	})
}

// begin brings a thread to a band of level k.
func (x *Columns) begin(own *thread, s *sweep, b grid.Band, k int) {
	x.showWithSums(&own.Cells, b, k, s.Scalars)
	for phase, sums := range s.gain {
		if sums != nil {
			clear(own.gain[phase][:len(own.Ql)])
		}
	}
}

// fallAndConvert takes the falling scalars through a band of level k.
func (x *Columns) fallAndConvert(t *grid.Thread, s *sweep, b grid.Band, k int, dt float64) {
	a, own, cells := x.air, &x.threads[t.ID], b.WithSides()
	on(t).findDeficit(own.Deficit, cells.Of(a.Thl.At(k)), cells.Of(a.Qt.At(k)), own.Ql, s.saturation[k])
	if s.gain[core.Ice] != nil {
		own.Temperature, own.Vapour = own.Temperature[:len(own.Ql)], own.Vapour[:len(own.Ql)]
		on(t).findAir(own.Temperature, own.Vapour, cells.Of(a.Thl.At(k)), cells.Of(a.Qt.At(k)), own.Ql,
			float32(a.Exner[k]), float32(own.Air.Temperature), float32(a.Qt.Ref[k]))
	}
	own.EarlierRain = nil
	for _, f := range s.falling {
		in := own.Of(f.Carried)
		if f.Phase == core.Liquid && a.Cloud[k] > 0 {
			own.EarlierRain = append(own.rain[:0], in.Values...)
		}
		on(t).receive(in.Values, in.Leaving, own.FromAbove)
	}
	s.Fall(&own.Cells, dt)
	for _, f := range s.falling {
		in := own.Of(f.Carried)
		on(t).lose(f.leaving.At(k, b), in.Values, in.Leaving, x.inside)
	}
	s.Convert(&own.Cells, dt)
	for _, f := range s.falling {
		in := own.Of(f.Carried)
		var list sources
		count := copy(list.changes[:], in.Changes)
		if copy(list.sums[:], in.Sums); count == 0 {
			continue
		}
		if last := mostSources - 1; len(in.Changes) > mostSources {
			rest := own.rest[:len(in.Values)]
			clear(rest)
			for n := last; n < len(in.Changes); n++ {
				vec.gather(in.Sums[n], rest, in.Changes[n], x.inside)
			}
			list.changes[last], list.sums[last] = rest, t.Face(0)[0][:b.End-b.First] // that sum is not wanted
		}
		on(t).takeSources(in.Values, own.gain[f.Phase], &list, x.inside, count, f.Phase != core.NotWater)
	}
}

// Tallies returns the sweeps' sums, which the caller averages before Book.
func (x *Columns) Tallies() (all []*grid.Tally) {
	for _, s := range x.sweeps {
		for _, gain := range s.gain {
			if gain != nil {
				all = append(all, gain)
			}
		}
		all = append(all, s.settling)
		for _, f := range s.falling {
			all = append(all, f.leaving)
		}
	}
	return all
}

// Book enters in the books what fell in the step, and what that did to qt and θl.
func (x *Columns) Book() {
	a, water, heat := x.air, x.ledger.Change[budget.Qt][budget.Precipitation], x.ledger.Change[budget.Thl][budget.Precipitation]
	clear(a.Means.Fallen)
	for _, s := range x.sweeps {
		for k, mass := range a.Mass {
			for phase, gain := range s.gain {
				if gain != nil {
					water[k] += gain.Mean[k]
					heat[k] -= gain.Mean[k] * a.LatentOf(core.Phase(phase), k)
				}
			}
			a.Means.Fallen[k] += s.settling.Mean[k] * mass
		}
		for _, f := range s.falling {
			change := f.Changes[f.FallSource()]
			for k, lost := range f.leaving.Mean {
				if change[k] -= lost; k > 0 {
					change[k-1] += lost * a.Mass[k] / a.Mass[k-1]
				}
				if f.Phase != core.NotWater {
					a.Means.Fallen[k] += lost * a.Mass[k]
				}
			}
		}
	}
}

// RainRate fills dst with the liquid that is falling on a band of the surface, kg m-2 s-1.
func (x *Columns) RainRate(dst []float32, t *grid.Thread, b grid.Band) {
	const instant = 1e-3 // s, in which too little leaves for the scheme's step to matter
	c := &x.threads[t.ID].Cells
	clear(dst)
	for _, s := range x.sweeps {
		if s.Fall == nil {
			continue
		}
		c.Begin(s.Sweep, len(dst))
		x.show(c, b.Span, 0, s.Scalars)
		s.Fall(c, instant)
		for _, f := range s.falling {
			if f.Phase == core.Liquid {
				grid.Accumulate(dst, c.Of(f.Carried).Leaving, float32(x.air.Mass[0]/instant))
			}
		}
	}
}
