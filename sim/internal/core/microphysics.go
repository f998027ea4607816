package core

import (
	"tradewind/microphysics"
	"tradewind/sim/config"
)

// Microphysics turns cloud into rain and lets it fall, in the cells of one level. It knows no grid.
type Microphysics interface {
	// Scalars declares the rain, its water first. The last of each one's Sources is Sedimentation.
	Scalars() []Scalar
	// Convert fills c.Changes with what each other source adds in dt seconds. Together they
	// leave no scalar negative, take no more than the cloud water, and stop at saturation.
	Convert(c *RainCells, l microphysics.Level, dt float64)
	// Fall fills c.Leaving with what falls out of a level dz metres thick in dt seconds.
	Fall(c *RainCells, l microphysics.Level, dz, dt float64)
}

// RainCells holds the cells of one level. The lists go by the scheme's scalars.
type RainCells struct {
	Ql, Deficit []float32 // cloud water, and the vapour that clear air lacks, kg kg-1
	Rain        [][]float32
	Changes     [][][]float32 // by scalar and source
	Leaving     [][]float32
}

// NewRainCells returns the lists for a scheme. Changes and Leaving get planes from the function.
func NewRainCells(scalars []Scalar, plane func() []float32) RainCells {
	c := RainCells{Rain: make([][]float32, len(scalars)), Changes: make([][][]float32, len(scalars))}
	for n, s := range scalars {
		c.Leaving = append(c.Leaving, plane())
		for range len(s.Sources) - 1 {
			c.Changes[n] = append(c.Changes[n], plane())
		}
	}
	return c
}

// Sedimentation is the source that a core books for what falls.
var Sedimentation = Source{"sedimentation", "its fall"}

// NewMicrophysics returns a case's scheme, or nil if it has no rain.
func NewMicrophysics(c *config.Case) Microphysics {
	if !c.Microphysics.Rain {
		return nil
	}
	return oneMoment{microphysics.Scheme{Droplets: c.Microphysics.Droplets}}
}

func rainWater(sources ...Source) Scalar {
	return Scalar{Name: Qr.Name, Units: Qr.Units, Meaning: Qr.Meaning, Positive: true, Sparse: true, Sources: append(sources, Sedimentation)}
}

type oneMoment struct{ scheme microphysics.Scheme }

func (oneMoment) Scalars() []Scalar {
	return []Scalar{rainWater(Source{"conversion", "autoconversion and accretion, less evaporation"})}
}

func (s oneMoment) Convert(c *RainCells, l microphysics.Level, dt float64) {
	s.scheme.Convert(c.Changes[0][0], c.Ql, c.Rain[0], c.Deficit, l, dt)
}

func (s oneMoment) Fall(c *RainCells, l microphysics.Level, dz, dt float64) {
	s.scheme.Fall(c.Leaving[0], c.Rain[0], l, dz, dt)
}
