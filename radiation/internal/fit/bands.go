package main

import (
	"tradewind/internal/ecrad"
	"tradewind/radiation"
	"tradewind/radiation/internal/twostream"
)

// band is what the fit needs to know of the longwave or the shortwave. A term is
// a list of positive coefficients, which starts with its shares.
type band struct {
	name   string
	shares int
	// guess is where the fit starts, and what it falls back on where the data say nothing.
	guess [][]float64
	// spread is how far the logarithm of each coefficient is expected to move.
	spread  []float64
	limits  ecrad.Errors
	streams func(radiation.Fluxes) (up, down []float32)
	solve   func(b *twostream.Batch, term []float64, up, down []float32)
}

var longwave = band{
	name: "longwave", shares: 3, guess: longwaveGuess, limits: ecrad.Limits.Longwave,
	spread:  []float64{0.3, 0.3, 0.3, 2, 2, 2, 2, 2, 2, 1.5, 2, 0.2, 0.2, 0.4, 0.4},
	streams: func(f radiation.Fluxes) (up, down []float32) { return f.LongwaveUp, f.LongwaveDown },
	solve: func(b *twostream.Batch, term []float64, up, down []float32) {
		k := longwaveTerm(term)
		b.Longwave(&k, 0, up, down)
	},
}

var shortwave = band{
	name: "shortwave", shares: 1, guess: shortwaveGuess, limits: ecrad.Limits.Shortwave,
	spread:  []float64{1, 2, 2, 2, 2, 2, 2, 2, 2, 1, 0.3, 2, 0.5, 0.2, 0.3},
	streams: func(f radiation.Fluxes) (up, down []float32) { return f.ShortwaveUp, f.ShortwaveDown },
	solve: func(b *twostream.Batch, term []float64, up, down []float32) {
		k := shortwaveTerm(term)
		b.Shortwave(&k, k.Space(), up, down)
	},
}

// longwaveGuess runs from the window through ever stronger vapour lines to the band of CO2.
var longwaveGuess = [][]float64{
	{.05, .12, .17, 1e-5, 1e-3, 1e-4, 1e-7, 1e-6, 1e-7, .012, .01, 220, 8, 25, 8},
	{.08, .13, .16, 1e-4, 4e-3, 1e-3, 1e-6, 1e-5, 1e-6, .02, .03, 220, 8, 25, 8},
	{.08, .11, .12, 1e-3, .03, .01, 1e-6, 4e-5, 1e-5, .04, .01, 220, 8, 25, 8},
	{.12, .12, .11, .01, .2, .05, 1e-5, 1e-4, 1e-5, .1, .001, 220, 8, 25, 8},
	{.16, .14, .12, .05, 1.5, .3, 1e-6, 1e-5, 1e-6, .3, .001, 220, 8, 25, 8},
	{.20, .14, .11, .5, 12, 2, 1e-6, 1e-5, 1e-6, 1, .001, 220, 8, 25, 8},
	{.19, .12, .10, 10, 120, 10, 1e-5, 1e-4, 1e-5, 1, .001, 220, 8, 25, 8},
	{.12, .12, .11, .01, .1, .01, 1e-3, 1e-2, 1e-3, .1, .001, 220, 8, 25, 8},
}

// shortwaveGuess runs from the ultraviolet and the visible through ever stronger
// vapour lines to the infrared where droplets absorb most.
var shortwaveGuess = [][]float64{
	{.02, 1e-6, 1e-6, 1e-6, 1e-8, 1e-8, 1e-8, 1e-6, 1, 1e-4, .3, 1e-7, 100, .13, .3},
	{.15, 1e-6, 1e-6, 1e-6, 1e-8, 1e-8, 1e-8, 1e-6, .001, 4e-5, .4, 1e-7, 100, .13, .3},
	{.46, 5e-5, 5e-5, 1e-5, 5e-7, 5e-7, 1e-8, 1e-5, .003, 6e-6, .5, 1e-6, 100, .13, .35},
	{.17, 1e-3, 1e-3, 1e-4, 1e-6, 1e-6, 1e-7, 1e-4, 1e-5, 5e-7, .8, 4e-4, 100, .13, .5},
	{.08, .01, .015, .001, 1e-6, 1e-6, 1e-7, 1e-3, 1e-5, 5e-7, .8, 3e-4, 100, .13, .5},
	{.06, .08, .15, .01, 1e-6, 1e-5, 1e-7, 1e-3, 1e-5, 3e-7, .8, 1e-3, 100, .13, .5},
	{.05, 2, 3, .1, 1e-5, 1e-5, 1e-7, 1e-2, 1e-5, 1e-7, .8, 3e-3, 100, .13, .5},
	{.01, .005, .01, .001, 1e-5, 1e-5, 1e-7, 1e-3, 1e-5, 1e-7, 1, .02, 100, .13, .5},
}

func longwaveTerm(x []float64) twostream.Longwave {
	return twostream.Longwave{
		Share:      twostream.Share{Cold: float32(x[0]), Middle: float32(x[1]), Warm: float32(x[2])},
		Gas:        gas(x[3:]),
		Absorption: float32(x[11]), Radius: float32(x[12]),
		Backscatter: float32(x[13]), BackscatterRadius: float32(x[14]),
	}
}

func shortwaveTerm(x []float64) twostream.Shortwave {
	return twostream.Shortwave{
		Share: float32(x[0]), Gas: gas(x[1:]), Rayleigh: float32(x[9]), Mie: float32(x[10]),
		Coalbedo: float32(x[11]), Saturation: float32(x[12]), Wide: float32(x[13]), Small: float32(x[14]),
	}
}

func gas(x []float64) twostream.Gas {
	return twostream.Gas{Vapour: lines(x), Mixed: lines(x[3:]), Continuum: float32(x[6]), Ozone: float32(x[7])}
}

func lines(x []float64) twostream.Lines {
	return twostream.Lines{Core: float32(x[0]), Wing: float32(x[1]), Hot: float32(x[2])}
}
