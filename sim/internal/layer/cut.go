// Package layer integrates over the air between the surface and a moving top.
package layer

import "sort"

// Cut is a height, as the level that holds it and the share of that level below it.
type Cut struct {
	Level int
	Share float64
}

// CutAt returns height z, which lies above the lowest of the faces and not above the highest.
func CutAt(faces []float64, z float64) Cut {
	k := sort.SearchFloat64s(faces, z) - 1
	return Cut{k, (z - faces[k]) / (faces[k+1] - faces[k])}
}

// below returns the share of level k that lies below the cut.
func (c Cut) below(k int) float64 {
	switch {
	case k < c.Level:
		return 1
	case k > c.Level:
		return 0
	}
	return c.Share
}

// Sum returns Σ w below the cut.
func (c Cut) Sum(weight []float64) float64 {
	sum := c.Share * weight[c.Level]
	for _, w := range weight[:c.Level] {
		sum += w
	}
	return sum
}

// Dot returns Σ w x below the cut.
func (c Cut) Dot(weight, x []float64) float64 {
	sum := c.Share * weight[c.Level] * x[c.Level]
	for k, w := range weight[:c.Level] {
		sum += w * x[k]
	}
	return sum
}

// Through returns a flux on the faces, interpolated to the cut.
func (c Cut) Through(flux []float64) float64 {
	return (1-c.Share)*flux[c.Level] + c.Share*flux[c.Level+1]
}

// Swept returns Σ (w' - w) (x - mean) as the top moves between two cuts.
func Swept(from, to Cut, weight, x []float64, mean float64) (sum float64) {
	for k := min(from.Level, to.Level); k <= max(from.Level, to.Level); k++ {
		sum += (to.below(k) - from.below(k)) * weight[k] * (x[k] - mean)
	}
	return sum
}
