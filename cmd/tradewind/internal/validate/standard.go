package validate

import (
	"math"

	"tradewind/internal/format/runfile"
)

// A standardCase is an intercomparison case, with the hours that are averaged.
type standardCase struct {
	name     string
	from, to float64 // s
	peers    []peerFile
}

var (
	bomex  = standardCase{"BOMEX", 3 * hour, 6 * hour, []peerFile{{"MicroHH", "les/bomex_microhh.csv"}, {"DALES", "les/bomex_dales.csv"}}}
	dycoms = standardCase{"DYCOMS_RF01", 3 * hour, 4 * hour, []peerFile{{"MicroHH", "les/dycoms_rf01_microhh.csv"}}}
	gabls  = standardCase{"GABLS1", 8 * hour, 9 * hour, []peerFile{{"MicroHH", "les/gabls1_microhh.csv"}}}
)

var standardCases = []standardCase{bomex, dycoms, gabls}

var anyHeight = math.Inf(1)

func standardSuites() []suite {
	return []suite{
		{group: "standard", run: bomex.name, checks: bomexChecks()},
		{group: "standard", run: bomex.name, peer: bomex.peers[0].path, checks: []check{
			{"RMS of θl from MicroHH below 2 km", "K", "DALES 0.13", atMost(0.25), bomex.distance("thl", 1)},
			{"RMS of qt from MicroHH below 2 km", "g/kg", "DALES 0.20", atMost(0.35), bomex.distance("qt", 1e3)},
			{"RMS of u from MicroHH below 2 km", "m/s", "DALES 0.05", atMost(0.25), bomex.distance("u", 1)},
		}},
		{group: "standard", run: dycoms.name, checks: dycomsChecks()},
		{group: "standard", run: gabls.name, checks: gablsChecks()},
	}
}

// bomexChecks: the published values are those of Siebesma et al. (2003).
func bomexChecks() []check {
	fraction := bomex.profile("cloud_fraction")
	return []check{
		{"cloud cover, hours 3-6", "", "0.13; MicroHH 0.147, DALES 0.128", between(0.08, 0.18), bomex.mean("cloud_cover", 1)},
		{"liquid water path", "g/m²", "MicroHH 8.5, DALES 8.7", between(4.5, 11), bomex.mean("lwp", 1e3)},
		{"largest cloud fraction", "", "0.06; MicroHH, DALES 0.069", between(0.045, 0.085), peak(fraction, anyHeight)},
		{"its height", "m", "MicroHH, DALES 580", between(500, 700), peakHeight(fraction)},
		{"largest w variance below 500 m", "m²/s²", "MicroHH 0.141, DALES 0.139", between(0.11, 0.21), peak(bomex.profile("w2"), 500)},
	}
}

// dycomsChecks: the published values are those of Stevens et al. (2005).
func dycomsChecks() []check {
	return []check{
		{"liquid water path, hour 4", "g/m²", "5-59; MicroHH 63", between(35, 75), dycoms.mean("lwp", 1e3)},
		{"cloud cover", "", "observed over 0.99; MicroHH 1.00", atLeast(0.95), dycoms.mean("cloud_cover", 1)},
		{"largest w variance", "m²/s²", "observed 0.5; MicroHH 0.65", between(0.35, 0.70), peak(dycoms.profile("w2"), anyHeight)},
		{"entrainment, hours 2-4", "mm/s", "3.8-5.9; MicroHH 5.1", between(3.3, 5.8), func(s subject) float64 { return 1e3 * s.Series("we").Mean(2*hour, 4*hour) }},
	}
}

func gablsChecks() []check {
	u, v := gabls.profile("u"), gabls.profile("v")
	speed := func(s subject) runfile.Profile { return u(s).With(v(s), math.Hypot) }
	flux := func(s subject, name string) runfile.Profile { return s.Flux(name).Mean(gabls.from, gabls.to) }
	depth := func(s subject) float64 { return flux(s, "uw").With(flux(s, "vw"), math.Hypot).StressDepth() }
	angle := func(s subject) float64 { return math.Atan2(v(s).Values[0], u(s).Values[0]) * 180 / math.Pi }
	return []check{
		{"depth, hours 8-9", "m", "MicroHH 198", between(150, 250), depth},
		{"friction velocity", "m/s", "MicroHH 0.283", between(0.24, 0.32), gabls.mean("ustar", 1)},
		{"surface heat flux", "K m/s", "MicroHH -0.0132", between(-0.017, -0.009), func(s subject) float64 { return flux(s, "wthl").Values[0] }},
		{"speed of the jet", "m/s", "MicroHH 9.2", between(8.7, 9.9), peak(speed, anyHeight)},
		{"its height", "m", "MicroHH 181", between(140, 230), peakHeight(speed)},
		{"angle of the surface wind", "°", "MicroHH 33", between(28, 42), angle},
	}
}

func (c standardCase) mean(name string, scale float64) func(subject) float64 {
	return func(s subject) float64 { return scale * s.Series(name).Mean(c.from, c.to) }
}

func (c standardCase) profile(name string) func(subject) runfile.Profile {
	return func(s subject) runfile.Profile { return s.Profiles(name).Mean(c.from, c.to) }
}

// distance is the RMS difference from the peer's profile, on its levels below 2 km.
func (c standardCase) distance(name string, scale float64) func(subject) float64 {
	return func(s subject) float64 {
		gap := s.peer[name].With(c.profile(name)(s), runfile.Difference)
		var sum, count float64
		for k, z := range gap.Z {
			if z < 2000 {
				sum, count = sum+gap.Values[k]*gap.Values[k], count+1
			}
		}
		return scale * math.Sqrt(sum/count)
	}
}

func peak(profile func(subject) runfile.Profile, below float64) func(subject) float64 {
	return func(s subject) float64 {
		value, _ := profile(s).Peak(below)
		return value
	}
}

func peakHeight(profile func(subject) runfile.Profile) func(subject) float64 {
	return func(s subject) float64 {
		_, z := profile(s).Peak(anyHeight)
		return z
	}
}
