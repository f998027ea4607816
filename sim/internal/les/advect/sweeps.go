package advect

import "tradewind/sim/internal/les/grid"

// level returns the thread's place for level k.
func (t *thread) level(k int) *Level { return &t.levels[k%(2*t.reach())] }

// expectNext names what the level after k will read and write, in the order of its need.
func (t *thread) expectNext(k int) {
	rows, ahead, wind := t.air.Overlap().Span, k+1+t.reach(), t.Flow.unread()
	t.Expect(rows, ahead, t.Reads...)
	if t.UpFirst {
		ahead = k + 1
	}
	t.Expect(rows, ahead, wind.U, wind.V)
	t.Expect(rows, k+2, wind.W)
	t.Expect(t.air.Inner(), k+1, t.Writes...)
}

// begin readies a thread for a run of levels from k up.
func (t *thread) begin(k int) {
	lowest := max(0, k-t.reach())
	for next := lowest; next < min(k+t.reach(), t.air.Nz); next++ {
		t.prepare(next, next == lowest)
	}
	for i := range t.Batches {
		t.findEntering(&t.Batches[i], k-1)
	}
}

// verticalRows returns the rows of the vertical sweep.
func (t *thread) verticalRows() grid.Band {
	if t.UpFirst {
		return t.air.Overlap()
	}
	return t.air.Slab()
}

// findEntering sweeps level k only for the values on its upper face.
func (t *thread) findEntering(b *Batch, k int) { t.sweepZ(b, b.count(k+1), k, &t.between) }

// prepare does to level k all that comes before the vertical sweep.
func (t *thread) prepare(k int, fresh bool) {
	l, rows := t.level(k), t.air.Overlap()
	l.Planes, l.Mixed = l.Own, 0
	t.Before(t.Thread, l, k, fresh)
	t.Watch.Charge(t.Parts[0])
	for i := range t.Batches {
		b := &t.Batches[i]
		if t.UpFirst || !b.moves(k) {
			continue
		}
		q, own := l.Planes.from(b.First), l.Own.from(b.First)
		for n := range b.count(k) {
			if &q[n][0] == &own[n][0] {
				rows.WrapSides(q[n])
			}
			l.Planes[b.First+n] = own[n]
		}
		t.sweepX(b, k, &t.between, q, rows.Span)
		t.sweepY(b, k, own, &t.between)
	}
	t.Watch.Charge(t.Parts[1])
}

// carry does the vertical sweep of a batch at level k, and those that come after it.
func (t *thread) carry(b *Batch, k int) {
	fields, inner := b.Fields[:b.count(k)], t.air.Inner()
	var result Planes
	for n := range fields {
		result[n] = fields[n].At(k)
	}
	if t.UpFirst {
		// The lowest level that this sweep reads is needed no more, and takes its result.
		spent := t.level(k + t.reach() + 1).Own.from(b.First)
		t.sweepZ(b, len(fields), k, spent)
		t.sweepY(b, k, &t.between, spent)
		for n := range fields {
			inner.WrapSides(t.between[n])
		}
		t.sweepX(b, k, &result, &t.between, inner)
	} else {
		t.sweepZ(b, len(fields), k, &result)
	}
	for n, f := range fields {
		if f.Sums == nil {
			continue
		}
		i := b.First + n
		f.Resolved.Keep(k, t.verticalRows(), t.stacks[i].sums.flux)
		f.Subsided.Keep(k, t.verticalRows(), t.stacks[i].sums.subsided)
		if l := t.level(k); i < l.Mixed {
			f.Subgrid.Keep(k, t.air.Overlap(), l.Subgrid[i])
		}
	}
}
