package simd

import "unsafe"

// Lookahead is a queue of memory that a thread will soon need. Kernels marked
// //tradewind:prefetch draw it into the cache while they compute, so that waiting
// for memory and arithmetic overlap. It never changes a result.
type Lookahead struct {
	queue [][]float32
	taken int
}

// Reset empties the queue.
func (l *Lookahead) Reset() { l.queue, l.taken = l.queue[:0], 0 }

// Add puts x at the end of the queue.
func (l *Lookahead) Add(x []float32) {
	if len(x) > 0 {
		l.queue = append(l.queue, x)
	}
}

// Take returns the address of about the next n values, or idle if l is nil or empty.
func (l *Lookahead) Take(n int, idle unsafe.Pointer) unsafe.Pointer {
	if l == nil || l.taken == len(l.queue) {
		return idle
	}
	x := l.queue[l.taken]
	if len(x) > n+n/2 {
		l.queue[l.taken] = x[n:]
	} else {
		l.taken++
	}
	return unsafe.Pointer(&x[0])
}
