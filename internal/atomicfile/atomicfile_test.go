package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyAWholeFileReplacesTheOld(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result")
	holds := func(want string) {
		t.Helper()
		got, _ := os.ReadFile(path)
		if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != want || len(entries) != 1 {
			t.Errorf("the file holds %q, want %q; its folder holds %v", got, want, entries)
		}
	}
	for _, text := range []string{"first", "second"} {
		if err := WriteFile(path, []byte(text)); err != nil {
			t.Fatal(err)
		}
		holds(text)
	}
	full := errors.New("the disk is full")
	err := Replace(path, func(partial string) error { return errors.Join(os.WriteFile(partial, []byte("th"), 0o666), full) })
	if !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	holds("second")
}
