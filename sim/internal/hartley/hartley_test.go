package hartley

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestTransformMatchesAFourierTransform(t *testing.T) {
	const lines = 19
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 3, 4, 5, 6, 8, 12, 15, 16, 20, 25, 32, 48, 64, 90, 120} {
		pair := func() Pair {
			p := Pair{make([]float32, n*lines), make([]float32, n*lines)}
			for i := range p.A {
				p.A[i], p.B[i] = random.Float32()-0.5, random.Float32()-0.5
			}
			return p
		}
		plan, err := NewPlan(n)
		if err != nil {
			t.Fatal(err)
		}
		x, h := pair(), pair()
		plan.Transform(h, Pair{slices.Clone(x.A), slices.Clone(x.B)}, pair(), lines, nil)
		for _, set := range [][2][]float32{{x.A, h.A}, {x.B, h.B}} {
			for l := range lines {
				line := make([]complex128, n)
				for j := range line {
					line[j] = complex(float64(set[0][j*lines+l]), 0)
				}
				for k, f := range fourier.NewCmplxFFT(n).Coefficients(nil, line) {
					if got, want := float64(set[1][k*lines+l])/Gain, real(f)-imag(f); math.Abs(got-want) > 3e-6 {
						t.Fatalf("n = %d, line %d, wavenumber %d: got %g, want %g", n, l, k, got, want)
					}
				}
			}
		}
	}
}

func TestOtherFactorsAreRefused(t *testing.T) {
	for _, n := range []int{0, 7, 44} {
		if _, err := NewPlan(n); err == nil {
			t.Errorf("n = %d is accepted", n)
		}
	}
}
