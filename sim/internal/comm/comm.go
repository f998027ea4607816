// Package comm is how the ranks that share one domain talk. Each rank holds a
// slab of rows. Every method is collective: all ranks call it, in the same order.
package comm

// Group is the set of ranks, as one of them sees it.
type Group interface {
	Rank() int
	Size() int
	// Shift sends toNext to the next rank and toPrevious to the previous one, round
	// a ring, and receives what they sent this way. All four have the same length.
	Shift(toNext, toPrevious, fromPrevious, fromNext []float32)
	// AllToAll sends the r-th run of send, sendCounts[r] long, to rank r, and fills recv likewise.
	AllToAll(send []float32, sendCounts []int, recv []float32, recvCounts []int)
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

// Shift passes the data round a ring of one.
func (Single) Shift(toNext, toPrevious, fromPrevious, fromNext []float32) {
	copy(fromPrevious, toNext)
	copy(fromNext, toPrevious)
}

// AllToAll copies.
func (Single) AllToAll(send []float32, _ []int, recv []float32, _ []int) { copy(recv, send) }

// AllGather copies.
func (Single) AllGather(mine, all []float64, _ []int) { copy(all, mine) }

// Max leaves the values as they are.
func (Single) Max([]float64) {}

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
