// Package budget keeps the ledger in which each process books what it applied,
// and makes the budgets of the boundary layer from it.
package budget

// Variable is a quantity with a budget.
type Variable int

// The variables. Qt is vapour and cloud water, without rain.
const (
	U Variable = iota
	V
	Thl
	Qt
	Variables = iota // their number
)

// Process is a cause of change.
type Process int

// The processes. Resolved, Subgrid and Surface book fluxes; the others book changes.
const (
	Resolved Process = iota
	Subgrid
	Surface
	Radiation
	Precipitation
	Coriolis
	PressureGradient
	Advection // large-scale and horizontal
	Subsidence
	Relaxation
	Processes = iota // their number
)

// Ledger holds what each process did to the horizontal means in one step.
type Ledger struct {
	// Change is the change in each level's mean.
	Change [Variables][Processes][]float64
	// Flux is what crossed each face upward, ρ w'φ' dt, in kg m-2 times the
	// variable's unit. Surface has only face 0, and the other two have none there.
	Flux [Variables][Surface + 1][]float64
}

// NewLedger returns an empty ledger for nz levels.
func NewLedger(nz int) *Ledger {
	l := new(Ledger)
	for v := range Variables {
		for p := range l.Change[v] {
			l.Change[v][p] = make([]float64, nz)
		}
		for p := range l.Flux[v] {
			l.Flux[v][p] = make([]float64, nz+1)
		}
	}
	return l
}

// Reset empties the ledger for a new step.
func (l *Ledger) Reset() {
	for v := range Variables {
		for _, change := range l.Change[v] {
			clear(change)
		}
		for _, flux := range l.Flux[v] {
			clear(flux)
		}
	}
}
