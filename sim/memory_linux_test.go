package sim

import (
	"testing"
	"testing/fstest"
)

func TestMemoryIsTheLeastOfKernelAndControlGroups(t *testing.T) {
	for want, files := range map[uint64]map[string]string{
		2048000: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n"},
		5000:    {"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/memory.max": "5000\n", "sys/fs/cgroup/job/step/memory.max": "max\n"},
		7000:    {"proc/self/cgroup": "3:cpu:/\n2:memory:/job\n", "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "7000\n"},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte("MemTotal:   4000 kB\nMemAvailable:   2000 kB\n")}}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := memoryUnder(root); got != want {
			t.Errorf("%d bytes, want %d", got, want)
		}
	}
}
