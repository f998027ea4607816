package core

// Inversion returns the height at which a profile of θv rises fastest: the
// centroid of the gradient's highest peak, above a share of its top. The gradient
// is first smoothed 1-2-1, so that a sharp jump too moves evenly through a level.
func (l *Levels) Inversion(thv []float64) float64 {
	const share = 0.4
	raw := func(k int) float64 {
		k = min(max(k, 1), l.Nz-1)
		return (thv[k] - thv[k-1]) / l.DzH[k]
	}
	gradient := func(k int) float64 { return raw(k-1) + 2*raw(k) + raw(k+1) }
	peak, steepest := 1, gradient(1)
	for k := 2; k < l.Nz; k++ {
		if g := gradient(k); g > steepest {
			peak, steepest = k, g
		}
	}
	if steepest <= 0 {
		return l.ZH[peak]
	}
	first := peak
	for first > 1 && gradient(first-1) > share*steepest {
		first--
	}
	var moment, weight float64
	for k := first; k < l.Nz && gradient(k) > share*steepest; k++ {
		w := (gradient(k) - share*steepest) * l.DzH[k]
		moment, weight = moment+w*l.ZH[k], weight+w
	}
	return moment / weight
}

// Crossing returns the height at which a profile first falls through value, or the lid's if it never does.
func (l *Levels) Crossing(profile []float64, value float64) float64 {
	for k := 1; k < l.Nz; k++ {
		if profile[k-1] >= value && profile[k] < value {
			return l.Z[k-1] + l.DzH[k]*(profile[k-1]-value)/(profile[k-1]-profile[k])
		}
	}
	return l.ZH[l.Nz]
}
