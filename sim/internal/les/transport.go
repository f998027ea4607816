package les

import (
	"slices"

	"tradewind/internal/workers"
	"tradewind/sim/config"
	"tradewind/sim/internal/les/advect"
	"tradewind/sim/internal/les/grid"
	"tradewind/sim/internal/les/subgrid"
)

// batch is the scalars that one pass mixes and advects. Those that are mixed come first.
type batch struct {
	scalars []*scalar
	mixed   int
	spares  []*grid.Field // that they take turns with
	balance *workers.Balance
}

// newBatches shares the scalars evenly among as few batches as the kernels allow. The
// one with θl comes last, since condensation follows it and needs the weight of what falls.
func (m *Model) newBatches() (batches []*batch) {
	var mixed, sparse []*scalar
	for _, s := range m.scalars {
		if s.Sparse {
			sparse = append(sparse, s)
		} else if s.Scalar != m.Qt || m.Thermodynamics.Moist() {
			mixed = append(mixed, s)
		}
	}
	all, shared := slices.Concat(mixed, sparse), []*grid.Field{&m.spare.U, &m.spare.V}
	count := (len(all) + advect.Most - 1) / advect.Most
	for i := 0; i < count; i++ {
		if first, n := grid.Share(len(all), count, i); min(n, len(mixed)-first) > subgrid.Most {
			count, i = count+1, -1 // try again with more
		}
	}
	for i := count - 1; i >= 0; i-- {
		first, n := grid.Share(len(all), count, i)
		b := &batch{scalars: all[first : first+n], balance: workers.NewBalance(m.Nz, 3)}
		for _, s := range b.scalars {
			if s.Sparse {
				b.spares = append(b.spares, &s.spare)
				continue
			}
			if b.mixed == len(shared) {
				another := m.NewField(m.Nz)
				shared = append(shared, &another)
			}
			b.spares = append(b.spares, shared[b.mixed])
			b.mixed++
		}
		batches = append(batches, b)
	}
	return batches
}

// moveScalars mixes the scalars, lets the wind carry them, and condenses the cloud in its new place.
func (m *Model) moveScalars(dt float64) {
	sparseEnd, spread := 0, 1 // levels a step
	if m.c.Time.LongSteps {
		spread = advect.LongestReach + 1
	}
	for _, s := range m.scalars {
		if s.Sparse && s.End > 0 {
			sparseEnd = max(sparseEnd, min(s.End+spread, m.Nz))
		}
	}
	halos := m.eddies.Fields()
	for _, s := range m.scalars {
		if s.Sparse {
			s.End = sparseEnd
		}
		if s.Lifetime > 0 {
			s.decay(m.Grid, dt)
		}
		halos = append(halos, s.Below(s.End))
	}
	m.Exchange(m.Halo, halos...)
	if m.c.Dynamics.Advection == config.FifthOrder { // for its limiter
		m.Ranges(m.Scalars, func(n, k int, least, most float32) { m.scalars[n].ranges[k] = advect.Range{Least: least, Most: most} })
	}
	m.advector.FindFastAir(m.advector.ScalarFlow(), dt, m.gusts.largest[2], m.gusts.earlier)
	for i, b := range m.batches {
		m.moveBatch(b, dt, i == len(m.batches)-1)
	}
}

func (m *Model) moveBatch(b *batch, dt float64, last bool) {
	laminar := m.eddies.LaminarFrom()
	p := advect.Pass{
		Batches: []advect.Batch{{Limited: true, Subsidence: m.Means.Subsidence}},
		Flow:    m.advector.ScalarFlow(), Dt: dt, Balance: b.balance, UpFirst: m.upFirst(),
		Parts: [...]grid.Part{grid.MixingPart, grid.ScalarAdvectionPart, grid.CondensationPart},
	}
	var from [advect.Most]grid.Field
	var stale [advect.Most]int // a sparse scalar's new field may hold old values below this level
	moving := b.scalars
	for n, s := range b.scalars {
		if s.End == 0 {
			moving = moving[:n]
			break
		}
		from[n] = s.Field
		s.Field, *b.spares[n] = *b.spares[n], s.Field
		if s.Sparse {
			stale[n], s.dirty, s.used = s.dirty, max(s.used, s.End), s.End
			p.Reads = append(p.Reads, from[n].Below(s.End))
		} else {
			p.Reads = append(p.Reads, from[n].Above(), s.Source)
		}
		p.Batches[0].Fields = append(p.Batches[0].Fields, advect.Field{Variable: &s.Variable, Sums: s.sums, End: s.End, Positive: s.Positive, Ranges: s.ranges})
		p.Writes = append(p.Writes, s.Below(s.End))
	}
	if len(moving) == 0 {
		return
	}
	if b.mixed > 0 {
		for _, f := range m.eddies.Fields() {
			p.Reads = append(p.Reads, f.Above())
		}
	}
	if last {
		p.Writes = append(p.Writes, m.Thv.Field)
	}
	p.Before = func(t *grid.Thread, l *advect.Level, k int, _ bool) {
		if k < laminar && b.mixed > 0 {
			var mixed [subgrid.Most]subgrid.Mixed
			for n, s := range moving[:b.mixed] {
				mixed[n] = subgrid.Mixed{Scalar: s.Scalar, From: from[n], Dst: l.Own[n], Fluxes: l.Subgrid[n]}
			}
			m.eddies.Mix(t, mixed[:b.mixed], k, dt)
			l.Mixed = b.mixed
		}
		for n := l.Mixed; n < len(moving); n++ {
			l.Planes[n] = moving[n].unmixed(m.Grid, from[n], l.Own[n], k, dt)
		}
	}
	p.After = func(t *grid.Thread, k int) {
		for n, s := range moving {
			switch {
			case s.InLedger:
			case k < s.End:
				m.Survey(s.Scalar, k)
			case k < stale[n]:
				clear(s.At(k))
			}
		}
		if last {
			m.Condense(t, k)
		}
	}
	m.advector.Run(&p)
}

// unmixed returns level k of a scalar that does not mix there: as it is, or in own with its source added.
func (s *scalar) unmixed(g *grid.Grid, from grid.Field, own []float32, k int, dt float64) []float32 {
	switch rows := g.Overlap(); {
	case k >= s.End:
		return g.Zero.Values
	case s.Source.Stored():
		grid.Blend(rows.Of(own), rows.Of(from.At(k)), rows.Of(s.Source.At(k)), 1, float32(dt), 0)
		return own
	}
	return from.At(k)
}

// upFirst reverses the order of advection's sweeps at every step.
func (m *Model) upFirst() bool { return m.Steps%2 == 1 }
