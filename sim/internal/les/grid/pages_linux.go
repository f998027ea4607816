package grid

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// newBlock returns n zeros, in 2 MB pages if they fill one and the kernel agrees. A step
// reads dozens of planes at once, which with small pages overflow the address cache.
func newBlock(n int) []float32 {
	const page = 2 << 20 / 4 // values
	if n < page {
		return make([]float32, n)
	}
	// Only whole pages can be huge. What lies before and after them is never touched.
	block := make([]float32, roundUp(n, page)+page)
	block = block[-uintptr(unsafe.Pointer(&block[0]))/4%page:][:roundUp(n, page)]
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&block[0])), 4*len(block)), unix.MADV_HUGEPAGE) // only a hint
	return block[:n]
}
