// Package comm is how the ranks that share one domain talk. Each rank holds a
// slab of rows. Every method is collective: all ranks call it, in the same order.
package comm

// Group is the set of ranks, as one of them sees it.
type Group interface {
	Rank() int
	Size() int
	// Post returns an outbox for each rank r, counts[r] long, for the caller to fill.
	// The inboxes of the last Deliver are no longer valid.
	Post(counts []int) [][]float32
	// Deliver returns what each rank r has put in its outbox for this one, which must be counts[r] long.
	Deliver(counts []int) [][]float32
	// AllGather fills all with each rank's mine, counts[r] long, in the order of the ranks.
	AllGather(mine, all []float64, counts []int)
	// Max replaces each value with its maximum over the ranks.
	Max(values []float64)
}

// Single is the group of one.
type Single struct{}

// Rank is 0.
func (Single) Rank() int { return 0 }

// Size is 1.
func (Single) Size() int { return 1 }

// Post returns nothing: a rank that is alone has no one to write to.
func (Single) Post([]int) [][]float32 { return nil }

// Deliver returns nothing either.
func (Single) Deliver([]int) [][]float32 { return nil }

// AllGather copies.
func (Single) AllGather(mine, all []float64, _ []int) { copy(all, mine) }

// Max leaves the values as they are.
func (Single) Max([]float64) {}

// RanksHere returns how many of the ranks share this machine's memory, as MPI finds them under any launcher.
func RanksHere(g Group) int {
	if g, ok := g.(interface{ ranksHere() int }); ok {
		return g.ranksHere()
	}
	return 1
}

// boxes holds a message for each rank, cut from one buffer.
type boxes struct {
	buffer []float32
	each   [][]float32
}

// cut returns a box of each length, but where elsewhere has one for that rank.
func (b *boxes) cut(counts []int, elsewhere func(rank int) []float32) [][]float32 {
	b.each = b.each[:0]
	var total int
	for rank, count := range counts {
		if b.each = append(b.each, elsewhere(rank)); b.each[rank] == nil {
			total += count
		}
	}
	if len(b.buffer) < total {
		b.buffer = make([]float32, total)
	}
	rest := b.buffer
	for rank, count := range counts {
		if b.each[rank] == nil {
			b.each[rank], rest = rest[:count:count], rest[count:]
		}
	}
	return b.each
}

// Broadcast returns source's text on every rank. It is meant for short messages.
func Broadcast(g Group, source int, text []byte) []byte {
	if g.Rank() != source {
		text = nil
	}
	length := []float64{float64(len(text))}
	g.Max(length)
	values := make([]float64, int(length[0]))
	for i, b := range text {
		values[i] = float64(b)
	}
	g.Max(values)
	text = make([]byte, len(values))
	for i, value := range values {
		text[i] = byte(value)
	}
	return text
}
