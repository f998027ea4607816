package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tradewind/cmd/tradewind/internal/radiate"
	"tradewind/internal/format/netcdf"
	"tradewind/internal/reference"
)

func TestRadiateWritesTheReferenceFluxes(t *testing.T) {
	input, output := reference.Path(t, "radiation/columns.nc"), filepath.Join(t.TempDir(), "fluxes.nc")
	status, stdout, stderr := tradewind(t, "radiate", input, "-o", output, "--json")
	var result radiate.Result
	if err := json.Unmarshal([]byte(stdout), &result); status != 0 || err != nil || result.Columns != 700 || stderr != "" {
		t.Fatalf("status %d, output %q, messages %q", status, stdout, stderr)
	}
	read := func(path, name string) []float64 {
		f, err := netcdf.Open(path)
		if err != nil {
			t.Fatal(err)
		}
		defer func() { _ = f.Close() }()
		values, err := f.Read(name)
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
	for _, name := range []string{"pressure_hl", "flux_up_lw", "flux_dn_lw", "flux_up_sw", "flux_dn_sw"} {
		got, want := read(output, name), read(input, name)
		var squares float64
		for i := range want {
			squares += (got[i] - want[i]) * (got[i] - want[i])
		}
		if rms := math.Sqrt(squares / float64(len(want))); math.IsNaN(rms) || rms > 3 {
			t.Errorf("%s is off by %.2f", name, rms)
		}
	}
}

func TestRadiateRefusesBadInputAndLosesNothing(t *testing.T) {
	dir := t.TempDir()
	text, old := filepath.Join(dir, "text.nc"), filepath.Join(dir, "old.nc")
	for _, path := range []string{text, old} {
		if err := os.WriteFile(path, []byte("precious"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	for message, args := range map[string][]string{
		"with -o":            {text},
		"is the input file":  {text, "-o", text},
		"not a regular file": {text, "-o", dir},
		"--albedo 6":         {text, "-o", old, "--albedo", "6"},
		"text.nc":            {text, "-o", old},
		"absent.nc":          {filepath.Join(dir, "absent.nc"), "-o", old},
	} {
		status, _, stderr := tradewind(t, append([]string{"radiate"}, args...)...)
		if status != exitBadInput || !strings.Contains(stderr, message) {
			t.Errorf("%v: status %d, message %q", args, status, stderr)
		}
	}
	for _, path := range []string{text, old} {
		if content, err := os.ReadFile(path); err != nil || string(content) != "precious" {
			t.Errorf("%s was changed", path)
		}
	}
}
