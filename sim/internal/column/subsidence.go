package column

import (
	"math"

	"tradewind/sim/budget"
)

// subside carries the profiles with the large-scale vertical wind. Face values
// are upwind and of second order, limited so that the inversion stays sharp and
// no new extreme appears.
func (m *Model) subside(dt float64) {
	l, w, face := m.levels, m.Means.Subsidence, m.work
	for v := range budget.Variable(budget.Variables) {
		if (v == budget.U || v == budget.V) && !m.c.Subsidence.Momentum {
			continue
		}
		x := m.Means.Profile[v]
		for k := 1; k <= l.Nz; k++ {
			from := k - 1
			if w[k] < 0 && k < l.Nz {
				from = k
			}
			face[k] = x[from] + m.slope(x, from)*(l.ZH[k]-w[k]*dt/2-l.Z[from])
		}
		if v == budget.Qt {
			face[l.Nz] = max(0, face[l.Nz])
		}
		face[0] = x[0]
		for k, here := range x {
			m.add(v, budget.Subsidence, k, -dt*(w[k+1]*(face[k+1]-here)-w[k]*(face[k]-here))/l.Dz[k])
		}
	}
}

// slope returns the monotonised central gradient of x in level k (van Leer 1977).
// The air that sinks through the lid continues the profile below it.
func (m *Model) slope(x []float64, k int) float64 {
	l := m.levels
	k = min(max(k, 1), l.Nz-2)
	below, above := x[k]-x[k-1], x[k+1]-x[k]
	if below*above <= 0 {
		return 0
	}
	central := (below + above) / (l.DzH[k] + l.DzH[k+1])
	return math.Copysign(min(math.Abs(central), 2*min(math.Abs(below), math.Abs(above))/l.Dz[k]), central)
}
