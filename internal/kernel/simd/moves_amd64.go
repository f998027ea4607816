package simd

//go:noescape
func transpose8(dst *float32, dstStride int, src *float32, srcStride, blocks int)

//go:noescape
func transpose16(dst *float32, dstStride int, src *float32, srcStride, blocks int)

//go:noescape
func wrap(x *float32, n, rows int)
