package core

import (
	"math"
	"time"

	"tradewind/forcing"
	"tradewind/sim/budget"
	"tradewind/sim/config"
)

// Scalar declares a quantity that the air carries. Its memory, halos, mixing,
// surface flux, advection, subsidence, budget, output and checkpoint follow from this.
type Scalar struct {
	Name, Units, Meaning string
	// Positive says that it is never negative, not even in the air that sinks through the lid.
	Positive bool
	// Sparse is for precipitation: zero above some level, where it costs nothing, and not mixed.
	Sparse bool

	Initial     forcing.Field // by height; unset for 0
	SurfaceFlux forcing.Field // upward and uniform, in Units times m s-1
	Lifetime    time.Duration // e-folding time; its decay is booked as the last of Sources
	Sources     []Source
}

// Source is a process that changes a scalar where it is.
type Source struct{ Name, Meaning string }

// The scalars that every case has.
var (
	Thl = Scalar{Name: "thl", Units: "K", Meaning: "liquid-water potential temperature", Positive: true}
	Qt  = Scalar{Name: "qt", Units: "kg kg-1", Meaning: "total water, without rain", Positive: true}
)

// Tracers declares a case's passive tracers.
func Tracers(c *config.Case) (scalars []Scalar) {
	for _, t := range c.Tracers {
		s := Scalar{
			Name: "tracer_" + t.Name, Units: "1", Meaning: "passive tracer " + t.Name,
			Initial: t.Initial, SurfaceFlux: t.SurfaceFlux, Lifetime: t.Lifetime,
		}
		if t.Lifetime > 0 {
			s.Sources = []Source{{"decay", "decay"}}
		}
		scalars = append(scalars, s)
	}
	return scalars
}

// Decay returns the share of the scalar that decays in dt seconds.
func (s *Scalar) Decay(dt float64) float64 {
	if s.Lifetime == 0 {
		return 0
	}
	return -math.Expm1(-dt / s.Lifetime.Seconds())
}

// Quantity describes the scalar's values on the levels.
func (s *Scalar) Quantity() Quantity {
	return Quantity{Name: s.Name, Units: s.Units, Meaning: s.Meaning, On: Centres}
}

// Book is what the last step applied to one variable's mean profile.
type Book struct {
	// Flux is what crossed each face upward, by budget.Resolved, Subgrid and Surface, in kg m-2 times its unit.
	Flux [budget.Surface + 1][]float64
	// The others are changes of each level's mean.
	Subsidence []float64
	Changes    [][]float64 // by the scalar's Sources
}

// BookOf returns the part of the ledger in which transport of v is booked.
func BookOf(l *budget.Ledger, v budget.Variable) *Book {
	return &Book{Flux: l.Flux[v], Subsidence: l.Change[v][budget.Subsidence]}
}

// Carried is a scalar as a run sees it.
type Carried struct {
	Scalar
	Profile []float64 // the mean of each level, measured from the state alone
	Book
}

// NewCarried returns a scalar at time 0 on the levels.
func NewCarried(s Scalar, l *Levels, start forcing.Position) *Carried {
	c := &Carried{Scalar: s, Profile: make([]float64, l.Nz)}
	s.Initial.Profile(c.Profile, start, l.Z)
	for p := range c.Flux {
		c.Flux[p] = make([]float64, l.Nz+1)
	}
	c.Subsidence = make([]float64, l.Nz)
	for range s.Sources {
		c.Changes = append(c.Changes, make([]float64, l.Nz))
	}
	return c
}

// Reset empties the book for a new step.
func (b *Book) Reset() {
	for _, flux := range b.Flux {
		clear(flux)
	}
	clear(b.Subsidence)
	for _, change := range b.Changes {
		clear(change)
	}
}
