package les

import "tradewind/internal/kernel/simd"

// Small kernels that several processes use.

// fma returns a*b + c.
func fma(a, b, c float32) float32 { return simd.MulAdd(a, b, c) }

func square(x float32) float32 { return x * x }

// gradient describes the vertical derivative of a variable on one face.
type gradient struct {
	below, above []float32
	rise, perDz  float32
}

func (g *gradient) slope(i int) float32 { return fma(g.above[i]-g.below[i], g.perDz, g.rise*g.perDz) }

// blend sets dst = wa a + wb b + constant.
//
//tradewind:vectorize
func blend(dst, a, b []float32, wa, wb, constant float32) {
	for i := range dst {
		dst[i] = fma(wa, a[i], fma(wb, b[i], constant))
	}
}

// rescale sets dst = weight x + constant.
//
//tradewind:vectorize
func rescale(dst, x []float32, weight, constant float32) {
	for i := range dst {
		dst[i] = weight*x[i] + constant
	}
}

// accumulate adds weight x to dst.
//
//tradewind:vectorize
func accumulate(dst, x []float32, weight float32) {
	for i := range dst {
		dst[i] = fma(weight, x[i], dst[i])
	}
}
