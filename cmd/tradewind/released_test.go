package main

import (
	"os"
	"path/filepath"
	"testing"

	"tradewind/internal/runfile"
)

// testdata/format1 is 20 minutes of a raining cloud, as Tradewind 0.1.0 stored it. Never write it again.
func TestARunOfFormat1GoesOn(t *testing.T) {
	const stored, end = "testdata/format1", 2400
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "rainy"), os.DirFS(stored)); err != nil {
		t.Fatal(err)
	}
	wantRun(t, 0, "20m00s of 40m00s", "run", filepath.Join(stored, "case.toml"), "-o", dir, "--resume", "--set", "time.duration=40m")
	before, err := runfile.Read(stored)
	if err != nil {
		t.Fatal(err)
	}
	after, err := runfile.Read(filepath.Join(dir, "rainy"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"lwp", "heat_radiation"} {
		if got, want := after.Series(name).Mean(0, end/2), before.Series(name).Mean(0, end/2); got != want || want == 0 {
			t.Errorf("%s was %g in the stored records, and is now %g", name, want, got)
		}
	}
	// Storage goes on from the stored means, so a state that was misread leaves a residual.
	if residual, cover := after.WorstShare("residual", end), after.Series("cloud_cover").Mean(end/2, end); !(residual < 1e-3) || cover != 1 {
		t.Errorf("it ends with a residual of %g and a cover of %g", residual, cover)
	}
}
