package sim

import (
	"sort"
	"time"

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
	i.UAbove += dt * interpolate(l.Z, m.Profile[budget.U], top)
	i.VAbove += dt * interpolate(l.Z, m.Profile[budget.V], top)
	if len(m.Subsidence) > 0 {
		i.Subsidence += dt * interpolate(l.ZH, m.Subsidence, m.Zi)
	}
}

// entrainment returns the mean of dzi/dt - w(zi) over the interval, which ends with the inversion at zi.
func (i *interval) entrainment(zi float64) float64 {
	return (zi - i.StartZi - i.Subsidence) / i.Seconds
}

// interpolate is linear between the heights z and constant beyond them.
func interpolate(z, values []float64, height float64) float64 {
	k := sort.SearchFloat64s(z, height)
	if k == 0 || k == len(z) {
		return values[min(k, len(z)-1)]
	}
	return values[k-1] + (values[k]-values[k-1])*(height-z[k-1])/(z[k]-z[k-1])
}
