package microphysics

import (
	"math"

	"tradewind/internal/kernel/simd"
)

// KhairoutdinovKogan is the two-moment drizzle scheme of Khairoutdinov and Kogan (2000),
// a fit to simulations of stratocumulus with resolved drop spectra. Its drops neither
// collect one another nor break up, and evaporate as in still air.
type KhairoutdinovKogan struct {
	Droplets       float64 // number of cloud droplets, m-3
	Autoconversion Autoconversion
}

// drizzleSizes spans diameters from 50 µm to 1 mm.
var drizzleSizes = sizes{massPerCube * 50e-6 * 50e-6 * 50e-6, massPerCube * 1e-3 * 1e-3 * 1e-3}

// meanOverVolumeRadius is the ratio of those two radii in drizzle.
const meanOverVolumeRadius = 0.86

// powerLaws holds the logarithms of the coefficients of autoconversion and accretion, for a step.
type powerLaws struct{ logAutoconversion, logAccretion float32 }

func newPowerLaws(droplets, dt float64) powerLaws {
	return powerLaws{float32(math.Log(1350*dt) - 1.79*math.Log(droplets*1e-6)), float32(math.Log(67 * dt))}
}

// autoconversion is 1350 ql**2.47 N**-1.79 dt, with N in cm-3.
func (k *powerLaws) autoconversion(logCloud float32) float32 {
	return simd.Exp(k.logAutoconversion + 2.47*logCloud)
}

// accretion is 67 (ql qr)**1.15 dt.
func (k *powerLaws) accretion(logCloud, logRain float32) float32 {
	return simd.Exp(k.logAccretion + 1.15*(logCloud+logRain))
}

// Convert fills changes with what each process adds to the cells' rain in dt seconds.
func (s KhairoutdinovKogan) Convert(changes Changes, c Cells, l Level, dt float64) {
	if c.cloudy(&changes) {
		n := l.droplets(s.Droplets, c.Droplets)
		k, other := newPowerLaws(n, dt), l.thresholdLaws(n, dt)
		vec.formDrizzle(changes, c, k, other, int(s.Autoconversion), c.Droplets != nil)
		if c.Earlier != nil {
			vec.formDrizzle(changes, c.midway(&changes), k, other, int(s.Autoconversion), c.Droplets != nil)
		}
	}
	vec.findDiameters(changes.SizeLimit, c.Rain, drizzleSizes)
	vec.dryDrizzle(changes.Evaporation.Water, changes.SizeLimit, c, l.drying(dt))
	vec.balance(changes, c.Rain, drizzleSizes, false)
}

//tradewind:vectorize
//tradewind:variants law 0 1 2
//tradewind:variants byCell
func formDrizzle(out Changes, c Cells, k powerLaws, other thresholdLaws, law int, byCell bool) {
	for i, qr := range c.Rain.Water {
		cloud := simd.Max(c.Cloud[i], thinnestCloud)
		logCloud := simd.Log(cloud)
		formed, sized := k.autoconversion(logCloud), cloud
		if byCell {
			heavier := sparseness(c.Droplets[i])
			formed, sized = k.autoconversion(simd.MulAdd(1.79/2.47, simd.Log(heavier), logCloud)), cloud*heavier
		}
		if law != int(Native) {
			formed = other.autoconversion(law, cloud, sized)
		}
		out.Autoconversion.Water[i], out.Accretion[i] = takeCloud(formed, k.accretion(logCloud, simd.Log(simd.Max(qr, trace))), cloud, qr)
	}
}

//tradewind:vectorize
func dryDrizzle(share, d []float32, c Cells, k drying) {
	for i, qr := range c.Rain.Water {
		share[i] = evaporated(meanOverVolumeRadius*k.rate*c.Deficit[i], d[i], qr, k.uptake*c.Deficit[i])
	}
}

// Fall fills out with the part of the rain that leaves a level dz metres thick through its lower face in dt seconds. The water
// falls faster than the number, which sorts the drops by size. The step is implicit: sweep from the top, add to each level what
// came from above, and then call Fall. That is stable, and leaves no negative rain, at any dt.
func (KhairoutdinovKogan) Fall(out, rain Rain, _ Level, dz, dt float64) {
	vec.findDiameters(out.Water, rain, drizzleSizes)
	vec.fallDrizzle(out, rain, float32(dt/dz))
}

//tradewind:vectorize
func fallDrizzle(out, rain Rain, dtPerDz float32) {
	for i := range rain.Water {
		qr, nr, d := rain.Water[i], rain.Number[i], out.Water[i]
		d = simd.Max(50e-6, d*stayingShrinks(drizzleSpeeds(d, dtPerDz)))
		left := leavingRain(qr, nr, drizzleSpeeds(d, dtPerDz))
		out.Water[i], out.Number[i] = left.water, left.number
	}
}

// drizzleSpeeds returns the fall speeds in m s-1, times scale, at a mean volume diameter d.
func drizzleSpeeds(d, scale float32) moments {
	return moments{simd.MulAdd(6e3*scale, d, -0.2*scale), simd.MulAdd(3.5e3*scale, d, -0.1*scale)}
}
