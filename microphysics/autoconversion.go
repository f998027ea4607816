package microphysics

import (
	"math"

	"tradewind/internal/kernel/simd"
)

// Autoconversion is the law by which the cloud droplets of a two-moment scheme first form rain.
type Autoconversion int

// The laws.
const (
	// Native is the scheme's own law.
	Native Autoconversion = iota
	// LiuDaum is that of Liu and Daum (2004), as Wood (2005, Table 1) gives it:
	//
	//	dL/dt = 1.08e10 β⁶ L³/N   where β r > 7.5/(L**(1/6) (β r)**(1/2))
	//
	// L is the cloud water in kg m-3, N the droplets in m-3, r their mean volume radius in µm, and β³ = (r + 3)/r.
	LiuDaum
)

// liuDaum holds that law's coefficients for a level and step.
type liuDaum struct {
	radius    float32 // µm, for 1 kg kg-1
	rate      float32
	threshold float32 // of (β r)**9 ql
}

func (l Level) liuDaum(droplets, dt float64) liuDaum {
	return liuDaum{
		radius:    float32(1e6 * l.radius(droplets)),
		rate:      float32(1.08e10 * l.Density * l.Density / droplets * dt),
		threshold: float32(math.Pow(7.5, 6) / l.Density),
	}
}

// autoconversion returns the rain that forms, kg kg-1.
func (k *liuDaum) autoconversion(ql float32) float32 {
	r := k.radius * simd.Cbrt(ql)
	beta3 := (r + 3) / r
	if cube := beta3 * r * r * r; cube*cube*cube*ql <= k.threshold {
		return 0
	}
	return k.rate * beta3 * beta3 * ql * ql * ql
}
