package simd

import (
	"math"
	"testing"
)

// sweep calls f on float32s spread evenly, by their bits, from lo to hi, both positive.
func sweep(lo, hi float32, f func(x float32)) {
	for b := math.Float32bits(lo); b <= math.Float32bits(hi); b += 1021 {
		f(math.Float32frombits(b))
	}
}

func checkRelative(t *testing.T, x, got float32, want, limit float64) {
	if !(math.Abs(float64(got)-want) <= limit*math.Abs(want)) {
		t.Fatalf("at %g: got %g, want %g within %g", x, got, want, limit)
	}
}

func TestExpIsAsAccurateAsItSays(t *testing.T) {
	sweep(1e-10, 87, func(x float32) {
		checkRelative(t, x, Exp(x), math.Exp(float64(x)), 3e-7)
		checkRelative(t, -x, Exp(-x), math.Exp(-float64(x)), 3e-7)
	})
}

func TestLogIsAsAccurateAsItSays(t *testing.T) {
	sweep(0x1p-126, math.MaxFloat32, func(x float32) { checkRelative(t, x, Log(x), math.Log(float64(x)), 3e-7) })
}

func TestCbrtIsAsAccurateAsItSays(t *testing.T) {
	sweep(0x1p-126, math.MaxFloat32, func(x float32) { checkRelative(t, x, Cbrt(x), math.Cbrt(float64(x)), 5e-7) })
}

func TestPowIsAsAccurateAsItSays(t *testing.T) {
	for _, y := range []float32{-1.79, -0.25, 1.0 / 3, 1.15, 2.47} {
		sweep(1e-12, 1e9, func(x float32) {
			want := math.Pow(float64(x), float64(y))
			checkRelative(t, x, Pow(x, y), want, 3e-7*(1+math.Abs(math.Log(want))))
		})
	}
}

func TestSpecialValues(t *testing.T) {
	inf, nan := float32(math.Inf(1)), float32(math.NaN())
	for name, c := range map[string]struct{ got, want float32 }{
		"Exp(0)":      {Exp(0), 1},
		"Exp(Inf)":    {Exp(inf), Exp(88)},
		"Exp(-Inf)":   {Exp(-inf), Exp(-87)},
		"Exp(NaN)":    {Exp(nan), nan},
		"Log(1)":      {Log(1), 0},
		"Pow(0, -1)":  {Pow(0, -1), 0},
		"Pow(-2, 2)":  {Pow(-2, 2), 0},
		"Abs(-0)":     {1 / Abs(-1/inf), inf},
		"Sqrt(6.25)":  {Sqrt(6.25), 2.5},
		"Min(NaN, 1)": {Min(nan, 1), 1},
		"Min(1, NaN)": {Min(1, nan), nan},
		"Max(NaN, 1)": {Max(nan, 1), 1},
		"Max(1, NaN)": {Max(1, nan), nan},
	} {
		if c.got != c.want && (!math.IsNaN(float64(c.got)) || !math.IsNaN(float64(c.want))) {
			t.Errorf("%s = %g, want %g", name, c.got, c.want)
		}
	}
	if lo, hi := Exp(-inf), Exp(inf); lo < 0x1p-126 || hi > math.MaxFloat32 {
		t.Errorf("Exp ranges from %g to %g, beyond the normal numbers", lo, hi)
	}
	if got := Log(0); got < -89 || got > -87 {
		t.Errorf("Log(0) = %g, want about -88", got)
	}
}
