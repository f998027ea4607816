package vectest

import (
	"math"
	"strings"
	"testing"
	"unsafe"

	"tradewind/internal/simd"
)

func difference(out, q []float32, lo, hi, row int) {
	for i := lo; i < hi; i++ {
		out[i] = q[i+row] - q[i-2*row]
	}
}

func TestCheckFindsFaults(t *testing.T) {
	defer simd.Use(simd.Current())
	for name, c := range map[string]struct {
		fault func(out []float32, lo, hi int)
		want  string
	}{
		"none": {func([]float32, int, int) {}, ""},
		"one bit in a tail": {func(out []float32, lo, hi int) {
			if hi-lo > 16 && (hi-lo)%8 != 0 {
				out[hi-1] = math.Float32frombits(math.Float32bits(out[hi-1]) ^ 1)
			}
		}, "want"},
		"a store past the end": {func(out []float32, _, _ int) { unsafe.Slice(&out[0], len(out)+1)[len(out)] = 0 }, "want"},
		"a lost NaN": {func(out []float32, lo, hi int) {
			for i := lo; i < hi; i++ {
				out[i] = simd.Max(out[i], float32(math.Inf(-1)))
			}
		}, "want"},
		"a panic": {func([]float32, int, int) { panic("oh") }, "oh"},
	} {
		err := Check(Kernel{Plain: difference, Vector: func(out, q []float32, lo, hi, row int) {
			difference(out, q, lo, hi, row)
			if levels := simd.Supported(); simd.Current() == levels[len(levels)-1] {
				c.fault(out, lo, hi)
			}
		}})
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestCheckDoesNotPassAKernelItCouldNotExercise(t *testing.T) {
	idle := func([]float32) {}
	if err := Check(Kernel{Plain: idle, Vector: idle}); err == nil {
		t.Error("no error")
	}
}
