package wind

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Score measures modelled winds against observed ones, as in Table 1 of Stevens et al. (2002).
type Score struct {
	// Skill is 1 - Σ|model - observed|² / Σ|observed|² (their eq. 8). SkillU and SkillV
	// count one component's error over the same denominator, so Skill = SkillU + SkillV - 1.
	Skill, SkillU, SkillV float64
	RMS                   float64 // of the vector error, m s-1
	U, V                  Line    // the model regressed on the observations
	Correlation           float64 // root mean square of the two components' correlations
}

// Compare scores model against observed, which must be of the same length.
// The skills are not finite if every observed wind is zero.
func Compare(model, observed []Vector) Score {
	var errorU, errorV, total float64
	for i, w := range observed {
		miss := model[i] - w
		errorU += miss.U() * miss.U()
		errorV += miss.V() * miss.V()
		total += w.Dot(w)
	}
	modelU, modelV := Components(model)
	observedU, observedV := Components(observed)
	u, v := Regress(observedU, modelU), Regress(observedV, modelV)
	return Score{
		Skill: 1 - (errorU+errorV)/total, SkillU: 1 - errorU/total, SkillV: 1 - errorV/total,
		RMS: math.Sqrt((errorU + errorV) / float64(len(observed))),
		U:   u, V: v,
		Correlation: math.Hypot(u.Correlation, v.Correlation) / math.Sqrt2,
	}
}

// Components splits vectors into their eastward and northward parts.
func Components(vectors []Vector) (u, v []float64) {
	u, v = make([]float64, len(vectors)), make([]float64, len(vectors))
	for i, w := range vectors {
		u[i], v[i] = w.U(), w.V()
	}
	return u, v
}

// Line is the least-squares line y = Slope (x - Offset). What the data leave undefined is NaN.
type Line struct {
	Slope, Offset float64
	Correlation   float64 // Pearson's, of x and y
}

// Regress fits a line to y against x.
func Regress(x, y []float64) Line {
	intercept, slope := stat.LinearRegression(x, y, nil, false)
	return Line{Slope: slope, Offset: -intercept / slope, Correlation: stat.Correlation(x, y, nil)}
}

// RegressThroughOrigin fits a line with no offset to y against x.
func RegressThroughOrigin(x, y []float64) Line {
	_, slope := stat.LinearRegression(x, y, nil, true)
	return Line{Slope: slope, Correlation: stat.Correlation(x, y, nil)}
}
