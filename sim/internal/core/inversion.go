package core

import (
	"math"

	"tradewind/internal/numeric"
)

// A stableLayer is a peak in the gradient of θv: air that is more stable than that below it and above it.
// A mixed layer under uniform stratification has none, and nor has a tropopause.
type stableLayer struct {
	height   float64 // of its centroid, m
	excess   float64 // of the gradient at the peak over the background, K m-1
	strength float64 // the rise of θv across it, beyond the background's, K
}

func (s stableLayer) depth() float64 { return s.strength / s.excess }

const (
	highestInversion = 6000 // m; below any tropopause
	backgroundReach  = 1000 // m above and below a peak
	leastExcess      = 0.2  // of the background
	leastStrength    = 0.3  // K
)

// stableLayers returns those of a profile of θv. The gradient is first smoothed 1-2-1,
// so that a sharp jump too moves evenly through a level.
func (l *Levels) stableLayers(thv []float64) (layers []stableLayer) {
	raw := func(k int) float64 {
		k = min(max(k, 1), l.Nz-1)
		return (thv[k] - thv[k-1]) / l.DzH[k]
	}
	gradient := make([]float64, l.Nz) // on the faces from 1
	for k := 1; k < l.Nz; k++ {
		gradient[k] = (raw(k-1) + 2*raw(k) + raw(k+1)) / 4
	}
	for k := 2; k < l.Nz-1 && l.ZH[k] <= highestInversion; k++ {
		if gradient[k] > max(0, gradient[k-1]) && gradient[k] >= gradient[k+1] {
			if layer, ok := l.layerAbout(gradient, k); ok {
				layers = append(layers, layer)
			}
		}
	}
	return layers
}

// layerAbout measures the part of a peak that rises above a share of its excess, unless that part holds a higher peak.
func (l *Levels) layerAbout(gradient []float64, peak int) (stableLayer, bool) {
	const share = 0.4
	top := gradient[peak]
	least := func(step int) float64 {
		g := gradient[peak+step]
		for k := peak + step; k > 0 && k < l.Nz && math.Abs(l.ZH[k]-l.ZH[peak]) <= backgroundReach; k += step {
			g = min(g, gradient[k])
		}
		return g
	}
	background := max(0, least(-1), least(1))
	layer := stableLayer{excess: top - background}
	if layer.excess <= leastExcess*background {
		return layer, false
	}
	edge, first := background+share*layer.excess, peak
	for first > 1 && gradient[first-1] > edge {
		first--
	}
	var weight float64
	for k := first; k < l.Nz && gradient[k] > edge; k++ {
		if gradient[k] > top {
			return layer, false
		}
		w := (gradient[k] - edge) * l.DzH[k]
		layer.height, weight = layer.height+w*l.ZH[k], weight+w
	}
	// That part is 0.4 of a bell-shaped peak, and changes smoothly as levels join or leave it.
	layer.height, layer.strength = layer.height/weight, weight/0.4
	return layer, true
}

// mixedTop returns the height at which θv first exceeds its least value below by leastStrength, or else the lid's.
func (l *Levels) mixedTop(thv []float64) float64 {
	least := thv[0]
	for k := 1; k < l.Nz; k++ {
		if thv[k] > least+leastStrength {
			return numeric.Lerp(l.Z[k-1], l.Z[k], (least+leastStrength-thv[k-1])/(thv[k]-thv[k-1]))
		}
		least = min(least, thv[k])
	}
	return l.ZH[l.Nz]
}

// Inversion returns the height (m) and strength (K) of the sharpest stable layer in a profile of θv.
// Without one it returns the top of the mixed layer, and 0.
func (l *Levels) Inversion(thv []float64) (height, strength float64) {
	layer, ok := sharpest(l.stableLayers(thv), func(stableLayer) bool { return false })
	if !ok {
		return l.mixedTop(thv), 0
	}
	return layer.height, layer.strength
}

// sharpest picks the inversion among layers. One that is being followed keeps its place more easily than another takes it.
func sharpest(layers []stableLayer, followed func(stableLayer) bool) (best stableLayer, ok bool) {
	var most float64
	for _, s := range layers {
		score, needed := s.excess, leastStrength
		if followed(s) {
			score, needed = 1.5*score, needed/2
		}
		if s.strength >= needed && score > most {
			best, most = s, score
		}
	}
	return best, most > 0
}

// FindInversion sets the inversion of a state that has no past, or whose checkpoint did not hold one.
func (l *Levels) FindInversion(m *Mean, thv []float64) {
	if m.Position.Time == 0 || m.Zi == 0 {
		m.Zi, m.InversionStrength = l.Inversion(thv)
	}
}

// FollowInversion moves m.Zi through a step of dt that has led to the profile thv. docs/les.md gives the rules.
func (l *Levels) FollowInversion(m *Mean, thv []float64, dt float64) {
	const (
		travel     = 0.1  // m s-1, toward a new inversion
		travelTime = 7200 // s; for one so far off that this is faster
		inertia    = 45   // m2 s-1: the lag is the layer's depth squared over this
		longestLag = 3600 // s
		slack      = 0.2  // of the depth, by which the centroid may sink through the air without taking zi along
		breakaway  = 0.25 // of the depth; a centroid this far below zi is that of a new layer, formed at the base of the old
	)
	near := func(s stableLayer) bool { return math.Abs(s.height-m.Zi) <= s.depth() }
	layer, found := sharpest(l.stableLayers(thv), near)
	if found && near(layer) && m.Zi-layer.height < breakaway*layer.depth() && m.InversionStrength > 0 {
		carried := m.Zi + dt*numeric.Interpolate(l.ZH, m.Subsidence, m.Zi)
		target := min(max(carried, layer.height), layer.height+slack*layer.depth())
		m.Entrained = -math.Expm1(-dt/min(longestLag, layer.depth()*layer.depth()/inertia)) * (target - carried)
		m.Zi, m.InversionStrength = min(max(carried+m.Entrained, 0), l.ZH[l.Nz]), layer.strength
		return
	}
	target := layer.height
	if !found {
		target = max(m.Zi, l.mixedTop(thv))
	}
	m.Entrained, m.InversionStrength = 0, 0
	gap := target - m.Zi
	if reach := dt * max(travel, math.Abs(gap)/travelTime); math.Abs(gap) > reach {
		m.Zi += math.Copysign(reach, gap)
		return
	}
	if m.Zi = target; layer.strength >= leastStrength {
		m.InversionStrength = layer.strength
	}
}
