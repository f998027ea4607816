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
	var counts []int
	var gathered []float64
	for other := range n {
		counts, gathered = append(counts, other), append(gathered, slices.Repeat([]float64{float64(other)}, other)...)
	}
	if n > 1 {
		exerciseMail(t, g, 1)
		exerciseMail(t, g, 3)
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

// exerciseMail has rank a send (2a+b) units of values to rank b, so one message is empty.
func exerciseMail(t *testing.T, g Group, unit int) {
	rank, n := g.Rank(), g.Size()
	value := func(from, to, i int) float32 { return float32(100*(unit+i%1000) + 10*from + to) }
	sent, received := make([]int, n), make([]int, n)
	for other := range n {
		sent[other], received[other] = (2*rank+other)*unit, (2*other+rank)*unit
	}
	for to, box := range g.Post(sent) {
		for i := range box {
			box[i] = value(rank, to, i)
		}
	}
	for from, box := range g.Deliver(received) {
		right := len(box) == received[from]
		for i, x := range box {
			right = right && x == value(from, rank, i)
		}
		if !right {
			t.Errorf("rank %d of %d: the %d values from rank %d are wrong", rank, n, received[from], from)
		}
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
