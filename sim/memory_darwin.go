package sim

import (
	"math"

	"golang.org/x/sys/unix"
)

// availableMemory returns the machine's memory, in bytes.
func availableMemory() uint64 {
	if size, err := unix.SysctlUint64("hw.memsize"); err == nil {
		return size
	}
	return math.MaxInt64
}

// addressSpace has no limit to report: macOS does not enforce those of ulimit.
func addressSpace() (left uint64, limit string) { return math.MaxInt64, "" }
