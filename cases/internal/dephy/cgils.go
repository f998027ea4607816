package dephy

import (
	"fmt"
	"math"
	"slices"
	"time"

	"tradewind/forcing"
	"tradewind/internal/format/setting/unit"
	"tradewind/physics"
	"tradewind/sim/config"
)

// A cgilsSite holds what the LES protocol of CGILS (Blossey et al. 2013) adds to the files of one place.
// The values, but for the grid, are read from the implementation in PyCLES (github.com/pressel/pycles).
type cgilsSite struct {
	name, regime        string
	latitude, longitude float64
	nudgedFrom, fullyAt float64 // m; the nudging of heat and water grows between them
	floorTop            float64 // m; below it, qt is kept from falling under the file's value there
	transfer, height    float64 // the transfer velocity of heat and water, m s-1, from the air at this height, m
	start               mixedLayer
	grid                config.Grid
	lid                 float64 // m
}

// mixedLayer is the cloudy layer that a run over a sea of sst starts with. It is zero for a start from the file's own profiles.
type mixedLayer struct{ sst, thl, qt, top float64 } // K, K, kg kg-1, Pa

var cgilsSites = []cgilsSite{
	{
		name: "S6", regime: "trade cumulus", latitude: 17, longitude: 211, nudgedFrom: 4000, fullyAt: 4800, transfer: 0.0081, height: 20,
		grid: config.Grid{Dx: 150, Dz: 40, StretchAbove: 3400, MaxDz: 200}, lid: 5400,
	},
	{
		name: "S11", regime: "cumulus under stratocumulus", latitude: 32, longitude: 231, nudgedFrom: 2500, fullyAt: 3000, transfer: 0.0081, height: 12.5,
		start: mixedLayer{292.46, 289.6, 10.25e-3, 935e2}, grid: config.Grid{Dx: 100, Dz: 15, StretchAbove: 1800, MaxDz: 150}, lid: 3600,
	},
	{
		name: "S12", regime: "coastal stratocumulus", latitude: 35, longitude: 235, nudgedFrom: 1200, fullyAt: 1500, floorTop: 1300, transfer: 0.0104, height: 2.5,
		start: mixedLayer{290.96, 288.35, 9.374e-3, 940e2}, grid: config.Grid{Dx: 75, Dz: 10, StretchAbove: 1000, MaxDz: 100}, lid: 2000,
	},
}

// followCGILS completes a case that has the file's forcing.
func (r *reader) followCGILS(s cgilsSite) {
	const z0, wind, aloft = 1e-4, 600.0, 3600.0 // m, and the time scales of nudging in s
	c := r.c
	c.Description = fmt.Sprintf("CGILS %s, %s, over a sea of %.2f K (Blossey et al. 2013)", s.name, s.regime, at(c.Surface.Temperature, 0))
	c.Time.Duration = 10 * 24 * time.Hour
	c.Output.Interval, c.Output.Statistics = 15*time.Minute, config.Clouds
	c.Forcing.Coriolis, c.Subsidence.Momentum = forcing.Constant(0), false
	c.Microphysics.Rain, c.Microphysics.Droplets, r.Droplets = true, forcing.Constant(100), true
	c.Surface.Scheme = config.FixedCoefficients
	c.Surface.Exchange = config.Exchange{Momentum: unit.Round(math.Pow(physics.Karman/math.Log(s.height/z0), 2), 4), Velocity: s.transfer, Height: s.height}

	x := &c.Relaxation
	const points = 13
	z, rate := make([]float64, points), make([]float64, points)
	for i := range z {
		share := float64(i) / (points - 1)
		z[i], rate[i] = s.nudgedFrom+share*(s.fullyAt-s.nudgedFrom), (1-math.Cos(math.Pi*share))/2/aloft
	}
	x.RateThl, x.RateU = compact(profile(z, rate)), compact(forcing.Constant(1/wind))
	x.RateQt, x.RateV = x.RateThl, x.RateU
	if s.floorTop > 0 {
		x.QtFloor = compact(profile([]float64{s.floorTop, s.floorTop}, []float64{at(x.Qt, s.floorTop), 0}))
	}
	if s.start.top > 0 {
		r.startMixed(s.start)
	}

	r.Regime, r.Lid, c.Grid = "CGILS "+s.name, s.lid, s.grid
	g := &c.Grid
	g.Nx, g.Ny, g.Dy, g.Stretch = 32, 32, g.Dx, 1.1
	g.Nz = LevelsBelow(*g, s.lid)
	r.note("The file is the forcing of CGILS %s, and the case follows its protocol for LES: ten steady days under the day's mean sun, with nudged winds and a fixed transfer velocity at the sea.", s.name)
}

// startMixed puts a cloudy mixed layer under a sharp inversion, in place of the file's cloudless mean of many days.
// Over a warmer sea the layer is as much warmer, at the same relative humidity.
func (r *reader) startMixed(m mixedLayer) {
	const free, lapse = 860e2, 0.051e-2 // Pa, above which the file's air is unchanged, and K Pa-1 from there down to the inversion
	c, exner := r.c, r.air.exner(0)
	warmer := at(c.Surface.Temperature, 0) - m.sst
	before, _ := physics.SaturationHumidity(m.thl*exner, r.air.pressure(0))
	after, _ := physics.SaturationHumidity((m.thl+warmer)*exner, r.air.pressure(0))
	zi, base := r.air.height(m.top), r.air.height(free)
	join := func(f forcing.Field, layer, fall float64) forcing.Field {
		above, _ := slices.BinarySearch(f.Z, base)
		return compact(profile(slices.Concat([]float64{zi, zi, base}, f.Z[above:]),
			slices.Concat([]float64{layer, at(f, base) - fall, at(f, base)}, f.Values[0][above:])))
	}
	c.Initial.Thl, c.Initial.Qt = join(r.air.thl, m.thl+warmer, lapse*(m.top-free)), join(r.air.qt, m.qt*after/before, 0)
}
