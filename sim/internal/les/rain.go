package les

import (
	"tradewind/internal/kernel/simd"
	"tradewind/microphysics"
	"tradewind/sim/budget"
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// rain is the falling water's part of the model.
type rain struct {
	scheme  core.Microphysics // nil if only droplets settle
	scalars []*scalar
	threads []rainThread
	levels  []rainLevel

	gain     *grid.Tally   // what falling water added to qt
	falling  []*grid.Tally // what left each level through its lower face, by scalar
	settling *grid.Tally   // the same of cloud droplets
}

// rainThread holds a thread's planes, and the cells of its band in them.
type rainThread struct{ planes, cells core.RainCells }

// rainLevel is what the bands share.
type rainLevel struct {
	microphysics.Level
	saturation grid.Saturation
}

// newRain declares the scheme's scalars, and sets Air.Qr.
func (m *Model) newRain() *rain {
	m.Qr = &grid.Scalar{Variable: grid.Variable{Field: m.Zero}}
	if c := &m.c.Microphysics; !c.Rain && !c.Settling {
		return nil
	}
	r := &rain{scheme: core.NewMicrophysics(m.c), levels: make([]rainLevel, m.Nz), gain: m.NewTally(m.Nz), settling: m.NewTally(m.Nz)}
	var declared []core.Scalar
	if r.scheme != nil {
		declared = r.scheme.Scalars()
		r.scalars = m.declare(declared)
		m.Qr = r.scalars[0].Scalar
	}
	for range declared {
		r.falling = append(r.falling, m.NewTally(m.Nz))
	}
	for range m.Threads {
		r.threads = append(r.threads, rainThread{core.NewRainCells(declared, m.NewPlane), core.NewRainCells(declared, func() []float32 { return nil })})
	}
	return r
}

// precipitate forms, evaporates and drops rain, and lets cloud droplets settle, from the top down.
func (m *Model) precipitate(dt float64) {
	r := m.rain
	if r == nil {
		return
	}
	_, end := grid.Occupied(m.Cloud)
	for _, s := range r.scalars {
		end = max(end, s.End)
	}
	if end == 0 {
		return
	}
	uses := []grid.Field{m.Thl.Field, m.Qt.Field}
	for _, s := range r.scalars {
		s.End, uses = end, append(uses, s.Field)
	}
	m.Pool.Run(end, func(_, k int) {
		r.levels[k].Level = microphysics.Level{Density: m.Rho[k], Pressure: m.Pressure[k], Temperature: m.Thl.Ref[k] * m.Exner[k]}
		if r.scheme != nil {
			r.levels[k].saturation = m.Saturation(k)
		}
	})
	m.ByBand(func(t *grid.Thread, b grid.Band) {
		cells := b.WithSides() // each cell is on its own, so the side halos stay copies
		gain, droplets := cells.Of(t.Planes[0]), cells.Of(t.Planes[1])
		clear(droplets)
		r.threads[t.ID].cut(cells, t.Planes[2])
		for k := end - 1; k >= 0; k-- {
			t.Reset()
			t.Expect(b.Span, k-1, uses...)
			fromAbove := float32(m.Mass[min(k+1, m.Nz-1)] / m.Mass[k])
			if r.scheme != nil {
				m.rainThrough(t, b, k, fromAbove, dt)
			} else {
				clear(gain)
			}
			if ql := cells.Of(m.CloudAt(k)); m.c.Microphysics.Settling {
				grid.Accumulate(gain, droplets, fromAbove)
				microphysics.Scheme{Droplets: m.c.Microphysics.Droplets}.Settle(droplets, ql, r.levels[k].Level, m.Dz[k], dt)
				grid.Accumulate(gain, droplets, -1)
				r.settling.Add(k, b, t.Planes[1])
			}
			on(t).addLiquid(cells.Of(m.Thl.At(k)), cells.Of(m.Qt.At(k)), gain, float32(m.Latent(k)))
			r.gain.Add(k, b, t.Planes[0])
			for _, f := range uses {
				m.WrapRows(b, 1, f.At(k))
			}
		}
	})
}

// cut points the thread's cells at a span of its planes, with nothing falling yet.
func (t *rainThread) cut(cells grid.Span, deficit []float32) {
	t.cells.Deficit = cells.Of(deficit)
	for n, changes := range t.planes.Changes {
		t.cells.Leaving[n] = cells.Of(t.planes.Leaving[n])
		clear(t.cells.Leaving[n])
		for i, plane := range changes {
			t.cells.Changes[n][i] = cells.Of(plane)
		}
	}
}

// rainThrough takes a band's rain through level k, and leaves what qt gains in the thread's first plane.
func (m *Model) rainThrough(t *grid.Thread, b grid.Band, k int, fromAbove float32, dt float64) {
	r, cells := m.rain, b.WithSides()
	planes, c, level := &r.threads[t.ID].planes, &r.threads[t.ID].cells, &r.levels[k]
	c.Ql, c.Droplets = cells.Of(m.CloudAt(k)), m.c.Microphysics.Droplets
	on(t).findDeficit(c.Deficit, cells.Of(m.Thl.At(k)), cells.Of(m.Qt.At(k)), c.Ql, level.saturation)
	for n, s := range r.scalars {
		c.Rain[n] = cells.Of(s.At(k))
		on(t).receive(c.Rain[n], c.Leaving[n], fromAbove)
	}
	fall := func() {
		r.scheme.Fall(c, level.Level, m.Dz[k], dt)
		for n, leaving := range c.Leaving {
			grid.Accumulate(c.Rain[n], leaving, -1)
			r.falling[n].Add(k, b, planes.Leaving[n])
		}
	}
	if r.scheme.FallsFirst() {
		fall()
	}
	r.scheme.Convert(c, level.Level, dt)
	for n := len(r.scalars) - 1; n >= 0; n-- { // the water's last, for what qt gains
		net := c.Changes[n][0]
		for i, change := range c.Changes[n] {
			r.scalars[n].sources[i].Add(k, b, planes.Changes[n][i])
			if i > 0 {
				grid.Accumulate(net, change, 1)
			}
		}
		on(t).takeRain(c.Rain[n], cells.Of(t.Planes[0]), net)
	}
	if !r.scheme.FallsFirst() {
		fall()
	}
}

// countDrops gives rain that has come without a number of drops the one-moment scheme's.
func (m *Model) countDrops(nr grid.Field) {
	for k := range m.Nz {
		microphysics.Scheme{}.Drops(nr.At(k), m.Qr.At(k), microphysics.Level{Density: m.Rho[k]})
	}
}

func (r *rain) tallies() []*grid.Tally {
	if r == nil {
		return nil
	}
	return append([]*grid.Tally{r.gain, r.settling}, r.falling...)
}

// bookRain enters the averaged tallies in the books.
func (m *Model) bookRain() {
	r := m.rain
	if r == nil {
		return
	}
	for k, gain := range r.gain.Mean {
		m.ledger.Change[budget.Qt][budget.Precipitation][k] = gain
		m.ledger.Change[budget.Thl][budget.Precipitation][k] = -gain * m.Latent(k)
		m.Means.Fallen[k] = r.settling.Mean[k] * m.Mass[k]
		if r.scheme != nil {
			m.Means.Fallen[k] += r.falling[0].Mean[k] * m.Mass[k]
		}
	}
	for n, s := range r.scalars {
		change, leaving := s.book.Changes[len(s.Sources)-1], r.falling[n].Mean
		for k, lost := range leaving {
			change[k] -= lost
			if k > 0 {
				change[k-1] += lost * m.Mass[k] / m.Mass[k-1]
			}
		}
	}
}

// findDeficit finds the vapour that clear air lacks.
//
//tradewind:vectorize
//tradewind:prefetch 1
func findDeficit(deficit, thl, qt, ql []float32, s grid.Saturation) {
	for i := range deficit {
		lack := simd.Max(-s.Excess(s.Temperature(thl[i]), qt[i]), 0)
		if ql[i] > 0 {
			lack = 0
		}
		deficit[i] = lack
	}
}

// receive adds what has left the level above.
//
//tradewind:vectorize
//tradewind:prefetch 1
func receive(rain, leaving []float32, fromAbove float32) {
	for i := range rain {
		rain[i] += fromAbove * leaving[i]
	}
}

// takeRain adds what has formed to the rain, and leaves its opposite in gain.
// Where round-off in advection has left the rain below zero, it makes that up.
//
//tradewind:vectorize
//tradewind:prefetch 1
func takeRain(rain, gain, formed []float32) {
	for i := range rain {
		taken := simd.Max(formed[i], -rain[i])
		rain[i], gain[i] = rain[i]+taken, -taken
	}
}

// addLiquid adds liquid water to the air, which leaves θ as it is until the water evaporates.
//
//tradewind:vectorize
//tradewind:prefetch 1
func addLiquid(thl, qt, gain []float32, latent float32) {
	for i := range gain {
		qt[i] += gain[i]
		thl[i] -= latent * gain[i]
	}
}
