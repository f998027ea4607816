package netcdf

import (
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tradewind/internal/fault"
	"tradewind/internal/reference"
)

// TestMain seeds the property tests. -rapid.seed on the command line overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var nan = math.NaN()

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func same(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func open(t *testing.T, path string) *File {
	t.Helper()
	f, err := Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	return f
}

func variable(t failer, f *File, name string) *Var {
	t.Helper()
	v, err := f.Var(name)
	must(t, err)
	return v
}

func wantValues(t failer, f *File, name string, want ...float64) {
	t.Helper()
	got, err := f.Read(name)
	if err != nil || !same(got, want) {
		t.Fatalf("%s = %v, %v; want %v", name, got, err, want)
	}
}

func wantError(t *testing.T, err error, input bool, text string) {
	t.Helper()
	if err == nil || fault.IsInput(err) != input || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v (bad input: %v), want an error with %q (%v)", err, fault.IsInput(err), text, input)
	}
}

func run(t *testing.T, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		reference.Missing(t, program)
	}
	out, err := exec.Command(program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	return string(out)
}

// ncgen has Unidata's library write a file of the given kind.
func ncgen(t *testing.T, kind, cdl string) string {
	t.Helper()
	dir := t.TempDir()
	source, path := filepath.Join(dir, "in.cdl"), filepath.Join(dir, "in.nc")
	must(t, os.WriteFile(source, []byte("netcdf in {"+cdl+"}"), 0o644))
	run(t, "ncgen", "-k", kind, "-o", path, source)
	return path
}

func contents(t failer, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

var statsSchema = Schema{
	Dims:  []Dim{{Name: "time", Unlimited: true}, {Name: "z", Len: 3}},
	Attrs: Attrs{Text("title", "θ at 95°W"), Number("seed", Int, 7)},
	Vars: []Def{
		{Name: "time", Dims: []string{"time"}, Units: "seconds since 2001-10-01"},
		{Name: "z", Dims: []string{"z"}, Units: "m", LongName: "height"},
		{Name: "thl", Type: Float32, Dims: []string{"time", "z"}, Units: "K"},
		{Name: "flag", Type: Short, Dims: []string{"time", "z"}},
	},
}

func putStats(w *Writer) error {
	i := float64(w.Records())
	w.Put("time", 900*i)
	w.Put("thl", 290+i, nan, 300.5)
	w.Put("flag", i, -1, 2)
	return w.EndRecord()
}

// stats starts a file and leaves it open after n records.
func stats(t testing.TB, n int) (*Writer, string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "stats.nc")
	w, err := Create(path, statsSchema)
	must(t, err)
	t.Cleanup(func() { _ = w.Close() })
	w.Put("z", 10, 30, 50)
	for range n {
		must(t, putStats(w))
	}
	return w, path
}
