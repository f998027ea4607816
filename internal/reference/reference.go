// Package reference finds the outside data that tests compare with.
package reference

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// Path returns the path of name in the reference folder: $TRADEWIND_REFERENCE, or
// shared/reference beside the checkout. Where it is absent the test is skipped,
// or fails if CI is set.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("TRADEWIND_REFERENCE")
	if dir == "" {
		_, here, _, _ := runtime.Caller(0)
		dir = filepath.Join(filepath.Dir(here), "..", "..", "..", "shared", "reference")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "the reference data "+path)
	}
	return path
}

// Missing skips the test for want of what, or fails it if CI is set.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("CI needs %s", what)
	}
	t.Skipf("skipped: needs %s", what)
}
