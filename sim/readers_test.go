package sim

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"tradewind/internal/reference"
)

// xarrayScript opens each file with warnings as errors, and prints one value and one time.
const xarrayScript = `
import sys, warnings, netCDF4, xarray
xarray.backends.list_engines()
warnings.simplefilter("error")
for path in sys.argv[1:]:
    xarray.open_dataset(path).load()
last = xarray.open_dataset(sys.argv[1]).isel(time=-1)
print(round(float(last.zi)), last.time.values)
assert "lat" in last.zi.coords and "lon" in last.zi.coords
`

func TestTheFieldsToolsReadTheFilesWithoutAWarning(t *testing.T) {
	job := smallJob(t)
	finish(t, job, Options{}, fakes(nil))
	var paths []string
	for _, name := range []string{statsFile, budgetFile, mapsFile, snapshotsFile} {
		paths = append(paths, filepath.Join(job.Dir, name))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			wantQuiet(t, ":Conventions = \"CF-1.8\"", "ncdump", "-v", "time", path)
			wantQuiet(t, "3600", "ncks", "-H", "-C", "-v", "time", path)
			wantQuiet(t, "2001-10-01T01:00:00", "cdo", "-s", "showtimestamp", path)
			vars := open(t, job, filepath.Base(path)).Vars
			last := vars[len(vars)-1].Name
			wantQuiet(t, "double lon(time)", "ncks", "-m", "-v", last, path)
			wantQuiet(t, last, "cdo", "-s", "showname", path)
		})
	}
	t.Run("xarray", func(t *testing.T) {
		const python = "/usr/bin/python3" // the one that Debian's packages serve
		if exec.Command(python, "-c", "import importlib.util as u; assert u.find_spec('xarray') and u.find_spec('netCDF4')").Run() != nil {
			reference.Missing(t, "xarray and netCDF4 for "+python)
		}
		wantQuiet(t, "1272 2001-10-01T01:00:00", python, append([]string{"-c", xarrayScript}, paths...)...)
	})
}

func TestMeansSayWhatTheyAreMeansOf(t *testing.T) {
	job := rainyJob(t, "time.duration=3m")
	finish(t, job, Options{Threads: 1}, newModel)
	for _, c := range [][3]string{
		{statsFile, "thl", "area: mean time: point"}, {statsFile, "precip", "area: mean time: mean"},
		{statsFile, "cloud_base", "area: mean where cloud time: point"}, {statsFile, "zi", "time: point"},
		{budgetFile, "u_mean", "area: mean height: mean time: point"}, {budgetFile, "qr_mean", "area: mean height: mean time: point"},
		{mapsFile, "lwp", "time: point"}, {snapshotsFile, "u", "time: point"},
	} {
		v, err := open(t, job, c[0]).Var(c[1])
		must(t, err)
		if got := v.Attrs.Text("cell_methods"); got != c[2] {
			t.Errorf("%s of %s: %q, want %q", c[1], c[0], got, c[2])
		}
	}
}

// wantQuiet runs a program that must print want, and nothing on its standard error.
func wantQuiet(t *testing.T, want, program string, args ...string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		reference.Missing(t, program)
	}
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stderr = &complaints
	if out, err := cmd.Output(); err != nil || complaints.Len() > 0 || !strings.Contains(string(out), want) {
		t.Errorf("%s: %v\n%s\nwant %q in:\n%.500s", program, err, &complaints, want, out)
	}
}
