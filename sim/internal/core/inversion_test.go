package core

import (
	"math"
	"testing"

	"tradewind/forcing"
	"tradewind/sim/config"
)

func TestTheInversionMovesEvenlyThroughALevel(t *testing.T) {
	l := NewLevels(&config.Case{
		Grid:      config.Grid{Nz: 80, Dz: 25},
		Reference: config.Reference{Theta: forcing.Constant(300), SurfacePressure: 1e5},
	})
	for name, shape := range map[string]func(k int, zi float64) float64{
		"sharp":   l.Above,
		"smeared": func(k int, zi float64) float64 { return (1 + math.Tanh((l.Z[k]-zi)/70)) / 2 },
	} {
		for zi := 1000.0; zi < 1030; zi++ {
			thv := make([]float64, l.Nz)
			for k, z := range l.Z {
				// A stable surface layer must not draw it down.
				thv[k] = 290 + 0.002*z + 8*shape(k, zi) - 2*math.Exp(-z/50)
			}
			if got := l.Inversion(thv); math.Abs(got-zi) > 2 {
				t.Errorf("%s jump at %g m is found at %.1f m", name, zi, got)
			}
		}
	}
}
