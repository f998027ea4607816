package stats

import (
	"tradewind/sim/internal/core"
	"tradewind/sim/internal/les/grid"
)

// moments are those of the resolved fields about their means.
var moments = []*Diagnostic{
	{Quantity: core.U2, Fill: func(c Cells) []float32 { return c.variance(&c.U) }},
	{Quantity: core.V2, Fill: func(c Cells) []float32 { return c.variance(&c.V) }},
	{Quantity: core.Thl2, Fill: func(c Cells) []float32 { return c.variance(&c.Thl.Variable) }},
	{Quantity: core.Qt2, Fill: func(c Cells) []float32 { return c.variance(&c.Qt.Variable) }},
	{Quantity: core.W2, Fill: func(c Cells) []float32 { return c.product(c.Of(c.W), c.Of(c.W), 0, 0) }},
	{Quantity: core.W3, Fill: func(c Cells) []float32 {
		w := c.Of(c.W)
		return c.product(c.product(w, w, 0, 0), w, 0, 0)
	}},
	{Quantity: core.TKE, Derive: func(_ *Air, means core.Sample, k int) float64 {
		w2 := means.Of(core.W2)
		return (means.Of(core.U2)[k] + means.Of(core.V2)[k] + (w2[k]+w2[k+1])/2) / 2
	}},
}

func (c Cells) variance(v *grid.Variable) []float32 {
	return c.product(c.Of(v.Field), c.Of(v.Field), v.Offset[c.K], v.Offset[c.K])
}

// product returns that of two fields' departures from their means.
func (c Cells) product(a, b []float32, meanA, meanB float64) []float32 {
	vec.multiply(c.Work, a, b, float32(meanA), float32(meanB))
	return c.Work
}

//tradewind:vectorize
func multiply(dst, a, b []float32, meanA, meanB float32) {
	for i := range dst {
		dst[i] = (a[i] - meanA) * (b[i] - meanB)
	}
}
