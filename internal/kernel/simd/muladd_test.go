package simd

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func exactMulAdd(a, b, c float32) float32 {
	exact := func(x float32) *big.Float { return big.NewFloat(float64(x)).SetPrec(1000) }
	x := exact(a)
	rounded, _ := x.Add(x.Mul(x, exact(b)), exact(c)).Float32()
	return rounded
}

func TestMulAddRoundsOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	// Few bits make many ties, which a tiny third term must break.
	number := func(bits, spread int) float32 {
		return float32(math.Ldexp(float64(random.IntN(2<<bits)-1<<bits), random.IntN(2*spread)-spread-bits))
	}
	var twiceIsWrong int
	for range 200_000 {
		a, b, c := number(13, 70), number(13, 70), number(24, 120)
		want := exactMulAdd(a, b, c)
		if got := MulAdd(a, b, c); got != want {
			t.Fatalf("%g * %g + %g = %g, want %g", a, b, c, got, want)
		}
		if float32(float64(a)*float64(b)+float64(c)) != want {
			twiceIsWrong++
		}
	}
	if twiceIsWrong < 100 {
		t.Errorf("only %d cases tell one rounding from two", twiceIsWrong)
	}
}
