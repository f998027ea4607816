package sim

import (
	"time"

	"tradewind/internal/numeric"
	"tradewind/sim/budget"
	"tradewind/sim/internal/core"
)

// interval holds sums over the steps since the last record, beside those of the budgets.
type interval struct {
	Start   time.Duration
	StartZi float64 // m
	Steps   int64
	Seconds float64
	Fallout float64 // kg m-2

	// Integrals over time.
	Subsidence     float64 // of w at the inversion
	Coriolis       float64
	UAbove, VAbove float64 // at the top of the budgets' layer
}

func (i *interval) add(l *core.Levels, m *core.Mean, top, dt float64) {
	i.Steps++
	i.Seconds += dt
	i.Fallout += m.Fallout
	i.Coriolis += dt * m.Coriolis
	top = min(max(top, l.Z[0]), l.Z[l.Nz-1]) // the layer may reach the lid
	i.UAbove += dt * numeric.Interpolate(l.Z, m.Profile[budget.U], top)
	i.VAbove += dt * numeric.Interpolate(l.Z, m.Profile[budget.V], top)
	if len(m.Subsidence) > 0 {
		i.Subsidence += dt * numeric.Interpolate(l.ZH, m.Subsidence, m.Zi)
	}
}

// entrainment returns the mean of dzi/dt - w(zi) over the interval, which ends with the inversion at zi.
func (i *interval) entrainment(zi float64) float64 {
	return (zi - i.StartZi - i.Subsidence) / i.Seconds
}
