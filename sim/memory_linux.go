package sim

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// availableMemory returns the bytes that runs may take.
func availableMemory() uint64 { return memoryUnder(os.DirFS("/")) }

// memoryUnder returns the least of the memory that the kernel has available and
// the limits of this process's control groups, which containers and batch systems set.
func memoryUnder(root fs.FS) uint64 {
	least := uint64(math.MaxInt64)
	text, _ := fs.ReadFile(root, "proc/meminfo")
	if _, rest, found := strings.Cut(string(text), "MemAvailable:"); found {
		digits, _, _ := strings.Cut(rest, "kB")
		if kB, err := strconv.ParseUint(strings.TrimSpace(digits), 10, 64); err == nil {
			least = kB * 1024
		}
	}
	text, _ = fs.ReadFile(root, "proc/self/cgroup")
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
