package les

import (
	"fmt"
	"math"
	"slices"

	"tradewind/sim/budget"
)

// flowPeaks holds extremes of each level over the whole domain.
type flowPeaks struct {
	all       []float64    // the others end to end
	gust      [3][]float64 // the largest departures of u, v and w, m s-1
	viscosity []float64    // m2 s-1
	stability []float64    // |N²| on the upper face, s-2
}

func newFlowPeaks(nz int) flowPeaks {
	p := flowPeaks{all: make([]float64, 5*nz)}
	part := func(i int) []float64 { return p.all[i*nz : (i+1)*nz] }
	for axis := range 3 {
		p.gust[axis] = part(axis)
	}
	p.viscosity, p.stability = part(3), part(4)
	return p
}

// followWind moves the grid at the middle of the range of the mean wind, which allows the longest step.
func (m *Model) followWind() {
	if !m.c.Dynamics.MovingFrame {
		return
	}
	for axis := range m.frame {
		mean := m.mean.Profile[budget.U+budget.Variable(axis)]
		m.frame[axis] = (slices.Min(mean) + slices.Max(mean)) / 2
	}
}

// MaxStep returns the longest step, in s, that the Courant number, the buoyancy
// frequency and the subgrid mixing allow.
func (m *Model) MaxStep() float64 {
	const (
		waveLimit   = 1.0 // N dt; the scheme is stable up to 2
		mixingLimit = 0.9 // the share of a cell that mixing may replace in a step
	)
	p := &m.flow
	rate := 1 / m.c.Time.MaxStep.Seconds()
	for k := range m.Nz {
		dz := min(m.Dz[k], m.Dz[max(k-1, 0)])
		speed := func(axis int, drift float64) float64 { return p.gust[axis][k] + math.Abs(drift) }
		crossing := max(speed(0, m.drift(0, k))/m.dx, speed(1, m.drift(1, k))/m.dy, speed(2, m.mean.Subsidence[k])/dz)
		diffusivity := p.viscosity[k] * max(2, 1/m.c.Dynamics.Prandtl)
		mixing := 2 * diffusivity * (1/(m.dx*m.dx) + 1/(m.dy*m.dy) + 1/(dz*dz))
		rate = max(rate, crossing/m.c.Time.Courant, math.Sqrt(p.stability[k])/waveLimit, mixing/mixingLimit)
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
			sane = sane && m.flow.gust[axis][k] < wildWind
		}
		thl, qt := m.mean.Profile[budget.Thl][k], m.mean.Profile[budget.Qt][k]
		wind := math.Abs(m.mean.Profile[budget.U][k]) + math.Abs(m.mean.Profile[budget.V][k])
		if sane = sane && thl > 100 && thl < 1000 && math.Abs(qt) < wildQt && wind < 2*wildWind; !sane {
			return m.locateFault(k)
		}
	}
	return nil
}

// locateFault names the first wild cell, or else the wild means of level k.
func (m *Model) locateFault(k int) error {
	for _, f := range []struct {
		name string
		field
		wild float32
	}{{"thl", m.thl.field, wildThl}, {"qt", m.qt.field, wildQt}, {"w", m.w, wildWind}, {"u", m.u.field, wildWind}, {"v", m.v.field, wildWind}} {
		first := []float64{-m.firstWild(f.field, f.wild)}
		m.group.Max(first)
		if math.IsInf(first[0], 0) {
			continue
		}
		cell := int(-first[0])
		i, j, k := cell%m.nx, cell/m.nx%m.allRows, cell/(m.nx*m.allRows)
		return fmt.Errorf("%s is out of bounds in cell (%d, %d, %d), at x = %g m, y = %g m, z = %g m",
			f.name, i, j, k, (float64(i)+0.5)*m.dx, (float64(j)+0.5)*m.dy, m.Z[k])
	}
	p := &m.mean.Profile
	return fmt.Errorf("the means at z = %g m are out of bounds: u = %.4g m/s, v = %.4g m/s, thl = %.4g K, qt = %.4g",
		m.Z[k], p[budget.U][k], p[budget.V][k], p[budget.Thl][k], p[budget.Qt][k])
}

// firstWild returns the number in the domain of the slab's first cell beyond the limit, or +Inf.
func (m *Model) firstWild(f field, limit float32) float64 {
	for k := range m.Nz {
		for j := range m.ny {
			for i, x := range f.at(k)[m.index(0, j):][:m.nx] {
				if tame := x < limit && x > -limit; !tame {
					return float64((k*m.allRows+m.firstRow+j)*m.nx + i)
				}
			}
		}
	}
	return math.Inf(1)
}
