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
	// Droplets, kg-1, stands in place of the scheme's one number. It may be nil.
	Droplets []float32
	// Earlier is the rain water before this step's fall, kg kg-1. With it, cloud turns to rain at the rates of the middle of
	// the step. If it is nil, the rain counts as steady, for which the present rates are the same.
	Earlier []float32
}

// FewestDroplets, kg-1, is the least that a cloudy cell counts as having.
const FewestDroplets = 1e5

// usualDroplets, kg-1, is the number for which the coefficients are worked out if each cell has its own.
const usualDroplets = 1e8

// droplets returns the number, m-3, for the coefficients of a level whose cells may have their own.
func (l Level) droplets(number float64, own []float32) float64 {
	if own != nil {
		return usualDroplets * l.Density
	}
	return number
}

// sparseness returns the factor by which a cell's droplets are heavier than those of the coefficients.
func sparseness(droplets float32) float32 { return usualDroplets / simd.Max(droplets, FewestDroplets) }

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

// A scheme's work is split into short loops, which hand values on in the slices of the result.
// One long chain of roots and divisions would leave the processor waiting.

// findDiameters fills d with the mean volume diameters, m.
//
//tradewind:vectorize
func findDiameters(d []float32, rain Rain, s sizes) {
	const fewest = 1e-12 // kg-1
	for i := range rain.Water {
		mass := simd.Max(rain.Water[i], trace) / simd.Max(rain.Number[i], fewest)
		d[i] = simd.Cbrt(simd.Min(simd.Max(mass, s.least), s.most) * (1 / massPerCube))
	}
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

// thinnestCloud is the cloud water, kg kg-1, below which none turns to rain. Its fourth power is still a normal number.
const thinnestCloud = 1e-8

// cloudy reports whether any cell has cloud. If none has, it clears the changes that need some.
func (c *Cells) cloudy(changes *Changes) bool {
	n := len(c.Rain.Water)
	if vec.most(c.Cloud[:n]) > thinnestCloud {
		return true
	}
	clear(changes.Autoconversion.Water[:n])
	clear(changes.Accretion[:n])
	return false
}

// midway returns the cells halfway through the step, given a first estimate of autoconversion and accretion. Young rain
// doubles within a minute or two, so the first estimate alone would starve a shower by 1 to 2% for each second of the step.
// The result borrows the planes of the evaporation.
func (c Cells) midway(first *Changes) Cells {
	n := len(c.Rain.Water)
	cloud, rain := first.Evaporation.Number[:n], first.Evaporation.Water[:n]
	vec.halfStep(cloud, rain, c, first.Autoconversion.Water, first.Accretion)
	c.Cloud, c.Rain.Water = cloud, rain
	return c
}

// halfStep counts the fall as well as the growth. In steady rain they cancel, so that stays independent of the step.
//
//tradewind:vectorize
func halfStep(cloud, rain []float32, c Cells, formed, accreted []float32) {
	for i, qr := range c.Rain.Water {
		grown := formed[i] + accreted[i]
		cloud[i] = simd.MulAdd(-0.5, grown, c.Cloud[i])
		rain[i] = simd.Max(simd.MulAdd(0.5, grown+(qr-c.Earlier[i]), qr), 0)
	}
}

// takeCloud limits a cell's autoconversion and accretion to the cloud water that it has.
func takeCloud(autoconversion, accretion, ql, qr float32) (float32, float32) {
	if ql <= thinnestCloud {
		ql = 0
	}
	if qr <= 0 {
		accretion = 0
	}
	autoconversion = simd.Min(autoconversion, ql)
	return autoconversion, simd.Min(accretion, ql-autoconversion)
}

// evaporated returns the share of the rain that evaporates in an implicit step, in which drops of diameter d
// would lose the share shrinkage/d² at their present rate. It is no more than the air has room for.
func evaporated(shrinkage, d, qr, room float32) float32 {
	return simd.Min(shrinkage/simd.MulAdd(d, d, shrinkage), room/simd.Max(qr, trace))
}

// balance completes the changes. It is given those of autoconversion and accretion to the water, and
// in place of the others their shares: of the water that evaporates, and of the drops that collisions
// remove and make. The same share of the drops evaporates as of the water.
//
//tradewind:vectorize
//tradewind:variants collide
func balance(c Changes, rain Rain, s sizes, collide bool) {
	for i := range rain.Water {
		qr, nr, share := rain.Water[i], rain.Number[i], c.Evaporation.Water[i]
		formed, accreted := c.Autoconversion.Water[i], c.Accretion[i]
		born, drops := formed*(1/s.least), simd.Max(nr, 0)
		dried := moments{-share * simd.Max(qr, trace), -share * drops}
		var collected, fragments float32
		added := born + dried.number
		if drops += dried.number; collide {
			fragments = c.Breakup[i] * drops
			collected = -c.SelfCollection[i] * (drops + fragments)
			added = added + collected + fragments
		}
		water, number := qr+(formed+accreted+dried.water), nr+added
		limited := simd.Min(simd.Max(number, water*(1/s.most)), water*(1/s.least)) - number
		if water < trace {
			formed, born, accreted, collected, fragments, limited = 0, 0, 0, 0, 0, 0
			dried = moments{-qr, -nr}
		}
		c.Autoconversion.Water[i], c.Autoconversion.Number[i], c.Accretion[i] = formed, born, accreted
		c.Evaporation.Water[i], c.Evaporation.Number[i], c.SizeLimit[i] = dried.water, dried.number, limited
		if collide {
			c.SelfCollection[i], c.Breakup[i] = collected, fragments
		}
	}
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
