package simd

// Transpose sets dst[c*dstStride+r] = src[r*srcStride+c] for r < rows and
// c < cols. The two must not overlap.
func Transpose(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	for r := range rows {
		for c, x := range src[r*srcStride:][:cols] {
			dst[c*dstStride+r] = x
		}
	}
}
