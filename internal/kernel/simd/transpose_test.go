package simd

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestTransposeMovesEachElementAndNothingElse(t *testing.T) {
	defer Use(Current())
	sizes := []int{0, 1, 7, 8, 9, 15, 16, 17, 24, 33, 64}
	for _, level := range Supported() {
		Use(level)
		for _, rows := range sizes {
			for _, cols := range sizes {
				srcStride, dstStride := cols+3, rows+5
				src := make([]float32, rows*srcStride)
				for i := range src {
					src[i] = float32(i + 1)
				}
				got, want := make([]float32, (cols+1)*dstStride), make([]float32, (cols+1)*dstStride)
				for r := range rows {
					for c := range cols {
						want[1+c*dstStride+r] = src[r*srcStride+c]
					}
				}
				if Transpose(got[1:], dstStride, src, srcStride, rows, cols); !slices.Equal(got, want) {
					t.Errorf("%s: wrong for %d x %d", level, rows, cols)
				}
			}
		}
	}
}

func TestTransposeChecksBoundsBeforeItWrites(t *testing.T) {
	for name, c := range map[string]struct{ dstLen, dstStride, srcLen, srcStride int }{
		"short destination": {17*17 - 1, 17, 17 * 17, 17},
		"short source":      {17 * 17, 17, 17*17 - 1, 17},
		"negative stride":   {17 * 17, -17, 17 * 17, 17},
		"stride that wraps": {17 * 17, 17, 17 * 17, math.MaxInt/8 + 1},
	} {
		t.Run(name, func(t *testing.T) {
			dst := make([]float32, c.dstLen)
			defer func() {
				if recover() == nil || slices.Max(dst) != 0 {
					t.Error("no panic, or one that came too late")
				}
			}()
			Transpose(dst, c.dstStride, slices.Repeat([]float32{1}, c.srcLen), c.srcStride, 17, 17)
		})
	}
}

func BenchmarkTranspose(b *testing.B) {
	defer Use(Current())
	const n, stride = 64, 70
	src, dst := make([]float32, n*stride), make([]float32, n*n)
	for _, level := range Supported() {
		b.Run(fmt.Sprint(level), func(b *testing.B) {
			Use(level)
			for b.Loop() {
				Transpose(dst, n, src, stride, n, n)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n*n), "ns/element")
		})
	}
}
