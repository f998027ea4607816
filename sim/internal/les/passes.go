package les

import "tradewind/internal/simd"

// A step is a list of passes over the grid. Threads share a pass by levels, or,
// where each level needs the one before it, by bands of rows.

// scratch is one thread's work space.
type scratch struct {
	planes [scratchPlanes][]float32
	face   int // the face whose values lie in planes 0 and 1 during betweenFaces

	vec vectorized // kernels that prefetch what the thread expects
	simd.Lookahead
	_ [64]byte // keeps threads off each other's cache lines
}

// expect says that the thread will soon need these rows of the fields at level k.
func (s *scratch) expect(rows span, k int, fields ...field) {
	for _, f := range fields {
		if f.stride > 0 && k >= 0 && k <= f.top {
			s.Add(rows.of(f.at(k)))
		}
	}
}

const scratchPlanes = 8

// band is a run of rows.
type band struct {
	span
	first, end int
}

// bandValues is the size of band that keeps a vertical sweep's planes in the core's own cache.
const bandValues = 4800

// slab returns the slab as one band.
func (m *Model) slab() band { return band{m.inner(), 0, m.ny} }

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

// byBand calls work for bands that cover the slab.
func (m *Model) byBand(work func(s *scratch, b band)) {
	bands := m.bandCount(m.pool.Active())
	m.pool.Run(bands, func(worker, i int) { work(&m.scratch[worker], m.band(bands, i)) })
}

// bandCount returns the number of bands for so many threads to share.
func (m *Model) bandCount(threads int) int {
	return min(m.ny, roundUp(1+m.ny*m.row/bandValues, threads))
}

// band returns the i-th of so many bands.
func (m *Model) band(bands, i int) band {
	first, count := share(m.ny, bands, i)
	return band{m.rows(first, first+count), first, first + count}
}

// facePlanes holds two quantities on one face.
type facePlanes [2][]float32

// betweenFaces calls level for each level, with what face has computed for the
// faces below and above it. These take up scratch planes 0 to 3.
func (m *Model) betweenFaces(face func(s *scratch, dst facePlanes, k int), level func(s *scratch, k int, below, above facePlanes), uses ...field) {
	for i := range m.scratch {
		m.scratch[i].face = -1
	}
	m.byLevel(func(s *scratch, k int) {
		below, above := facePlanes(s.planes[0:2]), facePlanes(s.planes[2:4])
		if s.face != k {
			face(s, below, k)
		}
		face(s, above, k+1)
		level(s, k, below, above)
		copy(s.planes[0:2], above[:])
		copy(s.planes[2:4], below[:])
		s.face = k + 1
	}, uses...)
}
