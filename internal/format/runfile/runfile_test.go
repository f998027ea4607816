package runfile

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tradewind/cases"
	"tradewind/internal/fault"
	"tradewind/sim"
)

func TestStatisticsOfKnownSeries(t *testing.T) {
	nan, times := math.NaN(), []float64{0, 10, 20, 30, 40}
	ramp := Series{Time: times, Values: []float64{0, 1, 2, 3, 4}}
	steps := Series{Time: times, Values: []float64{nan, 1, 2, 3, 8}, Interval: true}
	gappy := Series{Time: times, Values: []float64{nan, 5, nan, 7, nan}}
	track := &Run{Time: times, Lat: []float64{-8, -6, -2, 0, 3.999}}
	for name, c := range map[string][2]float64{
		"mean of a ramp":           {ramp.Mean(10, 40), 2.5},
		"mean of intervals":        {steps.Mean(0, 40), 3.5},
		"mean of part of two":      {steps.Mean(25, 40), (0.5*3 + 8) / 1.5},
		"mean over gaps":           {gappy.Mean(0, 40), 6},
		"mean beyond the end":      {ramp.Mean(10, 41), nan},
		"mean to an unknown time":  {ramp.Mean(10, nan), nan},
		"least beyond the end":     {ramp.Min(10, 41), nan},
		"greatest":                 {steps.Max(0, 30), 3},
		"between records":          {ramp.At(13), 1.3},
		"within an interval":       {steps.At(31), 8},
		"running mean":             {steps.Smooth(20).Values[3], 0.25*2 + 0.5*3 + 0.25*8},
		"running mean at the end":  {ramp.Smooth(20).Values[4], 3.5},
		"rate":                     {ramp.Rate().Smooth(20).Mean(0, 40), 0.1},
		"latitude between":         {track.Reaches(-5), 12.5},
		"last latitude, nearly":    {track.Reaches(4), 40},
		"latitude never reached":   {track.Reaches(4.1), nan},
		"variable that is missing": {track.Series("lwp").Mean(0, 40), nan},
	} {
		if got, want := c[0], c[1]; math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: %g, want %g", name, got, want)
		}
	}
}

func TestReadAgreesWithTheRunsOwnSummary(t *testing.T) {
	c, err := cases.Load("BOMEX", "model=column", "time.duration=1h")
	if err != nil {
		t.Fatal(err)
	}
	job := sim.Job{Case: c, Dir: filepath.Join(t.TempDir(), c.Name)}
	results, err := sim.Run(t.Context(), []sim.Job{job}, sim.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	r, err := Read(job.Dir)
	if err != nil {
		t.Fatal(err)
	}
	want := results[0].Summary
	for name, c := range map[string][2]float64{
		"entrainment":       {r.Series("we").Mean(0, 3600), want.Entrainment},
		"sensible heat":     {r.Series("heat_surface").Mean(0, 3600), want.Sensible},
		"residual":          {r.WorstShare("residual", 3600), max(want.MomentumResidual, want.HeatResidual, want.WaterResidual)},
		"prescribed flux":   {r.Flux("wthl").Mean(0, 3600).Values[0], 8e-3},
		"prescribed θl":     {r.Profiles("thl").Record(0).At(1000), 298.7 + 3.7*480/960},
		"length of the run": {r.End(), 3600},
	} {
		if !(math.Abs(c[0]-c[1]) <= 1e-5*math.Abs(c[1])) {
			t.Errorf("%s: %g, want %g", name, c[0], c[1])
		}
	}

	if err := os.WriteFile(filepath.Join(job.Dir, "budget.nc"), []byte("CDF\x02 cut off"), 0o666); err != nil {
		t.Fatal(err)
	}
	for dir, cause := range map[string]string{
		job.Dir: "budget.nc", filepath.Dir(job.Dir): "holds runs", filepath.Join(job.Dir, "stats.nc"): "is a file",
		t.TempDir(): "no stats.nc", filepath.Join(job.Dir, "absent"): "no such folder",
	} {
		if _, err := Read(dir); !fault.IsInput(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v, want %q", dir, err, cause)
		}
	}
}
