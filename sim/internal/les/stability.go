package les

import (
	"fmt"
	"math"

	"tradewind/sim/budget"
	"tradewind/sim/internal/les/advect"
	"tradewind/sim/internal/les/grid"
)

// MaxStep returns the longest step, in s, that the Courant number, the buoyancy
// frequency, the subgrid mixing and the stretching of the cells allow.
func (m *Model) MaxStep() float64 {
	const (
		mixingLimit     = 0.9 // the share of a cell that mixing may replace in a step
		stretchingLimit = 0.8 // the share of its air that a sweep may take from a cell
	)
	rate, reach := 1/m.c.Time.MaxStep.Seconds(), 1.0
	waveLimit := 1.0 // N dt; the scheme is stable up to 2
	if m.c.Time.LongSteps {
		reach, waveLimit = advect.LongestReach, 1.5
	}
	for k := range m.Nz {
		dz := min(m.Dz[k], m.Dz[max(k-1, 0)])
		speed := func(axis int) float64 { return m.gusts.largest[axis][k] + math.Abs(m.Drift(axis, k)) }
		upward := m.gusts.largest[2][k]/reach + math.Abs(m.Means.Subsidence[k])
		crossing := max(speed(0)/m.Dx, speed(1)/m.Dy, upward/dz)
		rate = max(rate, crossing/m.c.Time.Courant, math.Sqrt(m.eddies.Stability[k])/waveLimit,
			m.eddies.Rate(k)/mixingLimit, m.gusts.stretching[k]/stretchingLimit)
	}
	return 1 / rate
}

// Departures beyond these are no longer weather.
const (
	wildWind = 150 // m s-1
	wildThl  = 100 // K
	wildQt   = 0.2
)

// check returns an error if the state is no longer physical. A NaN in any field
// reaches the means within the step.
func (m *Model) check() error {
	sane := true
	for k := range m.Nz {
		for axis := range 3 {
			sane = sane && m.gusts.largest[axis][k] < wildWind
		}
		thl, qt := m.Means.Profile[budget.Thl][k], m.Means.Profile[budget.Qt][k]
		wind := math.Abs(m.Means.Profile[budget.U][k]) + math.Abs(m.Means.Profile[budget.V][k])
		if sane = sane && thl > 100 && thl < 1000 && math.Abs(qt) < wildQt && wind < 2*wildWind; !sane {
			return locateFault(m.Air, k)
		}
	}
	return nil
}

// locateFault names the first wild cell, or else the wild means of level k.
func locateFault(m *grid.Air, k int) error {
	for _, f := range []struct {
		name string
		grid.Field
		wild float32
	}{{"thl", m.Thl.Field, wildThl}, {"qt", m.Qt.Field, wildQt}, {"w", m.W, wildWind}, {"u", m.U.Field, wildWind}, {"v", m.V.Field, wildWind}} {
		first := []float64{-firstWild(m.Grid, f.Field, f.wild)}
		m.Group.Max(first)
		if math.IsInf(first[0], 0) {
			continue
		}
		cell := int(-first[0])
		i, j, k := cell%m.Nx, cell/m.Nx%m.AllRows, cell/(m.Nx*m.AllRows)
		return fmt.Errorf("%s is out of bounds in cell (%d, %d, %d), at x = %g m, y = %g m, z = %g m",
			f.name, i, j, k, (float64(i)+0.5)*m.Dx, (float64(j)+0.5)*m.Dy, m.Z[k])
	}
	p := &m.Means.Profile
	return fmt.Errorf("the means at z = %g m are out of bounds: u = %.4g m/s, v = %.4g m/s, thl = %.4g K, qt = %.4g",
		m.Z[k], p[budget.U][k], p[budget.V][k], p[budget.Thl][k], p[budget.Qt][k])
}

// firstWild returns the number in the domain of the slab's first cell beyond the limit, or +Inf.
func firstWild(m *grid.Grid, f grid.Field, limit float32) float64 {
	for k := range m.Nz {
		for j := range m.Ny {
			for i, x := range f.At(k)[m.Index(0, j):][:m.Nx] {
				if tame := x < limit && x > -limit; !tame {
					return float64((k*m.AllRows+m.FirstRow+j)*m.Nx + i)
				}
			}
		}
	}
	return math.Inf(1)
}
