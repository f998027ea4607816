package compare_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tradewind/cases"
	"tradewind/internal/fault"
	"tradewind/internal/format/runfile"
	"tradewind/sim"
)

func TestRunfileAgreesWithTheRunsOwnSummary(t *testing.T) {
	c, err := cases.Load("BOMEX", "model=column", "time.duration=1h")
	if err != nil {
		t.Fatal(err)
	}
	job := sim.Job{Case: c, Dir: filepath.Join(t.TempDir(), c.Name)}
	results, err := sim.Run(t.Context(), []sim.Job{job}, sim.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	r, err := runfile.Read(job.Dir)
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
		if _, err := runfile.Read(dir); !fault.IsInput(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v, want %q", dir, err, cause)
		}
	}
}
