package microphysics

import (
	"math"

	"tradewind/internal/kernel/simd"
	"tradewind/physics"
)

// Rain is the two moments of the rain in each cell, or a change of them.
type Rain struct {
	Water  []float32 // kg kg-1
	Number []float32 // of drops, kg-1
}

// Cells is the water in the cells of one level.
type Cells struct {
	Cloud   []float32 // kg kg-1
	Deficit []float32 // the vapour that the air lacks, max(qs - qv, 0), kg kg-1
	Rain    Rain
}

// Changes is what each process of a two-moment scheme adds to the rain in a step.
// At any step they take no more than the cloud water, stop at saturation, and leave
// no negative rain. A last trace of rain evaporates whole.
type Changes struct {
	Autoconversion, Evaporation Rain
	Accretion                   []float32 // of water
	// SelfCollection and Breakup change the number. [KhairoutdinovKogan] has neither, and does not use them.
	SelfCollection, Breakup []float32
	// SizeLimit is the number that keeps the mean drop within the scheme's range of sizes.
	SizeLimit []float32
}

// massPerCube is a drop's mass over the cube of its diameter, kg m-3.
const massPerCube = math.Pi / 6 * physics.WaterDensity

// sizes is the range of the mean drop's mass, kg. New drops have the least.
type sizes struct{ least, most float32 }

// diameter returns the mean volume diameter, m.
func (s sizes) diameter(qr, nr float32) float32 {
	const fewest = 1e-12 // kg-1
	mass := simd.Max(qr, trace) / simd.Max(nr, fewest)
	return simd.Cbrt(simd.Min(simd.Max(mass, s.least), s.most) * (1 / massPerCube))
}

// moments is a value for the water and one for the number.
type moments struct{ water, number float32 }

// stayingShrinks returns the mean diameter of the drops that stay in a level, over that of all which
// pass through it at these Courant numbers. An implicit step needs the speeds of those that stay:
// with the others', the rain would fall faster the longer the step.
func stayingShrinks(courant moments) float32 {
	water, number := 1+courant.water, 1+courant.number
	return (2*number + water) / (number + 2*water) // Halley's step toward (number/water)**(1/3)
}

// leavingRain is leaving for both moments. Drops do not fall without their water.
func leavingRain(qr, nr float32, courant moments) moments {
	if qr < trace {
		return moments{}
	}
	return moments{qr * (courant.water / (1 + courant.water)), simd.Max(nr, 0) * (courant.number / (1 + courant.number))}
}

// processes is what a scheme's rates would do in one step, before any limit.
type processes struct {
	autoconversion, accretion float32 // kg kg-1
	evaporation               float32 // as a share of the water
	dropsLost                 float32 // the share of the drops that evaporate, over that of the water
	selfCollection, breakup   float32 // as shares of the number
}

// cellChanges is one cell of [Changes].
type cellChanges struct {
	autoconversion, evaporation                   moments
	accretion, selfCollection, breakup, sizeLimit float32
}

// apply takes a step of the processes on a cell's rain. The sinks are implicit,
// and no more than room evaporates.
func (p processes) apply(ql, qr, nr, room float32, s sizes) cellChanges {
	var c cellChanges
	c.autoconversion.water = simd.Min(p.autoconversion, ql)
	c.autoconversion.number = c.autoconversion.water * (1 / s.least)
	c.accretion = simd.Min(p.accretion, ql-c.autoconversion.water)

	present, drops := simd.Max(qr, trace), simd.Max(nr, 0)
	share := simd.Min(p.evaporation, room*(1+p.evaporation)/present) / (1 + p.evaporation)
	c.evaporation = moments{-share * present, -share * p.dropsLost * drops}

	drops += c.evaporation.number
	c.breakup = p.breakup * drops
	c.selfCollection = -(drops + c.breakup) * (p.selfCollection / (1 + p.selfCollection))

	water := qr + (c.autoconversion.water + c.accretion + c.evaporation.water)
	number := nr + (c.autoconversion.number + c.evaporation.number + c.selfCollection + c.breakup)
	c.sizeLimit = simd.Min(simd.Max(number, water*(1/s.most)), water*(1/s.least)) - number
	if water < trace {
		return cellChanges{evaporation: moments{-qr, -nr}}
	}
	return c
}

// drying holds a level's coefficients of evaporation.
type drying struct {
	rate   float32 // 12 G dt/qs, m2: times deficit/D², the share of a drop that evaporates in still air
	uptake float32 // the share of the deficit that saturates the air as it cools
}

func (l Level) drying(dt float64) drying {
	qs, slope := physics.SaturationHumidity(l.Temperature, l.Pressure)
	return drying{float32(12 * l.growth() * dt / qs), float32(1 / (1 + physics.Lv/physics.Cp*slope))}
}

// thinnestCloud is the cloud water, kg kg-1, below which none turns to rain. Its fourth power is still a normal number.
const thinnestCloud = 1e-8

// cloudy reports whether any cell has cloud. If none has, a scheme takes a shorter path to the same bits.
func (c *Cells) cloudy() bool { return vec.most(c.Cloud[:len(c.Rain.Water)]) > thinnestCloud }
