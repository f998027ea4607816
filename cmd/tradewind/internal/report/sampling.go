package report

import (
	"math"
	"slices"

	"tradewind/internal/figure"
	"tradewind/internal/format/runfile"
)

// Mask is a part of each level that a run samples.
type Mask struct{ name, fraction, label string }

// The masks.
var (
	cloudMask = Mask{"cloud", "cloud_fraction_mean", "cloud"}
	Core      = Mask{"core", "core_fraction", "core"}
	upMask    = Mask{"updraught", "updraught_fraction", "updraughts"}
	downMask  = Mask{"downdraught", "downdraught_fraction", "downdraughts"}
)

// leastFraction is the share of a level below which a mean over a mask rests on too few cells to be drawn.
const leastFraction = 5e-4

// Mean returns the mask's mean of a quantity between two times. Each record is weighted by the mask's fraction.
func (m Mask) Mean(r *runfile.Run, quantity string, from, to float64) runfile.Profile {
	values := r.Profiles(m.name + "_" + quantity)
	return m.weighted(r, values.Z, values.Level, from, to)
}

// excess is like Mean, less the level's mean.
func (m Mask) excess(r *runfile.Run, quantity string, from, to float64) runfile.Profile {
	values, all := r.Profiles(m.name+"_"+quantity), r.Profiles(quantity)
	return m.weighted(r, values.Z, func(k int) runfile.Series { return values.Level(k).With(all.Level(k), runfile.Difference) }, from, to)
}

func (m Mask) weighted(r *runfile.Run, z []float64, level func(k int) runfile.Series, from, to float64) runfile.Profile {
	fractions, mean := r.Profiles(m.fraction), runfile.Profile{Z: z, Values: figure.Scaled(z, math.NaN())}
	for k := range min(len(z), len(fractions.Z)) {
		if values, fraction := level(k), fractions.Level(k); fraction.Mean(from, to) >= leastFraction {
			sum := values.With(fraction, func(x, share float64) float64 { return x * share })
			weight := values.With(fraction, func(x, share float64) float64 { return x - x + share }) // with the same gaps
			mean.Values[k] = sum.Mean(from, to) / weight.Mean(from, to)
		}
	}
	return mean
}

// upright holds profiles in the given units.
func (v View) upright(title, units string, lines ...figure.Line) figure.Panel {
	return v.ProfilePanel(Variable{Title: title, Units: units}, lines...)
}

func scaledLine(label string, style int, p runfile.Profile, scale float64) figure.Line {
	return ProfileLine(label, style, runfile.Profile{Z: p.Z, Values: figure.Scaled(p.Values, scale)})
}

func (v View) sampling(name, caption string, masks ...Mask) figure.Figure {
	from, to := v.settled()
	f := figure.Figure{Name: name, Columns: 4, Height: 130, Caption: caption + ", " + period(from, to) + ". An excess is over the level's mean."}
	add := func(title, units string, scale float64, of func(Mask) runfile.Profile) {
		p := v.upright(title, units)
		for style, m := range masks {
			p.Lines = append(p.Lines, scaledLine(m.label, style, of(m), scale))
		}
		f.Panels = append(f.Panels, p)
	}
	add("Fraction", "%", 100, func(m Mask) runfile.Profile { return v.Profiles(m.fraction).Mean(from, to) })
	add("Mass flux", "kg/m²/s", 1, func(m Mask) runfile.Profile { return v.Profiles(m.name+"_mass_flux").Mean(from, to) })
	add("Upward wind", "m/s", 1, func(m Mask) runfile.Profile { return m.Mean(v.Run, "w", from, to) })
	add("Buoyancy", "mm/s²", 1e3, func(m Mask) runfile.Profile { return m.Mean(v.Run, "buoyancy", from, to) })
	add("Excess of θ_{l}", "K", 1, func(m Mask) runfile.Profile { return m.excess(v.Run, "thl", from, to) })
	if v.moist() {
		add("Excess of q_{t}", "g/kg", 1e3, func(m Mask) runfile.Profile { return m.excess(v.Run, "qt", from, to) })
	}
	if v.cloudy() {
		add("Cloud water", "g/kg", 1e3, func(m Mask) runfile.Profile { return m.Mean(v.Run, "ql", from, to) })
	}
	return f
}

func (v View) samplingFigures() []figure.Figure {
	draughts := v.sampling("draughts", "Means over the rising and the sinking cells", upMask, downMask)
	if !v.cloudy() {
		return []figure.Figure{draughts}
	}
	from, to := v.settled()
	clouds := v.sampling("sampling", "Means over the cloudy cells, and over the core, which is those that are buoyant too", cloudMask, Core)
	mixing := v.upright("Core's mixing", "1/km",
		scaledLine("entrainment", 2, Core.Mean(v.Run, "entrainment", from, to), 1e3), scaledLine("detrainment", 3, Core.Mean(v.Run, "detrainment", from, to), 1e3))
	// The rates grow without bound at cloud base and top.
	if rates := known(slices.Concat(mixing.Lines[0].X, mixing.Lines[1].X)); len(rates) > 0 {
		size := 2 * max(-rates[len(rates)/5], rates[len(rates)*4/5])
		mixing.X.Min, mixing.X.Max = max(-size/2, min(rates[0], 0)), size
	}
	clouds.Panels, clouds.Caption = append(clouds.Panels, mixing), clouds.Caption+" The rates of mixing may leave the frame near cloud base and top."
	return []figure.Figure{clouds, draughts}
}
