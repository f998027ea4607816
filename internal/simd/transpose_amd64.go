package simd

//go:noescape
func transpose8(dst *float32, dstStride int, src *float32, srcStride int)

//go:noescape
func transpose16(dst *float32, dstStride int, src *float32, srcStride int)
