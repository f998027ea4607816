package validate

import (
	"math"

	"tradewind/internal/format/runfile"
)

// The EPIC cases are held against de Szoeke and Bretherton (2004). The number
// that starts a check is that of the paper's result in docs/validation.md.
const (
	south, front, north = -8, 0.5, 4 // latitudes, degrees
	smoothing           = 2 * hour
	paperSubsidence     = 4e-3 // m s-1; the paper's entrainment is dzi/dt plus this
)

func epicSuites() []suite {
	suites := []suite{
		{run: "HALF", checks: append(baseline(), momentumRegimes()...)},
		{run: "BASE", checks: append(baseline(), momentumRegimes()...)},
		{run: "BASE", control: "HALF", checks: domainSize()},
		{run: "NOCRF", checks: noCloudRadiation()},
		{run: "NODRIZ", control: "HALF", checks: noDrizzle()},
		{run: "NOZONADV", control: "HALF", checks: []check{
			{"12 air-sea difference less HALF's, 5°S-0°", "K", "0.1-0.2", between(0.03, 0.35), gain(meanOf(airSea, -5, 0))},
		}},
		{run: "IQM1", checks: []check{
			{"13 greatest cover by 12 h", "", "cloud within 6 h", atLeast(0.9), func(s subject) float64 { return cover(s.Run).Max(0, 12*hour) }},
			{"13 mean cover, 5°S-0°", "", "like HALF", atLeast(0.9), own(meanOf(cover, -5, 0))},
		}},
		{run: "IQM2", checks: []check{
			{"14 mean cover, 6°S-3°S", "", "no lasting cloud", below(0.3), own(meanOf(cover, -6, -3))},
		}},
		{run: "DRY", control: "HALF", checks: []check{
			{"15 radiative cooling less HALF's, 6°S-0°", "W/m²", "10", between(4, 20), gain(meanOf(smooth("heat_radiation", -1), -6, 0))},
			{"15 cover less HALF's, 1-4°N", "", "cover under 0.7", below(0), gain(meanOf(cover, 1, north))},
		}},
	}
	for _, run := range []string{"MIDNIGHT", "NOON"} {
		suites = append(suites,
			suite{run: run, checks: []check{{"16 least afternoon cover, 6°S-0°", "", "gone by 15 h", below(0.3), afternoonCover}}},
			suite{run: run, control: "HALF", checks: finalCloudTop("HALF")},
			suite{run: run, control: "BASE", extra: true, checks: finalCloudTop("BASE")})
	}
	return inGroup("epic", suites)
}

func baseline() []check {
	size := func(name string) quantity {
		return func(r *runfile.Run) runfile.Series { return smooth(name, 1)(r).Map(math.Abs) }
	}
	return []check{
		{"1 mean cover, 6°S-0°", "", "near 1", atLeast(0.9), own(meanOf(cover, -6, 0))},
		{"1 cloud thickness, 6°S-0°", "m", "100", between(50, 250), own(thickness(-6, 0))},
		{"2 entrainment, 8°S to the front", "mm/s", "2.9", between(2, 4), own(meanOf(entrainment, south, front))},
		{"2 the inversion sinks, 8°S to the front", "m", "200", between(0, 400), own(sinking)},
		{"3 entrainment, 1-4°N", "mm/s", "17 (observed 12 ± 2)", between(7, 22), own(meanOf(entrainment, 1, north))},
		{"4 height of the jet in v at 0°", "m", "300-600", between(200, 700), func(s subject) float64 { _, z := jet(s.Run); return z }},
		{"4 the jet less v at the lowest level", "m/s", "a jet", atLeast(1.5), func(s subject) float64 { excess, _ := jet(s.Run); return excess }},
		{"5 least surface wind, 5°S-0°", "m/s", "4", atMost(5), own(minOf(func(r *runfile.Run) runfile.Series { return surfaceWind(r).Smooth(smoothing) }, -5, 0))},
		{"5 its rise within 3 h at the front", "m/s", "1.5 in 1 h", atLeast(1), own(windRise)},
		{"6 air less sea temperature, 4°S-0°", "K", "0.5", between(0, 1.2), own(meanOf(airSea, -4, 0))},
		{"6 its least north of the front", "K", "below -3", below(-2.5), own(minOf(airSea, front, north))},
		{"7 radiative cooling, 6°S-0°", "W/m²", "over 30", between(22, 60), own(meanOf(smooth("heat_radiation", -1), -6, 0))},
		{"7 entrainment warming, 6°S-0°", "W/m²", "over 30", between(22, 60), own(meanOf(smooth("heat_entrainment", 1), -6, 0))},
		{"7 size of the surface heating, 6°S-0°", "W/m²", "up to 3", atMost(7), own(meanOf(size("heat_surface"), -6, 0))},
		{"7 size of the advective heating, 6°S-0°", "W/m²", "up to 3", atMost(7), own(meanOf(size("heat_large_scale"), -6, 0))},
	}
}

// momentumRegimes checks the order of the v budget's terms in the paper's three regimes (its Fig. 14).
func momentumRegimes() []check {
	geostrophic := func(s subject) float64 {
		v := vBudget(s.Run, south, -5)
		return min(v.largeScale, -v.coriolis) / max(math.Abs(v.storage), math.Abs(v.surface), math.Abs(v.entrainment))
	}
	unchecked := func(s subject) float64 {
		v := vBudget(s.Run, -5, front)
		return v.largeScale / max(math.Abs(v.coriolis), math.Abs(v.surface), math.Abs(v.entrainment))
	}
	frictional := func(s subject) float64 {
		v := vBudget(s.Run, front, north)
		return -(v.surface + v.entrainment) / math.Abs(v.coriolis)
	}
	return []check{
		{"8 lesser of large-scale and Coriolis over next term, 8-5°S", "", "geostrophic", above(1), geostrophic},
		{"8 large-scale over next force, 5°S to the front", "", "unchecked", above(1), unchecked},
		{"8 storage of v, 5°S to the front", "m/s/day", "accelerating", above(0), own(meanOf(smooth("v_storage", day), -5, front))},
		{"8 drag and entrainment over Coriolis, north of the front", "", "frictional", above(1), frictional},
		{"8 peak surface drag on v north of the front", "m/s/day", "5", between(2, 9), own(maxOf(smooth("v_surface", -day), front, north))},
		{"8 peak entrainment drag on v north of the front", "m/s/day", "5", between(2, 9), own(maxOf(smooth("v_entrainment", -day), front, north))},
	}
}

type vTerms struct{ storage, largeScale, coriolis, surface, entrainment float64 }

func vBudget(r *runfile.Run, from, to float64) vTerms {
	term := func(name string) float64 { return meanOf(smooth("v_"+name, day), from, to)(r) }
	return vTerms{term("storage"), term("large_scale"), term("coriolis"), term("surface"), term("entrainment")}
}

func domainSize() []check {
	apart := func(s subject) float64 {
		gap := inversion(s.Run).With(inversion(s.control), runfile.Difference).Map(math.Abs)
		return gap.Max(0, max(s.Reaches(front), s.control.Reaches(front)))
	}
	return []check{
		{"9 inversion's largest distance from HALF's, south of the front", "m", "hardly differs", atMost(100), apart},
		{"9 inversion less HALF's at 4°N", "m", "hardly differs", between(-200, 200), gain(valueOf(inversion, north))},
	}
}

func noCloudRadiation() []check {
	return []check{
		{"10 the inversion sinks, 8°S to the front", "m", "700", atLeast(500), own(sinking)},
		{"10 least cover, 6°S-2°S", "", "gone by 4°S", below(0.3), own(minOf(cover, -6, -2))},
	}
}

func noDrizzle() []check {
	return []check{
		{"11 cloud thickness less HALF's, 2-4°N", "m", "up to 580 against 270", above(0), gain(thickness(2, north))},
		{"11 water path less HALF's, 2-4°N", "g/m²", "greater", above(0), gain(meanOf(smooth("lwp", 1e3), 2, north))},
		{"11 inversion less HALF's, 2-4°N", "m", "deeper", above(0), gain(meanOf(inversion, 2, north))},
	}
}

func finalCloudTop(control string) []check {
	return []check{{"16 final cloud top less " + control + "'s", "m", "-50", between(-250, 250), gain(valueOf(smooth("cloud_top", 1), north))}}
}

// A quantity is a series made from a run, and a statistic a number.
type (
	quantity  func(*runfile.Run) runfile.Series
	statistic func(*runfile.Run) float64
)

func smooth(name string, scale float64) quantity {
	return func(r *runfile.Run) runfile.Series { return r.Series(name).Scale(scale).Smooth(smoothing) }
}

var cover, inversion = smooth("cloud_cover", 1), smooth("zi", 1)

// entrainment is the paper's, in mm/s.
func entrainment(r *runfile.Run) runfile.Series {
	return r.Series("zi").Rate().Smooth(smoothing).Map(func(rise float64) float64 { return 1e3 * (rise + paperSubsidence) })
}

func airSea(r *runfile.Run) runfile.Series {
	return r.Series("air_temperature").With(r.Series("sst"), runfile.Difference).Smooth(smoothing)
}

func surfaceWind(r *runfile.Run) runfile.Series {
	return r.Profiles("u").Level(0).With(r.Profiles("v").Level(0), math.Hypot)
}

func meanOf(q quantity, from, to float64) statistic {
	return func(r *runfile.Run) float64 { return q(r).Mean(r.Reaches(from), r.Reaches(to)) }
}

func minOf(q quantity, from, to float64) statistic {
	return func(r *runfile.Run) float64 { return q(r).Min(r.Reaches(from), r.Reaches(to)) }
}

func maxOf(q quantity, from, to float64) statistic {
	return func(r *runfile.Run) float64 { return q(r).Max(r.Reaches(from), r.Reaches(to)) }
}

func valueOf(q quantity, lat float64) statistic {
	return func(r *runfile.Run) float64 { return q(r).At(r.Reaches(lat)) }
}

// own measures the run itself, and gain how far it exceeds its control.
func own(f statistic) func(subject) float64 {
	return func(s subject) float64 { return f(s.Run) }
}

func gain(f statistic) func(subject) float64 {
	return func(s subject) float64 { return f(s.Run) - f(s.control) }
}

func sinking(r *runfile.Run) float64 {
	return valueOf(inversion, south)(r) - valueOf(inversion, front)(r)
}

// thickness is cloud top less cloud base, averaged over all the cloudy columns of a stretch.
func thickness(from, to float64) statistic {
	volume := func(r *runfile.Run) runfile.Series {
		depth := r.Series("cloud_top").With(r.Series("cloud_base"), runfile.Difference)
		return depth.With(r.Series("cloud_cover"), func(depth, cover float64) float64 {
			if cover == 0 {
				return 0
			}
			return depth * cover
		}).Smooth(smoothing)
	}
	return func(r *runfile.Run) float64 { return meanOf(volume, from, to)(r) / meanOf(cover, from, to)(r) }
}

// jet returns how far the peak of v over the equator exceeds v at the lowest level, and its height.
func jet(r *runfile.Run) (excess, z float64) {
	t := r.Reaches(0)
	v := r.Profiles("v").Mean(t-smoothing/2, t+smoothing/2)
	peak, z := v.Peak(math.Inf(1))
	return peak - v.Values[0], z
}

// windRise is the largest rise of the unsmoothed surface wind within any 3 h that hold the front.
func windRise(r *runfile.Run) float64 {
	const window = 3 * hour
	wind, crossing := surfaceWind(r), r.Reaches(front)
	rise := math.Inf(-1)
	for i, start := range r.Time {
		if crossing-window <= start && start <= crossing+window {
			rise = max(rise, wind.Max(start, min(start, crossing)+window)-wind.Values[i])
		}
	}
	return rise
}

// afternoonCover is the least cover between 12 and 18 h local time over the cold tongue.
func afternoonCover(s subject) float64 {
	afternoons := cover(s.Run)
	for i, t := range afternoons.Time {
		if local := math.Mod(s.localStart+t, day); local < 12*hour || local > 18*hour {
			afternoons.Values[i] = math.NaN()
		}
	}
	return afternoons.Min(s.Reaches(-6), s.Reaches(0))
}
