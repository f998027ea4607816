package comm

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
)

// exercise checks each of a group's methods, as one rank sees them.
func exercise(t *testing.T, g Group) {
	rank, n := g.Rank(), g.Size()
	me, previous, next := float32(rank), float32((rank+n-1)%n), float32((rank+1)%n)

	fromPrevious, fromNext := make([]float32, 2), make([]float32, 2)
	g.Shift([]float32{me, 1}, []float32{me, -1}, fromPrevious, fromNext)
	if !slices.Equal(fromPrevious, []float32{previous, 1}) || !slices.Equal(fromNext, []float32{next, -1}) {
		t.Errorf("rank %d of %d: Shift gave %v and %v", rank, n, fromPrevious, fromNext)
	}

	// Rank a sends 2a+b copies of 10a+b to rank b, so one run is empty.
	var send, want []float32
	var sendCounts, recvCounts, counts []int
	var gathered []float64
	for other := range n {
		sendCounts, recvCounts = append(sendCounts, 2*rank+other), append(recvCounts, 2*other+rank)
		send = append(send, slices.Repeat([]float32{float32(10*rank + other)}, sendCounts[other])...)
		want = append(want, slices.Repeat([]float32{float32(10*other + rank)}, recvCounts[other])...)
		counts, gathered = append(counts, other), append(gathered, slices.Repeat([]float64{float64(other)}, other)...)
	}
	recv := make([]float32, len(want))
	if g.AllToAll(send, sendCounts, recv, recvCounts); !slices.Equal(recv, want) {
		t.Errorf("rank %d of %d: AllToAll gave %v, want %v", rank, n, recv, want)
	}

	all := make([]float64, len(gathered))
	if g.AllGather(slices.Repeat([]float64{float64(rank)}, rank), all, counts); !slices.Equal(all, gathered) {
		t.Errorf("rank %d of %d: AllGather gave %v, want %v", rank, n, all, gathered)
	}

	values := []float64{float64(rank), -1.5 - float64(rank), float64(rank) - 0.5, 1}
	if rank == n/2 {
		values[3] = math.Copysign(math.NaN(), -1)
	}
	if g.Max(values); !slices.Equal(values[:3], []float64{float64(n - 1), -1.5, float64(n) - 1.5}) || !math.IsNaN(values[3]) {
		t.Errorf("rank %d of %d: Max gave %v", rank, n, values)
	}

	if text := string(Broadcast(g, n-1, []byte(strings.Repeat("θ", rank+1)))); text != strings.Repeat("θ", n) {
		t.Errorf("rank %d of %d: Broadcast gave %q", rank, n, text)
	}
}

func TestGroupsInOneProcess(t *testing.T) {
	exercise(t, Single{})
	for n := 1; n <= 4; n++ {
		var ranks sync.WaitGroup
		for _, g := range Local(n) {
			ranks.Go(func() {
				for range 20 {
					exercise(t, g)
				}
			})
		}
		ranks.Wait()
	}
}
