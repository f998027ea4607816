package bench

//go:generate go run tradewind/internal/kernel/vectorize

import (
	"time"

	"tradewind/internal/workers"
)

// Bandwidth is the rate, in GB/s read and written, of the loop x += a y.
type Bandwidth struct {
	Threads int     `json:"threads"`
	Cache   float64 `json:"cache_gb_per_s"`  // over 12 MB, which most last-level caches hold
	Memory  float64 `json:"memory_gb_per_s"` // over 384 MB
}

func measureBandwidth(threads int) Bandwidth {
	pool := workers.New(threads)
	defer pool.Close()
	return Bandwidth{threads, bestRate(pool, 12<<20, 40), bestRate(pool, 384<<20, 4)}
}

func bestRate(pool *workers.Pool, bytes, tries int) float64 {
	const run = 1 << 14 // values in a task
	n := bytes / 8
	x, y := make([]float32, n), make([]float32, n)
	for i := range y {
		y[i] = 1 // untouched pages would all be one page of zeros
	}
	var best float64
	for range tries {
		start := time.Now()
		pool.Run(n/run, func(_, i int) { vec.stream(x[i*run:][:run], y[i*run:], 0.5) })
		best = max(best, 12*float64(n)/float64(max(1, time.Since(start).Nanoseconds())))
	}
	return best
}

//tradewind:vectorize
func stream(x, y []float32, a float32) {
	for i := range x {
		x[i] += a * y[i]
	}
}
