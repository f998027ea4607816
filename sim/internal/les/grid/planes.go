package grid

import "tradewind/internal/kernel/simd"

// Small kernels that several processes use.

// Gradient describes the vertical derivative of a variable on one face.
type Gradient struct {
	Below, Above []float32
	Rise, PerDz  float32
}

// Gradient returns weight times the variable's rise across face k.
func (v *Variable) Gradient(k int, weight float64) Gradient {
	return Gradient{v.At(k - 1), v.At(k), v.Rise(k), float32(weight)}
}

// Slope returns the derivative in cell i.
func (g *Gradient) Slope(i int) float32 {
	return simd.MulAdd(g.Above[i]-g.Below[i], g.PerDz, g.Rise*g.PerDz)
}

// Blend sets dst = wa a + wb b + constant.
func Blend(dst, a, b []float32, wa, wb, constant float32) { vec.blend(dst, a, b, wa, wb, constant) }

//tradewind:vectorize
func blend(dst, a, b []float32, wa, wb, constant float32) {
	for i := range dst {
		dst[i] = simd.MulAdd(wa, a[i], simd.MulAdd(wb, b[i], constant))
	}
}

// Rescale sets dst = weight x + constant.
func Rescale(dst, x []float32, weight, constant float32) { vec.rescale(dst, x, weight, constant) }

//tradewind:vectorize
func rescale(dst, x []float32, weight, constant float32) {
	for i := range dst {
		dst[i] = weight*x[i] + constant
	}
}

// Accumulate adds weight x to dst.
func Accumulate(dst, x []float32, weight float32) { vec.accumulate(dst, x, weight) }

//tradewind:vectorize
func accumulate(dst, x []float32, weight float32) {
	for i := range dst {
		dst[i] = simd.MulAdd(weight, x[i], dst[i])
	}
}
