package netcdf

import (
	"bytes"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"pgregory.net/rapid"

	"tradewind/internal/reference"
)

func TestSameBytesAsLibnetcdf(t *testing.T) {
	_, path := stats(t, 2)
	want := ncgen(t, "nc6", `dimensions: time = unlimited; z = 3;
		variables:
			double time(time); time:units = "seconds since 2001-10-01";
			double z(z); z:units = "m"; z:long_name = "height";
			float thl(time, z); thl:units = "K"; thl:_FillValue = 9.96921e36f;
			short flag(time, z);
			:title = "θ at 95°W"; :seed = 7;
		data: time = 0, 900; z = 10, 30, 50; thl = 290, _, 300.5, 291, _, 300.5; flag = 0, -1, 2, 1, -1, 2;`)
	if !bytes.Equal(contents(t, path), contents(t, want)) {
		t.Errorf("differs from what ncgen writes:\n%s", run(t, "ncdump", path))
	}
}

func TestOthersReadAFileThatIsBeingWritten(t *testing.T) {
	w, path := stats(t, 2)
	w.Put("time", 1800)
	if dump := run(t, "ncdump", path); !strings.Contains(dump, "time = 0, 900 ;") || !strings.Contains(dump, "291, _, 300.5 ;") {
		t.Errorf("ncdump shows\n%s", dump)
	}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import importlib.util as u; assert u.find_spec('xarray')").Run() != nil {
			continue
		}
		got := run(t, python, "-c", `import sys, xarray
d = xarray.open_dataset(sys.argv[1])
print(str(d.time.values[-1])[:16], d.thl.values[-1].tolist(), d.seed)`, path)
		if got != "2001-10-01T00:15 [291.0, nan, 300.5] 7\n" {
			t.Errorf("xarray prints %s", got)
		}
		return
	}
	reference.Missing(t, "Python with xarray")
}

// Any parts of any shape come back, in any slab, and the rest is missing.
func TestRoundTrip(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.nc")
	rapid.Check(t, func(t *rapid.T) {
		shape := rapid.SliceOfN(rapid.IntRange(1, 4), 3, 3).Draw(t, "shape")
		kind := rapid.SampledFrom([]Type{Byte, Short, Int, Float32, Float64}).Draw(t, "type")
		s := Schema{
			Dims: []Dim{{Name: "t", Unlimited: true}, {Name: "y", Len: shape[1]}, {Name: "x", Len: shape[2]}},
			Vars: []Def{{Name: "a", Type: kind, Dims: []string{"t", "y", "x"}, Attrs: Attrs{Number("_FillValue", kind, -128)}}},
		}
		if rapid.Bool().Draw(t, "neighbour") {
			s.Vars = append(s.Vars, Def{Name: "b", Type: Byte, Dims: []string{"t"}})
		}
		w, err := Create(path, s)
		must(t, err)
		n := shape[1] * shape[2]
		all := make([]float64, shape[0]*n)
		for i := range all {
			all[i] = nan
		}
		for record := range shape[0] {
			for range rapid.IntRange(0, 3).Draw(t, "parts") {
				from := rapid.IntRange(0, n-1).Draw(t, "from")
				part := rapid.SliceOfN(rapid.SampledFrom([]float64{-127, -3, 0, 1, 42, 127, nan}), 0, n-from).Draw(t, "part")
				w.PutPart("a", from, part)
				copy(all[record*n+from:], part)
			}
			must(t, w.EndRecord())
		}
		must(t, w.Close())

		start, count := make([]int, 3), make([]int, 3)
		for d := range shape {
			start[d] = rapid.IntRange(0, shape[d]-1).Draw(t, "start")
			count[d] = rapid.IntRange(1, shape[d]-start[d]).Draw(t, "count")
		}
		var want []float64
		for i, x := range all {
			inside := func(d, index int) bool { return index >= start[d] && index < start[d]+count[d] }
			if inside(0, i/n) && inside(1, i%n/shape[2]) && inside(2, i%shape[2]) {
				want = append(want, x)
			}
		}
		f, err := Open(path)
		must(t, err)
		wantValues(t, f, "a", all...)
		if got, err := variable(t, f, "a").Slab(start, count); !same(got, want) {
			t.Fatalf("slab = %v, %v; want %v", got, err, want)
		}
		must(t, f.Close())
	})
}

func TestVariablesLargerThanTheBuffer(t *testing.T) {
	const n = chunkSize/2 + 3
	path := filepath.Join(t.TempDir(), "x.nc")
	w, err := Create(path, Schema{Dims: []Dim{{Name: "x", Len: n}}, Vars: []Def{{Name: "a", Dims: []string{"x"}}}})
	must(t, err)
	want := make([]float64, n)
	for i := range want {
		if want[i] = float64(i); i < n/2 {
			want[i] = nan
		}
	}
	w.PutPart("a", n/2, want[n/2:])
	must(t, w.Close())
	wantValues(t, open(t, path), "a", want...)
}

// A fillingDisk takes only so many more bytes. A killed process leaves the same trace.
type fillingDisk struct {
	disk
	room int
}

func (d *fillingDisk) WriteAt(b []byte, offset int64) (int, error) {
	if len(b) <= d.room {
		d.room -= len(b)
		return d.disk.WriteAt(b, offset)
	}
	n, _ := d.disk.WriteAt(b[:d.room], offset)
	return n, &fs.PathError{Op: "write", Err: syscall.ENOSPC}
}

func TestStoppedAtAnyByteThenResumed(t *testing.T) {
	whole, wholePath := stats(t, 3)
	for room := range int(whole.layout.recordSize) + 4 {
		w, path := stats(t, 2)
		w.file = &fillingDisk{w.file, room}
		wantError(t, putStats(w), false, "stats.nc: the disk is full")
		wantError(t, w.Close(), false, "the disk is full")
		wantValues(t, open(t, path), "time", 0, 900)

		w, err := Reopen(path, 1)
		must(t, err)
		wantValues(t, open(t, path), "time", 0)
		must(t, putStats(w))
		must(t, putStats(w))
		must(t, w.Sync())
		must(t, w.Close())
		if !bytes.Equal(contents(t, path), contents(t, wholePath)) {
			t.Fatalf("stopped after %d bytes: the resumed file differs", room)
		}
	}
}

func TestReopenAfterLostData(t *testing.T) {
	_, path := stats(t, 3)
	must(t, os.Truncate(path, int64(len(contents(t, path))-10))) // the count reached the disk and the record did not
	before := contents(t, path)
	_, err := Reopen(path, 4)
	wantError(t, err, true, "the file has 3")
	_, err = Reopen(path, 3)
	wantError(t, err, true, "cut off")
	if !bytes.Equal(contents(t, path), before) {
		t.Error("a refused Reopen changed the file")
	}
	w, err := Reopen(path, 2)
	must(t, err)
	must(t, w.Close())
	wantValues(t, open(t, path), "time", 0, 900)
}

func TestBadWritesAreReportedAndNotCounted(t *testing.T) {
	for want, put := range map[string]func(*Writer){
		`no variable "qt"`:          func(w *Writer) { w.Put("qt", 1) },
		"takes 3 values, not 2":     func(w *Writer) { w.Put("thl", 1, 2) },
		"not 2 from index 2":        func(w *Writer) { w.PutPart("thl", 2, []float64{1, 2}) },
		"cannot hold the value NaN": func(w *Writer) { w.Put("time", nan) },
		"the value +Inf":            func(w *Writer) { w.Put("thl", 1, 2, math.Inf(1)) },
		"the value 40000":           func(w *Writer) { w.Put("flag", 1, 2, 40000) },
	} {
		w, path := stats(t, 1)
		put(w)
		wantError(t, w.EndRecord(), false, want)
		wantValues(t, open(t, path), "time", 0)
	}
}

func TestBadSchemas(t *testing.T) {
	dims := []Dim{{Name: "t", Unlimited: true}, {Name: "x", Len: 1 << 16}}
	for want, s := range map[string]Schema{
		"cannot have length 0": {Dims: []Dim{{Name: "x"}}},
		"only one dimension":   {Dims: []Dim{dims[0], {Name: "s", Unlimited: true}}},
		`no dimension "y"`:     {Vars: []Def{{Name: "a", Dims: []string{"y"}}}},
		"must come first":      {Dims: dims, Vars: []Def{{Name: "a", Dims: []string{"x", "t"}}}},
		"4 GiB":                {Dims: dims, Vars: []Def{{Name: "a", Dims: []string{"x", "x"}}}},
		"defined twice":        {Vars: []Def{{Name: "a"}, {Name: "a"}}},
		"not a legal":          {Vars: []Def{{Name: "a/b"}}},
		"_FillValue must":      {Vars: []Def{{Name: "a", Attrs: Attrs{Number("_FillValue", Int, 0)}}}},
		"does not fit":         {Attrs: Attrs{Number("seed", Int, 1<<40)}},
	} {
		_, err := Create(filepath.Join(t.TempDir(), "x.nc"), s)
		wantError(t, err, false, want)
	}
}
