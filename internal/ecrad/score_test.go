package ecrad

import (
	"math"
	"slices"
	"testing"

	"tradewind/internal/reference"
	"tradewind/physics"
	"tradewind/radiation"
)

func heldOut(t *testing.T) []Sample {
	t.Helper()
	_, samples, err := ReadReference(reference.Path(t, "radiation/columns.nc"))
	if err != nil {
		t.Fatal(err)
	}
	return samples
}

func checkScores(t *testing.T, got, limits Scores) {
	t.Helper()
	t.Logf("%+.3v", got)
	within := func(e, limit Errors) bool {
		return e.Divergence <= limit.Divergence && e.Surface <= limit.Surface &&
			e.ClearHeating <= limit.ClearHeating && e.CloudyHeating <= limit.CloudyHeating
	}
	if !within(got.Longwave, limits.Longwave) || !within(got.Shortwave, limits.Shortwave) {
		t.Errorf("the errors exceed %+v", limits)
	}
}

func TestHeldOutColumnsMeetTheLimits(t *testing.T) {
	scores, err := Score(reference.Path(t, "radiation/columns.nc"))
	if err != nil {
		t.Fatal(err)
	}
	checkScores(t, scores, Limits)
}

func TestLimitsHoldInHardColumns(t *testing.T) {
	path := func(s Sample, q []float64) (sum float64) {
		for k, x := range q {
			sum += x * (s.FacePressure[k] - s.FacePressure[k+1]) / physics.Gravity
		}
		return sum
	}
	all := heldOut(t)
	for name, keep := range map[string]func(Sample) bool{
		"thin cloud":  func(s Sample) bool { return path(s, s.Liquid) > 0 && path(s, s.Liquid) < 0.015 },
		"thick cloud": func(s Sample) bool { return path(s, s.Liquid) > 0.1 },
		"dry air":     func(s Sample) bool { return path(s, s.Vapour) < 10 },
		"low sun":     func(s Sample) bool { return s.Boundary.Sun.Mu < 0.25 },
	} {
		t.Run(name, func(t *testing.T) {
			var samples []Sample
			for _, s := range all {
				if keep(s) {
					samples = append(samples, s)
				}
			}
			t.Log(len(samples), "columns")
			checkScores(t, Compare(samples, Sample.Solve), Limits)
		})
	}
}

// solveUnderLid solves a sample as a model does, knowing only the mean
// temperature of each level and the number of droplets.
func solveUnderLid(s Sample, above radiation.Above) radiation.Fluxes {
	columns, boundary := radiation.Columns{N: 1}, s.Boundary
	for k := range s.Top {
		t := (s.FaceTemperature[k] + s.FaceTemperature[k+1]) / 2
		columns.Temperature = append(columns.Temperature, float32(t))
		columns.Vapour = append(columns.Vapour, float32(s.Vapour[k]))
		columns.Liquid = append(columns.Liquid, float32(s.Liquid[k]))
		water := s.Liquid[k] * (s.FacePressure[k] + s.FacePressure[k+1]) / 2 / (physics.Rd * t)
		droplet := 4.0 / 3 * math.Pi * physics.WaterDensity * 0.8 * s.Radius[k] * s.Radius[k] * s.Radius[k]
		boundary.Droplets = max(boundary.Droplets, water/droplet)
	}
	solver := radiation.NewSolver(s.FacePressure[:s.Top+1], 1)
	solver.SetSky(radiation.NewSky(above, boundary.Sun))
	return solver.Solve(columns, boundary)
}

func TestLimitsHoldUnderALid(t *testing.T) {
	checkScores(t, Compare(heldOut(t), func(s Sample) radiation.Fluxes {
		return solveUnderLid(s, radiation.Above{FacePressure: s.FacePressure[s.Top:],
			FaceTemperature: s.FaceTemperature[s.Top:], Vapour: s.Vapour[s.Top:], Ozone: s.Ozone[s.Top:]})
	}), Limits)
}

// The reference columns draw their humidity aloft at random. Where it happens to
// follow the lid's, as StandardAbove assumes, the fluxes must agree.
func TestStandardAboveStandsInForTheTrueAtmosphere(t *testing.T) {
	humidity := func(s Sample, k int) float64 {
		saturation, _ := physics.SaturationHumidity(
			(s.FaceTemperature[k]+s.FaceTemperature[k+1])/2, (s.FacePressure[k]+s.FacePressure[k+1])/2)
		return s.Vapour[k] / saturation
	}
	samples := slices.DeleteFunc(heldOut(t), func(s Sample) bool {
		return math.Abs(humidity(s, s.Top+11)/humidity(s, s.Top)-1) > 0.15
	})
	t.Log(len(samples), "columns")
	checkScores(t, Compare(samples, func(s Sample) radiation.Fluxes {
		return solveUnderLid(s, radiation.StandardAbove(s.FacePressure[s.Top], s.FaceTemperature[s.Top], s.Vapour[s.Top]))
	}), Limits)
}

func TestCompareMeasuresAKnownError(t *testing.T) {
	// Two levels, of which the upper is cloudy; 1 W m-2 heats each by 1 K a day.
	dp := 86400 * physics.Gravity / physics.Cp
	s := Sample{Top: 2}
	s.FacePressure, s.Liquid = []float64{1e5, 1e5 - dp, 1e5 - 2*dp}, []float64{0, 1e-4}
	zero := make([]float32, 3)
	s.AllSky = radiation.Fluxes{LongwaveUp: []float32{10, 11, 51}, LongwaveDown: zero, ShortwaveUp: zero, ShortwaveDown: zero}
	got := Compare([]Sample{s}, func(s Sample) radiation.Fluxes {
		s.AllSky.LongwaveDown = []float32{1, 3, 7}
		return s.AllSky
	}).Longwave
	if math.Abs(got.Divergence-6)+math.Abs(got.Surface-1)+math.Abs(got.ClearHeating-2)+math.Abs(got.CloudyHeating-0.1) > 1e-9 {
		t.Errorf("got %+v", got)
	}
}
