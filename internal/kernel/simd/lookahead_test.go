package simd

import (
	"testing"
	"unsafe"
)

func TestLookaheadHandsOutItsQueueInPieces(t *testing.T) {
	long, short, idle := make([]float32, 210), make([]float32, 40), unsafe.Pointer(new(float32))
	var l Lookahead
	l.Add(long)
	l.Add(nil)
	l.Add(short)
	for i, want := range []unsafe.Pointer{unsafe.Pointer(&long[0]), unsafe.Pointer(&long[100]), unsafe.Pointer(&short[0]), idle} {
		if l.Take(100, idle) != want {
			t.Errorf("piece %d is not where it should be", i)
		}
	}
	l.Add(long)
	l.Reset()
	if l.Take(100, idle) != idle || (*Lookahead)(nil).Take(100, idle) != idle {
		t.Error("an empty queue hands something out")
	}
}
