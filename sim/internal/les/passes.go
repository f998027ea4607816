package les

import "tradewind/internal/workers"

// A step is a list of passes over the grid. Threads share a pass by levels, or,
// where each level needs the one before it, by bands of rows.

// band is a run of rows.
type band struct {
	span
	first, end int
}

// bandValues is the size of band that keeps a vertical sweep's planes in the core's own cache.
const bandValues = 4800

// band returns the rows from first up to end. Either may lie in the halo.
func (m *mesh) band(first, end int) band { return band{m.rows(first, end), first, end} }

// slab returns the slab as one band.
func (m *mesh) slab() band { return m.band(0, m.ny) }

// byLevel calls work for each level. Meanwhile the kernels of s.vec
// fetch the next level of the fields that it uses.
func (m *Model) byLevel(work func(s *scratch, k int), uses ...field) {
	m.pool.Run(m.Nz, func(worker, k int) {
		s := &m.scratch[worker]
		s.Reset()
		s.expect(m.inner(), k+1, uses...)
		work(s, k)
	})
}

// upward is byLevel for work that hands planes on to the level above. A thread
// takes a run of levels, and fresh tells it that k is the first of one.
func (m *Model) upward(balance *workers.Balance, work func(s *scratch, k int, fresh bool)) {
	for i := range m.scratch {
		m.scratch[i].next = -1
	}
	m.pool.RunBalanced(balance, func(worker, k int) {
		s := &m.scratch[worker]
		s.Reset()
		work(s, k, s.next != k)
		s.next = k + 1
	})
}

// byBand calls work for bands that cover the slab.
func (m *Model) byBand(work func(s *scratch, b band)) {
	bands := min(m.ny, roundUp(1+m.ny*m.row/bandValues, m.pool.Active()))
	m.pool.Run(bands, func(worker, i int) {
		first, count := share(m.ny, bands, i)
		work(&m.scratch[worker], m.band(first, first+count))
	})
}
