package vectest

import (
	"math"
	"strings"
	"testing"
	"unsafe"

	"tradewind/internal/kernel/simd"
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

func TestCheckTriesEachVariant(t *testing.T) {
	defer simd.Use(simd.Current())
	plain := func(x []float32, by int, _ bool) {
		for i := range x {
			x[i] += float32(by)
		}
	}
	faulty := func(x []float32, by int, twice bool) {
		if plain(x, by, twice); by == 1000 && twice { // more than is ever drawn
			plain(x, by, twice)
		}
	}
	k := Kernel{Plain: plain, Vector: faulty, Params: "x by twice", Variants: []string{"by=1 twice=true", "by=1000 twice=false"}}
	if err := Check(k); err != nil {
		t.Error(err)
	}
	k.Variants = append(k.Variants, "by=1000 twice=true")
	if err := Check(k); err == nil || !strings.HasPrefix(err.Error(), "by=1000 twice=true:") {
		t.Errorf("got %v", err)
	}
}
