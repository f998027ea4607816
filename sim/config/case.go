// Package config holds the settings of a run, which every core takes. All values
// are in SI units with every default filled in; package cases makes them from files.
package config

import (
	"slices"
	"time"

	"tradewind/forcing"
)

// Case is everything that defines a run.
type Case struct {
	Name        string
	Description string
	Model       Model
	Seed        int64 // of the initial noise
	// Notes are what the user must be told before a run: a grid chosen for
	// them, approximations, parts of a file that go unused.
	Notes []string

	Grid         Grid
	Time         Time
	Output       Output
	Reference    Reference
	Initial      Initial
	Track        forcing.Track
	Surface      Surface
	Forcing      Forcing
	Subsidence   Subsidence
	Relaxation   Relaxation
	Radiation    Radiation
	Microphysics Microphysics
	Dynamics     Dynamics
	Column       Column
	Bulk         Bulk
	Budget       Budget
	Compare      Compare
	Tracers      []Tracer // sorted by name
	Aerosol      Aerosol
	Ships        []Ship // sorted by name
	Climate      Climate

	// Assumed is no setting. It lets a run of an earlier release resume with what it ran with.
	Assumed Assumed
	Files   []string // that it was read from, which its run must not replace
	format  int      // the version that a stored run began with; 0 for the newest
}

// Model names a core.
type Model string

// The cores.
const (
	LES          Model = "les"
	SingleColumn Model = "column"
	MixedLayer   Model = "bulk"
)

// Grid is the mesh. Levels are Dz thick up to StretchAbove, and from there each
// is Stretch times the one below, up to MaxDz; or Faces lists them.
type Grid struct {
	Nx, Ny, Nz   int
	Dx, Dy, Dz   float64   // m
	Stretch      float64   // 1 for uniform levels
	StretchAbove float64   // m
	MaxDz        float64   // m; 0 for no limit
	Faces        []float64 // Nz+1 heights from 0, m; empty to use Dz
}

// FaceHeights returns the Nz+1 heights, in m, of the faces between levels.
func (g Grid) FaceHeights() []float64 {
	if len(g.Faces) > 0 {
		return g.Faces
	}
	faces := make([]float64, g.Nz+1)
	dz := g.Dz
	for k := range g.Nz {
		if k > 0 && g.Stretch > 1 && faces[k] >= g.StretchAbove {
			dz *= g.Stretch
			if g.MaxDz > 0 {
				dz = min(dz, g.MaxDz)
			}
		}
		faces[k+1] = faces[k] + dz
	}
	return faces
}

// Time sets the clock.
type Time struct {
	Start    time.Time     // UTC; matters only to the sun
	Duration time.Duration // of the run
	Courant  float64       // largest Courant number in any one direction
	MaxStep  time.Duration // of the LES
	// LongSteps lets the LES's vertical Courant number go beyond Courant, and its N dt beyond 1.
	LongSteps bool
	// Acceleration is the largest factor of mean-state acceleration (Jones et al. 2015); 1 for none.
	Acceleration float64
}

// Accelerated reports whether the case runs with mean-state acceleration, which only the LES has.
func (c *Case) Accelerated() bool { return c.Model == LES && c.Time.Acceleration > 1 }

// Output sets what is written and how often. A zero interval turns maps or snapshots off.
type Output struct {
	Interval   time.Duration // of stats.nc and budget.nc
	Maps       time.Duration // of maps.nc; a multiple of Interval
	Snapshots  time.Duration // of snapshots.nc; a multiple of Interval
	Checkpoint time.Duration // wall time between checkpoints
	Statistics Statistics
	Levels     []float64 // heights of the slices in maps.nc, m
	BlockSize  float64   // of the mesoscale statistics, m; see [Case.Blocks]
}

// Heights returns the Levels from the lowest up, each once.
func (o *Output) Heights() []float64 { return slices.Compact(slices.Sorted(slices.Values(o.Levels))) }

// Statistics is a set of further groups of output.
type Statistics uint

// The groups.
const (
	Sampling  Statistics = 1 << iota // means over cloud, core, updraught and downdraught
	TKEBudget                        // with the buoyancy flux and covariances
	Spectra
	Clouds    // as a satellite or a radar would see them
	Mesoscale // the pattern of the cloud field
)

// Reference sets the anelastic base state.
type Reference struct {
	Theta           forcing.Field // potential temperature by height, K; a constant for an isentropic state
	SurfacePressure float64       // Pa
	// Fixed keeps the physics at the base state's pressure. Otherwise that is hydrostatic in the mean state.
	Fixed bool
}

// SurfacePressureAt returns that of position p, in Pa, unless the base state is fixed.
func (c *Case) SurfacePressureAt(p forcing.Position) float64 {
	if c.Surface.Pressure.IsSet() {
		return c.Surface.Pressure.At(p, 0)
	}
	return c.Reference.SurfacePressure
}

// Initial is the state at time 0.
type Initial struct {
	U, V forcing.Field // m s-1
	Thl  forcing.Field // K
	Qt   forcing.Field // kg kg-1; unset for a dry run
	// Top is the height above which θl and qt start at the relaxation's targets; 0 for none.
	Top float64
	// Uniform random noise of these half-widths is added below NoiseTop (m).
	NoiseThl, NoiseQt, NoiseTop float64
}

// SubgridClosure names the LES's model of the eddies within a cell.
type SubgridClosure string

// The subgrid closures.
const (
	Smagorinsky SubgridClosure = "smagorinsky"
	Deardorff   SubgridClosure = "tke"
)

// Advection names the LES's scheme of advection.
type Advection string

// The schemes.
const (
	ThirdOrder Advection = "third-order" // but fifth for scalars in the vertical
	FifthOrder Advection = "fifth-order"
)

// Dynamics sets the numerics of the LES.
type Dynamics struct {
	Closure      SubgridClosure
	Smagorinsky  float64       // the constant cs
	Prandtl      float64       // turbulent Prandtl number, and the Richardson number at which mixing stops
	MovingFrame  bool          // the grid moves with the wind
	DampingDepth float64       // the most, in m below the lid; 0 for no damping layer
	DampingTime  time.Duration // at the lid
	Advection    Advection
}

// Closure names a mixing scheme of the single-column model.
type Closure string

// The closures.
const (
	TKE      Closure = "tke"
	Holtslag Closure = "holtslag"
)

// Column sets the numerics of the single-column model.
type Column struct {
	Closure Closure
	Step    time.Duration
	// Entrainment gives the TKE closure a sharp inversion between levels, with an entrainment law.
	Entrainment bool
	Constants
}

// Budget sets the top of the layer that the budgets cover.
type Budget struct {
	AboveInversion float64 // z_int - z_inv, m
	Top            float64 // a fixed z_int, m; 0 to follow the inversion
}

// TopOver returns z_int over an inversion at zi, m.
func (b Budget) TopOver(zi float64) float64 {
	if b.Top != 0 {
		return b.Top
	}
	return zi + b.AboveInversion
}

// Compare says how a run is judged. It does not act on the run.
type Compare struct {
	Ranges     []Range // the parts that are scored on their own
	Reanalysis Reanalysis
}

// Reanalysis is the air along the track, as a report draws it beside the run. Any field may be unset.
type Reanalysis struct {
	Thl  forcing.Field // K
	Qt   forcing.Field // kg kg-1
	U, V forcing.Field // m s-1
}

// Range is a span of either latitude (degrees) or time (s).
type Range struct {
	Name           string
	Latitude, Time []float64 // from and to
}
