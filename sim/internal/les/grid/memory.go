package grid

// Memory cuts fields from one block. They start at different places in a page, so
// that the planes which a kernel reads together do not crowd the same cache sets.
// The zero Memory has no block: it hands out nil, and counts what a block must hold.
type Memory struct {
	block []float32
	used  int
}

// Allocate returns a Memory with room for all that m has handed out.
func (m *Memory) Allocate() *Memory { return &Memory{block: newBlock(m.used)} }

// Bytes returns the size of all that m has handed out.
func (m *Memory) Bytes() float64 { return 4 * float64(m.used) }

// Take returns n zeros.
func (m *Memory) Take(n int) []float32 {
	const page, skew = 1024, 5 * lane
	start := m.used
	if n < page {
		m.used += roundUp(n, lane)
	} else {
		m.used += roundUp(n, page) + skew
	}
	if m.block == nil {
		return nil
	}
	return m.block[start : start+n : start+n]
}
