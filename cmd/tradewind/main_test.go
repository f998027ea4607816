package main

import (
	"strings"
	"testing"
)

// tradewind runs a command line in this process.
func tradewind(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, diagnostics strings.Builder
	status = execute(t.Context(), args, &out, &diagnostics)
	return status, out.String(), diagnostics.String()
}

func TestUnknownFlagIsBadInput(t *testing.T) {
	status, _, stderr := tradewind(t, "--no-such-flag")
	if status != exitBadInput || !strings.Contains(stderr, "no-such-flag") {
		t.Errorf("status %d, message %q", status, stderr)
	}
}

func TestUnknownInstructionLevelIsBadInput(t *testing.T) {
	t.Setenv("TRADEWIND_SIMD", "avx3")
	status, _, stderr := tradewind(t, "cases")
	if status != exitBadInput || !strings.Contains(stderr, "TRADEWIND_SIMD") {
		t.Errorf("status %d, message %q", status, stderr)
	}
}
