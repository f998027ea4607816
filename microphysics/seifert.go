package microphysics

import (
	"math"

	"tradewind/internal/kernel/simd"
)

// SeifertBeheng is the two-moment warm-rain scheme of Seifert and Beheng (2001, 2006), with the
// breakup of Seifert (2008). It follows from the collection equation, and serves for drizzle and showers.
//
// Rain has the spectrum D**μ exp(-λ D) in the diameter D, which is broad for drizzle and narrow for heavy rain. Evaporation
// and fall are integrals over it.
type SeifertBeheng struct {
	Droplets       float64 // number of cloud droplets, m-3
	Autoconversion Autoconversion
}

const (
	separatingMass = 2.6e-10 // kg: of the drop between cloud and rain, 79 µm across
	seaLevelAir    = 1.225   // kg m-3: the density at which the kernels and fall speeds hold
	slope          = 3.91487 // λ d in collisions, which take μ = 2: the cube root of 3·4·5
	cloudKernel    = 9.44e9  // m3 kg-2 s-1
	nu             = 0.0     // the droplets' masses x have the spectrum x**nu exp(-B x)
)

// rainSizes spans diameters from 79 µm to 2.1 mm.
var rainSizes = sizes{separatingMass, 5e-6}

// thinness returns the factor by which drops fall faster than at sea level.
func (l Level) thinness() float64 { return math.Sqrt(seaLevelAir / l.Density) }

// Convert fills changes with what each process adds to the cells' rain in dt seconds.
func (s SeifertBeheng) Convert(changes Changes, c Cells, l Level, dt float64) {
	const (
		mixedKernel = 5.78 // m3 kg-1 s-1
		rainKernel  = 7.12 // m3 kg-1 s-1
		schmidt     = 0.71
		viscosity   = 1.41e-5 // of air, m2 s-1
	)
	droplets := l.droplets(s.Droplets, c.Droplets)
	perDroplet := l.Density / droplets
	k := rainRates{
		autoconversionRate: float32(cloudKernel / (20 * separatingMass) * (nu + 2) * (nu + 4) / ((nu + 1) * (nu + 1)) * perDroplet * perDroplet * seaLevelAir * dt),
		accretionRate:      float32(mixedKernel * l.Density * l.thinness() * dt),
		collectionRate:     float32(rainKernel * l.Density * l.thinness() * dt),
		ventilation:        float32(0.308 * math.Cbrt(schmidt) * math.Sqrt(l.thinness()/viscosity)),
		drying:             l.drying(dt),
	}
	if c.cloudy(&changes) {
		other := l.thresholdLaws(droplets, dt)
		vec.formRain(changes, c, k, other, int(s.Autoconversion), c.Droplets != nil)
		if c.Earlier != nil {
			vec.formRain(changes, c.midway(&changes), k, other, int(s.Autoconversion), c.Droplets != nil)
		}
	}
	vec.findDiameters(changes.SizeLimit, c.Rain, rainSizes)
	vec.dryRain(changes.Evaporation.Water, changes.SizeLimit, c, k)
	vec.collideRain(changes, changes.SizeLimit, c.Rain.Water, k)
	vec.balance(changes, c.Rain, rainSizes, true)
}

// rainRates holds the coefficients of one level and step.
type rainRates struct {
	autoconversionRate, accretionRate, collectionRate float32
	ventilation                                       float32 // s1/2 m-1
	drying                                            drying
}

//tradewind:vectorize
//tradewind:variants law 0 1 2
//tradewind:variants byCell
func formRain(out Changes, c Cells, k rainRates, other thresholdLaws, law int, byCell bool) {
	for i, qr := range c.Rain.Water {
		cloud, rain := simd.Max(c.Cloud[i], thinnestCloud), simd.Max(qr, trace)
		formed, sized := k.autoconversion(cloud, rain), cloud
		if byCell {
			heavier := sparseness(c.Droplets[i])
			formed, sized = formed*heavier*heavier, cloud*heavier
		}
		if law != int(Native) {
			formed = other.autoconversion(law, cloud, sized)
		}
		out.Autoconversion.Water[i], out.Accretion[i] = takeCloud(formed, k.accretion(cloud, rain), cloud, qr)
	}
}

//tradewind:vectorize
func dryRain(share, d []float32, c Cells, k rainRates) {
	for i, qr := range c.Rain.Water {
		share[i] = evaporated(k.shrinkage(d[i], c.Deficit[i]), d[i], qr, k.drying.uptake*c.Deficit[i])
	}
}

// collideRain finds the shares of the drops that collisions remove, in an implicit step, and that they make.
//
//tradewind:vectorize
func collideRain(shares Changes, d, qr []float32, k rainRates) {
	for i := range qr {
		collected := k.selfCollection(simd.Max(qr[i], trace), d[i])
		shares.SelfCollection[i], shares.Breakup[i] = collected/(1+collected), collected*breakupRatio(d[i])
	}
}

// autoconversion is Eq. 4 of the 2006 paper, with the kernel and similarity function Φ of 2001.
// The share τ of the liquid that is rain measures how far the droplets' spectrum has broadened.
func (k *rainRates) autoconversion(ql, qr float32) float32 {
	liquid := ql + qr
	power := simd.Exp(0.68 * simd.Log(qr/liquid)) // τ**0.68
	phi := 600 * power * (1 - power) * (1 - power) * (1 - power)
	// This is ql⁴ (1 + Φ/(1 - τ)²), since 1 - τ = ql/liquid.
	return k.autoconversionRate * ql * ql * simd.MulAdd(phi*liquid, liquid, ql*ql)
}

// accretion is Eqs. 7 and 8.
func (k *rainRates) accretion(ql, qr float32) float32 {
	root := simd.Max(qr/simd.MulAdd(5e-5, ql+qr, qr), 1e-3) // τ/(τ + 5e-5); the floor keeps denormal numbers out
	return k.accretionRate * ql * qr * (root * root) * (root * root)
}

// selfCollection returns the share of the drops that others collect: k ρ qr (1 + κ/λ)**-9, which is exact for μ = 2.
func (k *rainRates) selfCollection(qr, d float32) float32 {
	const kappa = 60.7 * 8.05996 // m-1: 60.7 kg-1/3 times the cube root of massPerCube
	x := 1 / simd.MulAdd(kappa/slope, d, 1)
	cube := x * x * x
	return k.collectionRate * qr * cube * cube * cube
}

// breakupRatio returns the drops that collisions make, over those that they remove.
func breakupRatio(d float32) float32 {
	const onset, equilibrium = 0.3e-3, 1.1e-3 // m
	if d < onset {
		return 0
	}
	return simd.MulAdd(1000, d, 1-1000*equilibrium)
}

// shrinkage returns what [evaporated] takes, with the ventilation factor
// 0.78 + 0.308 Sc**(1/3) Re**(1/2). That weights the drops by D**1.5, so their speed lies midway between those of the two moments.
func (k *rainRates) shrinkage(d, deficit float32) float32 {
	s := spectrumOf(d)
	v, weighted := s.speeds(d, 0.5), s.size(7.0/6) // with which the mean of D**1.5 v**0.5 is right to first order in 1/μ
	return k.drying.rate * deficit * simd.MulAdd(k.ventilation*weighted, simd.Sqrt(weighted*d*(v.water+v.number)), 0.78*s.size(1))
}

// Fall is as [KhairoutdinovKogan.Fall], with this scheme's speeds.
func (SeifertBeheng) Fall(out, rain Rain, l Level, dz, dt float64) {
	vec.findDiameters(out.Water, rain, rainSizes)
	vec.fallRain(out, rain, float32(l.thinness()*dt/dz), dt > dz/longFall)
}

// longFall is the speed, m s-1, beyond which a level's depth over the step makes one estimate of the staying drops' size too rough.
const longFall = 1

//tradewind:vectorize
//tradewind:variants long
func fallRain(out, rain Rain, dtPerDz float32, long bool) {
	for i := range rain.Water {
		qr, nr, d := rain.Water[i], rain.Number[i], out.Water[i]
		passing := d
		d = simd.Max(79.2e-6, d*stayingShrinks(rainSpeeds(d, dtPerDz)))
		if long {
			for range 2 {
				courant := rainSpeeds(d, dtPerDz)
				d = simd.Max(79.2e-6, passing*simd.Cbrt((1+courant.number)/(1+courant.water)))
			}
		}
		left := leavingRain(qr, nr, rainSpeeds(d, dtPerDz))
		out.Water[i], out.Number[i] = left.water, left.number
	}
}

// rainSpeeds returns the fall speeds at sea level in m s-1, times factor, at a mean volume diameter d.
func rainSpeeds(d, factor float32) moments { return spectrumOf(d).speeds(d, factor) }

// spectrum is the shape of the rain's, as u = 1/(μ + 2).
type spectrum struct {
	u     float32
	scale float32 // (μ + 2)/(λ d) at a mean volume diameter d, which is (1 - u²)**(-1/3)
}

// spectrumOf has μ = 10 (1 + tanh(1200 (d - 1.4 mm))) (Stevens and Seifert 2008).
func spectrumOf(d float32) spectrum {
	e := simd.Exp(simd.MulAdd(-2400, d, 2400*1.4e-3))
	u := (1 + e) / simd.MulAdd(2, e, 22)
	return spectrum{u, simd.MulAdd(u*u, simd.MulAdd(0.25, u*u, 1.0/3), 1)}
}

// size returns (μ + n)/(λ d): the mean diameter for n = 1, and that weighted by mass for n = 4, over d.
func (s spectrum) size(n float32) float32 { return simd.MulAdd(n-2, s.u, 1) * s.scale }

// speeds is rainSpeeds. One drop falls at a - b exp(-c D) (Stevens and
// Seifert 2008), so they hold (1 + x)**-(μ + 1) and (1 + x)**-(μ + 4) with x = c/λ. That is under 0.09, and series serve.
func (s spectrum) speeds(d, factor float32) moments {
	const a, b, c = 9.65, 9.8, 600
	x := c * d * s.u * s.scale
	number := simd.Exp(-c * d * s.size(1) * simd.MulAdd(x, simd.MulAdd(x, 0.315, -0.5), 1))
	water := number * simd.Cubic(x, 1, -3, 6, -8.9)
	return moments{simd.MulAdd(-b*factor, water, a*factor), simd.MulAdd(-b*factor, number, a*factor)}
}
