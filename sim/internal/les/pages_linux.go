package les

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks the kernel to back values with 2 MB pages. A step reads
// dozens of planes at once, which with small pages overflow the address cache.
func preferHugePages(values []float32) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 4*len(values))
	_ = unix.Madvise(bytes, unix.MADV_HUGEPAGE) // only a hint
}
