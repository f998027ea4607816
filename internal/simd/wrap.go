package simd

import "unsafe"

// Side is the width of the halos that WrapRows fills.
const Side = 4

// WrapRows makes rows periodic. x holds whole rows of n values, each with a halo before and after it.
func WrapRows(x []float32, n int) {
	row := n + 2*Side
	if n < Side {
		for ; len(x) >= row; x = x[row:] {
			for i := range Side {
				x[Side-1-i], x[Side+n+i] = x[Side+n-1-i], x[Side+i]
			}
		}
		return
	}
	// Checks of the bounds would double the time.
	type halo = [Side]float32
	for at := 0; at+row <= len(x); at += row {
		west := (*[2]halo)(Address(x, at))
		east := (*[2]halo)(unsafe.Add(unsafe.Pointer(west), 4*n))
		west[0] = east[0]
		east[1] = west[1]
	}
}
