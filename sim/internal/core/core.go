// Package core holds what the LES and the single-column model have in common:
// the interface that a run drives, the levels, and the large-scale forcing.
package core

import (
	"io"

	"tradewind/forcing"
	"tradewind/sim/budget"
)

// Core is a model that a run steps forward. Under MPI every method is
// collective, and every rank gets the same results.
type Core interface {
	// MaxStep returns the longest stable step from the present state, in s.
	MaxStep() float64
	// Step advances the state by dt seconds. It returns an error, naming field
	// and place, if the state is no longer physical.
	Step(dt float64) error
	// Ledger returns what the last step applied.
	Ledger() *budget.Ledger
	// Mean returns the horizontal means of the present state. It is cheap.
	Mean() *Mean
	// Sample returns the statistics of the present state. It does not change the run.
	Sample() *Sample
	// Save writes all that the next step depends on. Only rank 0's w is written to.
	Save(w io.Writer) error
	// Load restores what Save wrote into a new core of the same case. Every rank reads it all.
	Load(r io.Reader) error
}

// Mean is the horizontally averaged state.
type Mean struct {
	Position forcing.Position
	// Profile holds u and v over the sea, θl and qt, measured from the state alone.
	Profile [budget.Variables][]float64
	Zi      float64 // height of the inversion, m

	Coriolis   float64   // f, s-1
	Subsidence []float64 // large-scale w on the faces, m s-1
	// SurfaceFlux holds the upward kinematic fluxes of the four variables.
	SurfaceFlux        [budget.Variables]float64
	Ustar              float64 // m s-1
	SurfaceTemperature float64 // K
	// Fallout is the water that reached the surface in the last step, kg m-2.
	Fallout float64
}

// Sample holds the statistics that are wanted only for output.
type Sample struct {
	// On the levels.
	Ql, Qr        []float64 // kg kg-1
	Theta         []float64 // K
	RH            []float64 // 0 to 1
	CloudFraction []float64
	U2, V2, TKE   []float64 // resolved in the LES, m2 s-2
	Thl2, Qt2     []float64 // variances
	Viscosity     []float64 // m2 s-1

	// On the faces.
	W2, W3                     []float64
	LongwaveUp, LongwaveDown   []float64 // W m-2; a formula for the net flux fills only LongwaveUp
	ShortwaveUp, ShortwaveDown []float64

	LWP, RWP            float64 // kg m-2
	CloudCover          float64 // share of columns with ql > CloudThreshold anywhere
	CloudBase, CloudTop float64 // m, the mean over those columns; meaningless when there are none
}

// CloudThreshold is the cloud water, kg kg-1, above which a cell counts as cloudy.
const CloudThreshold = 1e-5

// NewSample returns a sample of zeros for nz levels.
func NewSample(nz int) *Sample {
	s := new(Sample)
	for _, p := range []*[]float64{&s.Ql, &s.Qr, &s.Theta, &s.RH, &s.CloudFraction, &s.U2, &s.V2, &s.TKE, &s.Thl2, &s.Qt2, &s.Viscosity} {
		*p = make([]float64, nz)
	}
	for _, p := range []*[]float64{&s.W2, &s.W3, &s.LongwaveUp, &s.LongwaveDown, &s.ShortwaveUp, &s.ShortwaveDown} {
		*p = make([]float64, nz+1)
	}
	return s
}

// Field names a 3D field of the LES.
type Field int

// The fields of a snapshot. U, V and W lie on the west, south and lower faces of their cells.
const (
	FieldU Field = iota
	FieldV
	FieldW
	FieldThl
	FieldQt
	FieldQl
	FieldQr
)

// Map names a 2D field of the LES.
type Map int

// The maps.
const (
	MapLWP          Map = iota // kg m-2
	MapZi                      // m
	MapUstar                   // m s-1
	MapHeatFlux                // K m s-1
	MapMoistureFlux            // m s-1
	MapRWP                     // kg m-2
)

// Imager is a core with horizontal structure. It fills dst with ny rows of nx
// values, in the frame of the grid, with winds over the sea.
type Imager interface {
	Level(dst []float32, field Field, k int)
	Map(dst []float32, m Map)
}
