package simd

import "testing"

func TestWrapRowsMakesEachRowPeriodic(t *testing.T) {
	defer Use(Current())
	for _, level := range Supported() {
		Use(level)
		t.Run(level.String(), wrapsRowsOfEachLength)
	}
}

func wrapsRowsOfEachLength(t *testing.T) {
	const rows = 3
	for n := 1; n < 20; n++ {
		row := n + 2*Side
		x := make([]float32, (rows+1)*row-1) // the last row is not whole
		for i := range x {
			x[i] = float32(i)
		}
		WrapRows(x, n)
		for i, got := range x {
			want := i/row*row + Side + (i%row-Side+Side*n)%n
			if i >= rows*row {
				want = i
			}
			if got != float32(want) {
				t.Fatalf("rows of %d: x[%d] = %g, want %d", n, i, got, want)
			}
		}
	}
}
