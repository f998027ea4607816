package simd

import "math/bits"

//go:generate go run ./gen -out transpose_amd64.s

// Transpose sets dst[c*dstStride+r] = src[r*srcStride+c] for r < rows and
// c < cols. The two must not overlap, and the strides must not be negative.
func Transpose(dst []float32, dstStride int, src []float32, srcStride, rows, cols int) {
	if rows <= 0 || cols <= 0 {
		return
	}
	if !holds(src, srcStride, rows, cols) || !holds(dst, dstStride, cols, rows) {
		panic("simd: Transpose reaches outside a slice")
	}
	switch level := Current(); {
	case level >= AVX512 && min(rows, cols) >= 16:
		transposeBlocks(dst, dstStride, src, srcStride, rows, cols, 16)
	case level >= AVX2 && min(rows, cols) >= 8:
		transposeBlocks(dst, dstStride, src, srcStride, rows, cols, 8)
	default:
		for r := range rows {
			for c, x := range src[r*srcStride:][:cols] {
				dst[c*dstStride+r] = x
			}
		}
	}
}

// holds reports whether x has room for a matrix.
func holds(x []float32, stride, rows, cols int) bool {
	high, last := bits.Mul(uint(rows-1), uint(stride))
	return stride >= 0 && high == 0 && Within(int(last), cols, len(x))
}

// transposeBlocks moves the last block of a row or column back to fit, so some elements are written twice.
func transposeBlocks(dst []float32, dstStride int, src []float32, srcStride, rows, cols, size int) {
	for c := 0; c < cols; c += size {
		for r := 0; r < rows; r += size {
			r, c := min(r, rows-size), min(c, cols-size)
			if to, from := &dst[c*dstStride+r], &src[r*srcStride+c]; size == 16 {
				transpose16(to, dstStride, from, srcStride)
			} else {
				transpose8(to, dstStride, from, srcStride)
			}
		}
	}
}
