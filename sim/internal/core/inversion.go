package core

// Inversion returns the height at which a profile of θv rises fastest. It is
// found between levels, from the centroid of the steepest gradient and its two
// neighbours, which moves evenly as a sharp jump passes through a level.
func (l *Levels) Inversion(thv []float64) float64 {
	gradient := func(k int) float64 {
		k = min(max(k, 1), l.Nz-1)
		return (thv[k] - thv[k-1]) / l.DzH[k]
	}
	peak := 1
	for k := 2; k < l.Nz; k++ {
		if gradient(k) > gradient(peak) {
			peak = k
		}
	}
	below, at, above := gradient(peak-1), gradient(peak), gradient(peak+1)
	weight := below + at + above - 3*min(below, above)
	if weight <= 0 {
		return l.ZH[peak]
	}
	return l.ZH[peak] + l.DzH[peak]*(above-below)/weight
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
