package column

import (
	"math"

	"tradewind/physics"
	"tradewind/sim/budget"
)

const (
	// Lateral exchange of shallow cumulus, m-1: the usual values for trade cumulus.
	cumulusEntrainment, cumulusDetrainment = 2e-3, 3e-3
	// cumulusDrag is b in w ∂w/∂z = buoyancy - b entrainment w².
	cumulusDrag = 2
	// widestUpdraught is the largest share of a level that rises.
	widestUpdraught = 0.1
)

// cumulus is what the cloudy updraught does. Diffusion alone passes water through a
// conditionally unstable layer only by saturating it, which leaves a staircase of
// overcast levels where there should be scattered cloud in unsaturated air.
type cumulus struct {
	flux     [budget.Variables][]float64 // w'φ' on the faces; zero for the wind
	area, ql []float64                   // the updraught's share of each level, and its cloud water
}

func newCumulus(nz int) (c cumulus) {
	for v := range c.flux {
		allocate(nz+1, &c.flux[v])
	}
	allocate(nz, &c.area, &c.ql)
	return c
}

// updraught is the rising cloudy air at one level.
type updraught struct {
	massFlux, w float64 // m s-1
	thl, qt, ql float64
}

// convect follows one updraught from the lowest cloud to the lid. Wherever it stops, cloud above may start another.
func (m *Model) convect() {
	c, thl, qt := &m.cumulus, m.Means.Profile[budget.Thl], m.Means.Profile[budget.Qt]
	var u updraught
	for k := 1; k < m.levels.Nz; k++ {
		below := m.feed(u, k-1)
		u = m.lift(below, k)
		// The air that sinks in its place comes from above the face.
		c.flux[budget.Thl][k], c.flux[budget.Qt][k] = u.massFlux*(below.thl-thl[k]), u.massFlux*(below.qt-qt[k])
		c.area[k], c.ql[k] = 0, u.ql
		if u.massFlux > 0 {
			c.area[k] = u.massFlux / u.w
		}
	}
}

// feed adds the saturated air of level k to u, until its mass flux is that air's share times its speed.
func (m *Model) feed(u updraught, k int) updraught {
	c := &m.cloud
	if c.ql[k] == 0 {
		return u
	}
	x, eddies := c.excess[k]/c.spread[k], math.Sqrt((m.TKE[k]+m.TKE[k+1])/3)
	saturated := gaussianShare(x)
	massFlux := min(saturated, widestUpdraught) * max(eddies, u.w)
	if massFlux <= u.massFlux {
		return u
	}
	moister := c.spread[k] * gaussianDensity(x) / (saturated * c.perQt[k]) // than the level's mean
	fresh := 1 - u.massFlux/massFlux
	return updraught{
		massFlux: massFlux,
		w:        u.w + fresh*(eddies-u.w),
		thl:      u.thl + fresh*(m.Means.Profile[budget.Thl][k]-u.thl),
		qt:       u.qt + fresh*(m.Means.Profile[budget.Qt][k]+moister-u.qt),
	}
}

// lift returns u on reaching level k from below, or nothing if it stalls or dries on the way.
func (m *Model) lift(u updraught, k int) updraught {
	if u.massFlux == 0 {
		return updraught{}
	}
	l := m.levels
	dz, thl, qt := l.DzH[k], m.Means.Profile[budget.Thl][k], m.Means.Profile[budget.Qt][k]
	undiluted := math.Exp(-cumulusEntrainment * dz)
	u.thl, u.qt = thl+undiluted*(u.thl-thl), qt+undiluted*(u.qt-qt)
	_, u.ql = physics.Adjust(u.thl, u.qt, l.Pressure[k])
	thv := physics.Virtual(u.thl+physics.Lv/(physics.Cp*l.Exner[k])*u.ql, u.qt-u.ql, u.ql+m.Rain[k])
	w2 := u.w*u.w*math.Exp(-2*cumulusDrag*cumulusEntrainment*dz) + 2*physics.Gravity*(thv/m.cloud.thv[k]-1)*dz
	if w2 <= 0 || u.ql == 0 {
		return updraught{}
	}
	u.w = math.Sqrt(w2)
	stable := min(l.Dz[k-1], l.Dz[k]) / (2 * m.c.Column.Step.Seconds()) // the flux is explicit
	u.massFlux = min(u.massFlux*math.Exp((cumulusEntrainment-cumulusDetrainment)*dz), widestUpdraught*u.w, stable)
	return u
}
