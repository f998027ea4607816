package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

func TestCasesListsAndShows(t *testing.T) {
	if status, out, _ := tradewind(t, "cases"); status != 0 || !strings.Contains(out, "64x64x120") {
		t.Errorf("status %d, output %q", status, out)
	}
	_, out, _ := tradewind(t, "cases", "show", "half", "--set", "microphysics.droplets=50", "--json")
	var shown struct{ Microphysics struct{ Droplets float64 } }
	if err := json.Unmarshal([]byte(out), &shown); err != nil || shown.Microphysics.Droplets != 50 {
		t.Errorf("%v in %q", err, out)
	}
	if status, _, message := tradewind(t, "cases", "show", "BSAE"); status != exitBadInput || !strings.Contains(message, "BASE") {
		t.Errorf("status %d, message %q", status, message)
	}
}

func TestExportWritesACase(t *testing.T) {
	path := filepath.Join(t.TempDir(), "bomex.nc")
	if status, out, message := tradewind(t, "export", "BOMEX", "-o", path); status != 0 || !strings.Contains(out, "note: ") {
		t.Fatalf("status %d, output %q, message %q", status, out, message)
	}
	if _, out, _ := tradewind(t, "cases", "show", path); !strings.Contains(out, "ustar = 0.28") {
		t.Errorf("read back as %q", out)
	}
	if status, _, _ := tradewind(t, "export", "BOMEX"); status != exitBadInput {
		t.Errorf("status %d without -o", status)
	}
}
