package workers

import (
	"slices"
	"testing"
)

func TestSharesHaveEqualCosts(t *testing.T) {
	bounds := func(b *Balance, shares int) (all []int) {
		for i := range shares + 1 {
			all = append(all, b.bound(12, shares, i))
		}
		return all
	}
	b := NewBalance(12, 1)
	if got := bounds(b, 3); !slices.Equal(got, []int{0, 4, 8, 12}) {
		t.Errorf("before any timing: %v", got)
	}
	for i, seconds := range []float64{4, 4, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1} {
		b.note(i, seconds)
	}
	if got := bounds(b, 3); !slices.Equal(got, []int{0, 2, 6, 12}) {
		t.Errorf("got %v", got)
	}
	b.note(11, 1000) // its thread was without a core
	if got := bounds(b, 3); !slices.Equal(got, []int{0, 2, 6, 12}) {
		t.Errorf("after one long wait: %v", got)
	}
}

func TestOnlyARunThatIsWorthAJumpIsTaken(t *testing.T) {
	for _, c := range []struct {
		left, jump int
		joined     bool
		want       int
	}{{20, 0, true, 10}, {1, 0, true, 1}, {21, 3, true, 9}, {6, 3, true, 0}, {6, 3, false, 6}, {40, 3, false, 12}, {40, 0, false, 1}, {0, 3, false, 0}} {
		var w worker
		w.share.Store(5<<32 | uint64(5+c.left))
		if first, end := w.take(false, c.jump, c.joined); end-first != c.want || c.want > 0 && end != 5+c.left {
			t.Errorf("%+v: took %d to %d", c, first, end)
		}
	}
}
