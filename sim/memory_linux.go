package sim

import (
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"strconv"
	"strings"
	"syscall"
)

// availableMemory returns the bytes that runs may take.
func availableMemory() uint64 { return memoryUnder(os.DirFS("/")) }

// memoryUnder returns the least of the memory that the kernel has available and
// the limits of this process's control groups, which containers and batch systems set.
func memoryUnder(root fs.FS) uint64 {
	least, known := kilobytes(root, "proc/meminfo", "MemAvailable:")
	if !known {
		least = math.MaxInt64
	}
	text, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(text)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		switch {
		case len(fields) < 3:
		case fields[1] == "":
			least = min(least, groupLimit(root, "sys/fs/cgroup", fields[2], "memory.max"))
		case fields[1] == "memory":
			least = min(least, groupLimit(root, "sys/fs/cgroup/memory", fields[2], "memory.limit_in_bytes"))
		}
	}
	return least
}

// groupLimit returns the least limit of a control group and those that contain it.
func groupLimit(root fs.FS, mount, group, name string) uint64 {
	least := uint64(math.MaxInt64)
	for group = path.Join("/", group); ; group = path.Dir(group) {
		text, _ := fs.ReadFile(root, path.Join(mount, group, name))
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
			least = min(least, limit)
		}
		if group == "/" {
			return least
		}
	}
}

// addressSpace returns the bytes that runs may take under this process's own
// limits, and names the tighter one. Go cannot recover from passing either.
func addressSpace() (left uint64, limit string) {
	// Each thread yet to start takes a stack, and an arena of glibc's malloc that
	// is address space only. Go reserves its heap in blocks of that size too.
	const arena = 64 << 20
	stack := uint64(8 << 20)
	if size, limited := softLimit(syscall.RLIMIT_STACK); limited {
		stack = size
	}
	started, _ := runtime.ThreadCreateProfile(nil)
	threads := uint64(max(1, runtime.GOMAXPROCS(0)+4-started))
	left = math.MaxInt64
	for _, l := range []struct {
		resource   int
		perThread  uint64
		used, name string
	}{{syscall.RLIMIT_AS, stack + arena, "VmSize:", "ulimit -v"}, {syscall.RLIMIT_DATA, stack, "VmData:", "ulimit -d"}} {
		most, limited := softLimit(l.resource)
		if !limited {
			continue
		}
		used, _ := kilobytes(os.DirFS("/"), "proc/self/status", l.used)
		// A sixth is for garbage. The heap's first block, counted as used, holds a small run.
		if free := (most-min(most, used+threads*l.perThread+arena))/6*5 + 32<<20; free < left {
			left, limit = free, l.name
		}
	}
	return left, limit
}

func softLimit(resource int) (bytes uint64, limited bool) {
	var limit syscall.Rlimit
	err := syscall.Getrlimit(resource, &limit)
	return limit.Cur, err == nil && limit.Cur < math.MaxInt64
}

// kilobytes returns, in bytes, the figure after a label in a file of /proc.
func kilobytes(root fs.FS, file, label string) (bytes uint64, found bool) {
	text, _ := fs.ReadFile(root, file)
	_, rest, _ := strings.Cut(string(text), label)
	digits, _, _ := strings.Cut(rest, "kB")
	kB, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 64)
	return kB * 1024, err == nil
}
