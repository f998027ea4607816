package advect

import (
	"math"
	"slices"

	"tradewind/internal/kernel/simd"
	"tradewind/sim/internal/les/grid"
)

// word is the number of columns that one set of marks covers.
const word = 64

// marks has a bit for each column in which the air is fast, and for each that has such air to its west.
type marks struct{ here, west uint64 }

// fastAir marks where the vertical wind may make a face long.
type fastAir struct {
	rows   grid.Band
	words  int       // in a row
	levels []bool    // some row has such air
	marks  [][]marks // by face, then by row and word; stale where the level has none
}

func newFastAir(air *grid.Air) *fastAir {
	f := &fastAir{rows: air.Band(air.Overlap().First-1, air.Overlap().End), words: (air.Nx + word - 1) / word, levels: make([]bool, air.Nz+1)}
	for range f.levels {
		f.marks = append(f.marks, make([]marks, (f.rows.End-f.rows.First)*f.words))
	}
	return f
}

// FindFastAir must come before the passes that a flow carries for dt seconds. It does nothing unless the steps are long.
// On each face, now and earlier bound the speed of the present w and of the one before it.
func (a *Advector) FindFastAir(flow Flow, dt float64, now, earlier []float64) {
	f := a.fast
	if f == nil {
		return
	}
	a.ByLevel(func(t *grid.Thread, k int) {
		const roundOff = 1 + 1e-6
		w := flow.upward(k)
		limit := float32(shortFace*min(a.Mass[max(k-1, 0)], a.Mass[k])/(a.RhoH[k]*dt) - math.Abs(a.Means.Subsidence[k]))
		if f.levels[k] = false; roundOff*(float64(w.wa)*now[k]-float64(w.wb)*earlier[k]) <= float64(limit) {
			return
		}
		peaks := t.Planes[0][:f.rows.End-f.rows.First]
		vec.rowPeaks(peaks, w, f.rows.Span)
		clear(f.marks[k])
		for j, peak := range peaks {
			if peak > limit {
				f.levels[k] = true
				mark(f.marks[k][j*f.words:][:f.words], &w, f.rows.Start(j), a.Nx, limit)
			}
		}
	})
}

//tradewind:vectorize
func rowPeaks(peaks []float32, w blend, rows grid.Span) {
	for j := range peaks {
		var peak float32
		for i := rows.Start(j); i < rows.Start(j)+rows.Nx; i++ {
			peak = simd.Max(peak, simd.Abs(w.at(i)))
		}
		peaks[j] = peak
	}
}

// mark fills the marks of the row of nx cells that begins at start.
func mark(row []marks, w *blend, start, nx int, limit float32) {
	bound := math.Float32bits(max(limit, 0))
	// fast is 1 or 0. Numbers of one sign are in the order of their bits, so it needs no branch.
	fast := func(w float32) uint64 { return uint64((bound - math.Float32bits(w)&math.MaxInt32) >> 31) }
	carry := fast(w.at(start - 1))
	for n := range row {
		first, count := start+n*word, min(word, nx-n*word)
		a, b, wa, wb := w.a[first:][:count], w.b[first:][:count], w.wa, w.wb
		var here uint64
		for i := count - 1; i >= 0; i-- {
			here = here<<1 | fast(float32(wa*a[i])+float32(wb*b[i]))
		}
		row[n], carry = marks{here, (here<<1 | carry) & (math.MaxUint64 >> (word - count))}, here>>(word-1)
	}
}

// near fills columns, by row and word from the band's first row, with those in which a batch's
// faces lie next to fast air on the faces from lowest to highest. It reports whether there may be any.
func (f *fastAir) near(columns []uint64, b *Batch, rows grid.Band, lowest, highest int) bool {
	if !slices.Contains(f.levels[lowest:highest+1], true) {
		return false
	}
	clear(columns)
	first := (rows.First - f.rows.First) * f.words
	for k := lowest; k <= highest; k++ {
		if !f.levels[k] {
			continue
		}
		for n, m := range f.marks[k][first:][:len(columns)] {
			switch columns[n] |= m.here; {
			case b.Shift == 1:
				columns[n] |= m.west
			case b.Shift > 1:
				columns[n] |= f.marks[k][first+n-f.words].here
			}
		}
	}
	return true
}
