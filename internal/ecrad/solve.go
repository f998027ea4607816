package ecrad

import (
	"math"
	"math/rand/v2"

	"tradewind/radiation"
)

// subcolumns is the number of overcast-or-clear columns that stand for a partly cloudy one.
const subcolumns = 32

// Solve returns the column's fluxes.
func (c Column) Solve() radiation.Fluxes {
	partial := false
	for k, liquid := range c.Liquid {
		partial = partial || liquid > 0 && c.CloudFraction[k] < 1
	}
	if !partial {
		return c.Profile.Solve(c.Boundary)
	}
	var sums [4][]float64
	var f radiation.Fluxes
	for _, liquid := range c.split() {
		c.Liquid = liquid
		f = c.Profile.Solve(c.Boundary)
		for i, stream := range streams(f) {
			if sums[i] == nil {
				sums[i] = make([]float64, len(stream))
			}
			for k, x := range stream {
				sums[i][k] += float64(x)
			}
		}
	}
	for i, stream := range streams(f) {
		for k := range stream {
			stream[k] = float32(sums[i][k] / subcolumns)
		}
	}
	return f
}

// split shares the liquid water among the sub-columns, and loses none of it.
// Adjacent cloudy levels overlap as far as they can, and separate ones at random.
func (c Column) split() (liquid [subcolumns][]float64) {
	for s := range liquid {
		liquid[s] = make([]float64, len(c.Liquid))
	}
	random := rand.New(rand.NewPCG(0, 0)) // the same column always gives the same fluxes
	var order []int
	for k, water := range c.Liquid {
		if water <= 0 {
			continue
		}
		if k == 0 || c.Liquid[k-1] <= 0 {
			order = random.Perm(subcolumns)
		}
		cloudy := max(1, math.Round(c.CloudFraction[k]*subcolumns))
		for _, s := range order[:int(cloudy)] {
			liquid[s][k] = water * subcolumns / cloudy
		}
	}
	return liquid
}

// fluxNames are ecRad's names for the streams.
var fluxNames = [4]string{"flux_up_lw", "flux_dn_lw", "flux_up_sw", "flux_dn_sw"}

func streams(f radiation.Fluxes) [4][]float32 {
	return [4][]float32{f.LongwaveUp, f.LongwaveDown, f.ShortwaveUp, f.ShortwaveDown}
}
