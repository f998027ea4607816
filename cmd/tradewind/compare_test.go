package main

import (
	"path/filepath"
	"strings"
	"testing"

	"tradewind/internal/format/netcdf"
	"tradewind/sim/compare"
)

func TestCompareARunOfEachCore(t *testing.T) {
	run := func(model string) string {
		dir := t.TempDir()
		status, _, stderr := tradewind(t, "run", "HALF", "--model", model, "-o", dir, "--set", "grid.nx=8", "--set", "grid.ny=8", "--set", "time.duration=30m")
		if status != 0 {
			t.Fatal(stderr)
		}
		return filepath.Join(dir, "HALF")
	}
	les, column := run("les"), run("column")

	r := windJSON[compareResult](t, "compare", les)
	if len(r.Ranges) != 4 || r.Ranges[1].Records != 3 || r.Ranges[2].Records != 0 || !netcdf.Is(filepath.Join(les, "compare.nc")) {
		t.Fatalf("got %+v", r)
	}
	for _, s := range r.Ranges[0].Scores {
		if s.Model == "mlm_storage" && s.Bulk.RMS > 0.05 {
			t.Errorf("the time-dependent mixed layer strays %g m/s in half an hour", s.Bulk.RMS)
		}
	}
	if rms := windJSON[compare.Contrast](t, "compare", column, "--against", les).Ranges[0].Wind.Bulk.RMS; rms == 0 || rms > 0.1 {
		t.Errorf("the cores' winds differ by %g m/s", rms)
	}
	if status, _, stderr := tradewind(t, "compare", filepath.Dir(les)); status != exitBadInput || !strings.Contains(stderr, "not the folder of a run") {
		t.Errorf("status %d, message %q", status, stderr)
	}
}

func TestCompareCountsASingleRecord(t *testing.T) {
	t.Chdir(t.TempDir())
	tradewind(t, "run", "GABLS1", "--model", "column", "--set", "time.duration=5m")
	tradewind(t, "run", "GABLS1", "--model", "column", "--set", "time.duration=1m", "-o", "short") // shares only the start
	if _, stdout, stderr := tradewind(t, "compare", "runs/GABLS1", "--against", "short/GABLS1"); !strings.Contains(stdout, ": 1 record\n") {
		t.Error(stdout, stderr)
	}
}
