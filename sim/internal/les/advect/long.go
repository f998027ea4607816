package advect

import (
	"math/bits"

	"tradewind/internal/kernel/simd"
)

// In a long step, the air in the strongest draughts crosses more than a level. What then goes through a face is
// whole cells and part of one more (Leonard et al. 1996). Such faces are at most a few in a hundred, so the
// vector sweep runs as ever, and plain Go replaces what it found for them.

const (
	// LongestReach is the most levels that air may cross in a step.
	LongestReach = mostReach - 1
	// shortFace is the share of the upwind cell's air up to which the vector sweep's value holds.
	shortFace = 0.9
)

// longFace is the upper face of a cell, with each field's value there less the cell's.
type longFace struct {
	i, row int
	all    float32 // the air that the wind and subsidence take through it, kg m-2
	toFace [Most]float32
}

// findLongFaces lists those of level k. It comes before the sweep, whose result may overwrite the stacks' lowest level.
func (t *thread) findLongFaces(b *Batch, count, k int) {
	if t.long = t.long[:0]; t.fast == nil {
		return
	}
	lowest, highest := k+1, k+1
	if b.OnFaces {
		lowest--
	}
	if !t.UpFirst { // earlier sweeps have drained a cell that fast air is to fill
		lowest, highest = lowest-1, highest+1
	}
	rows, words := t.verticalRows(), t.fast.words
	near := t.near[:(rows.End-rows.First)*words]
	if !t.fast.near(near, b, rows, max(lowest, 0), min(highest, t.air.Nz)) {
		return
	}
	reached, l := t.cellsAbout(b, k), &t.layer
	var from departure
	for n, columns := range near {
		for ; columns != 0; columns &= columns - 1 {
			i := rows.Start(n/words) + n%words*word + bits.TrailingZeros64(columns)
			all := l.above.a[i]
			if !b.Limited {
				all += l.above.b[i+l.above.toB]
			}
			all = all*l.above.scale + l.subsiding
			reached.findDeparture(&from, all, i)
			if from.whole == 0 && from.share <= shortFace && simd.Abs(all)*l.perAir <= shortFace {
				continue
			}
			t.long = append(t.long, longFace{i: i, row: n / words, all: all})
			for field := range count {
				t.long[len(t.long)-1].toFace[field] = from.faceValue(&t.stacks[b.First+field], i, all, b.Limited)
			}
		}
	}
}

// cells describes those of a stack, as the vertical sweep finds them.
type cells struct {
	mass  [2 * mostReach]float32 // kg m-2; 0 beyond the surface and the lid
	flows [2*mostReach + 1]lift  // through the lower face of each; unset if the sweep is the first, and finds them full
	swept bool
}

func (t *thread) cellsAbout(b *Batch, k int) *cells {
	c := &t.cells
	c.swept = !t.UpFirst
	for n := range c.flows {
		at := k - swept + n
		if c.swept {
			c.flows[n] = t.Flow.lift(b, min(max(at, 0), t.air.Nz), t.Dt)
		}
		if n == len(c.mass) {
			break
		}
		if c.mass[n] = 0; at >= 0 && at < t.air.Nz && b.moves(at) {
			c.mass[n] = float32(t.mass(b, at))
		}
	}
	return c
}

// air returns what the n-th cell of column i holds, which the sweep must bring to its mass.
func (c *cells) air(n, i int) float32 {
	if c.swept && c.mass[n] > 0 {
		return c.mass[n] + c.flows[n+1].at(i) - c.flows[n].at(i)
	}
	return c.mass[n]
}

// departure is where the air that crosses a face comes from: so many whole cells, and a share of the next.
type departure struct {
	whole int
	air   [mostReach]float32 // that each gives
	share float32
}

func (c *cells) findDeparture(d *departure, flow float32, i int) {
	n, onward, left := swept, -1, simd.Abs(flow)
	if flow < 0 {
		n, onward = swept+1, 1
	}
	for d.whole, d.share = 0, 0; ; d.whole, n = d.whole+1, n+onward {
		held := c.air(n, i)
		if d.air[d.whole] = left; c.mass[n] == 0 || d.whole == LongestReach {
			return // the last cell in reach counts as uniform
		}
		if left <= held {
			d.share = left / held
			return
		}
		d.air[d.whole], left = held, left-held
	}
}

// faceValue returns the mean of a field over that air, less its value in the cell under the face.
func (d *departure) faceValue(s *stack, i int, flow float32, limited bool) float32 {
	// rise gives that into the n-th cell upwind, in the direction of the flow.
	rise := func(n int) float32 {
		if flow < 0 {
			return -s.step(swept+1+n, i, true)
		}
		return s.step(swept-1-n, i, true)
	}
	var value, content float32
	if flow < 0 {
		value = s.step(swept, i, true)
	}
	for n := range d.whole {
		content += d.air[n] * value
		value -= rise(n)
	}
	if d.share > 0 {
		behind, ahead := rise(d.whole), rise(d.whole-1)
		value += toPart(d.share, behind, ahead, limited)
	}
	return (content + d.air[d.whole]*value) / simd.Abs(flow)
}

// toPart returns the mean of the share of a cell that leaves it, less the cell's own value. It is the parabola of
// smoothLosses, with the limiter of limitedLosses, without the fused arithmetic that is slow in plain Go.
func toPart(share, behind, ahead float32, limited bool) float32 {
	half := (1 - share) / 2
	step := half * (ahead + (1+share)*(1.0/3)*(behind-ahead))
	if limited {
		return limitBlend(step, half*behind/share, ahead)
	}
	return step
}

// mendLongFaces gives the long faces their values, after the sweep.
func (t *thread) mendLongFaces(b *Batch, count int) {
	l := &t.layer
	for _, f := range t.long {
		perMass := l.perMass
		if t.UpFirst {
			perMass /= l.air[f.i]
		}
		for n := range count {
			s := &t.stacks[b.First+n]
			more := f.all*(f.toFace[n]-s.step(swept, f.i, true)) - s.entering[f.i]
			s.dst[f.i] -= perMass * more
			s.entering[f.i] += more
			subsiding := more * l.subsiding / f.all
			s.sums.flux[f.row] += more - subsiding
			s.sums.subsided[f.row] += subsiding
			s.sums.entering[f.row] += subsiding
		}
	}
}
