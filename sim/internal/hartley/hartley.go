// Package hartley computes the discrete Hartley transform of many lines at once,
//
//	H[k] = Σ x[j] (cos(2πjk/n) + sin(2πjk/n)),
//
// which is real, is its own inverse, and turns a periodic second difference into
// a product. Two sets of lines go through one complex Stockham FFT as its real
// and imaginary parts. The vector lanes run across the lines.
package hartley

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"fmt"
	"math"
	"math/bits"

	"tradewind/internal/kernel/simd"
)

// Gain is the factor by which Transform's result exceeds H.
const Gain = 2

// Pair holds two sets of lines. Point j of line l is at j*lines + l.
type Pair struct{ A, B []float32 }

// Plan transforms lines of one length. Any number of threads may share it.
type Plan struct {
	n      int
	stages []stage
}

// stage is one pass of butterflies. Output j of butterfly p is turned by the
// twiddle factor at p*radix + j.
type stage struct {
	radix, count int
	twiddle      Pair
}

// NewPlan returns the plan for lines of n points, where n has no factors but 2, 3 and 5.
func NewPlan(n int) (*Plan, error) {
	p := &Plan{n: n}
	left := n
	for _, radix := range []int{5, 3, 2, 4} {
		// One factor 2 goes alone, if the others make whole fours.
		for ; left > 1 && left%radix == 0 && (radix != 2 || bits.TrailingZeros(uint(left))%2 == 1); left /= radix {
			s := stage{radix, left / radix, Pair{make([]float32, left), make([]float32, left)}}
			for i := range left {
				sin, cos := math.Sincos(-2 * math.Pi * float64((i/radix)*(i%radix)) / float64(left))
				s.twiddle.A[i], s.twiddle.B[i] = float32(cos), float32(sin)
			}
			p.stages = append(p.stages, s)
		}
	}
	if left != 1 {
		return nil, fmt.Errorf("%d is not a product of 2, 3 and 5", n)
	}
	return p, nil
}

// Transform puts Gain times the transform of x's lines in out. It overwrites x and work,
// and prefetches from ahead unless that is nil.
func (p *Plan) Transform(out, x, work Pair, lines int, ahead *simd.Lookahead) {
	run := lines
	for _, s := range p.stages {
		if s.radix == 4 && s.count == 1 {
			vec.finishFirst(out, x, run, lines)
			vectorized{ahead}.finish4(out, x, p.n/4, (p.n/4-1)/2, lines)
			if p.n%8 == 0 {
				vec.finishMiddle(out, x, run/2, lines)
			}
			return
		}
		switch s.radix {
		case 2:
			vec.radix2(work, x, s.twiddle, s.count, run)
		case 3:
			vec.radix3(work, x, s.twiddle, s.count, run)
		case 4:
			vectorized{ahead}.radix4(work, x, s.twiddle, s.count, run)
		default:
			vec.radix5(work, x, s.twiddle, s.count, run)
		}
		x, work = work, x
		run *= s.radix
	}
	vec.double(out, x, 0, lines)
	vec.separate(out, x, p.n, (p.n-1)/2, lines)
	if p.n%2 == 0 {
		vec.double(out, x, p.n/2*lines, lines)
	}
}
