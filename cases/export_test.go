package cases

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"tradewind/internal/format/netcdf"
	"tradewind/sim/config"
)

func readAll(t *testing.T, path, name string) []float64 {
	t.Helper()
	file, err := netcdf.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	values, err := file.Read(name)
	if err := errors.Join(err, file.Close()); err != nil {
		t.Fatal(err)
	}
	return values
}

func columnRun(t *testing.T, c *config.Case) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "run")
	if err := runColumn(t.Context(), *c, dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

func export(t *testing.T, c *config.Case, o ExportOptions) (path string, notes []string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "driver.nc")
	notes, err := Export(t.Context(), c, path, o)
	if err != nil {
		t.Fatal(err)
	}
	return path, notes
}

func TestExportReadsBackToTheSameColumn(t *testing.T) {
	for name, duration := range map[string]string{"HALF": "8h", "NOON": "1h", "BOMEX": "1h", "DYCOMS_RF01": "1h", "GABLS1": "2h", "NS_TKE_TURNED": "3h"} {
		c := load(t, name, "time.duration="+duration)
		direct := columnRun(t, c)
		path, _ := export(t, c, ExportOptions{Run: direct})
		back := columnRun(t, load(t, path))
		for variable, tolerance := range map[string]float64{"thl": 0.02, "qt": 2e-5, "u": 0.02, "v": 0.02, "lwp": 2e-3} {
			a, b := readAll(t, direct+"/stats.nc", variable), readAll(t, back+"/stats.nc", variable)
			sum := 0.0
			for i := range a {
				sum += (a[i] - b[i]) * (a[i] - b[i])
			}
			near(t, name+": the RMS change of "+variable, math.Sqrt(sum/float64(len(a))), 0, tolerance)
		}
	}
}

func TestExportSaysWhatItApproximates(t *testing.T) {
	c := load(t, "NOCRF", "time.duration=30min")
	path, notes := export(t, c, ExportOptions{})
	for _, part := range []string{"a run of the column model", "pressure force", "hides cloud"} {
		noted(t, notes, part)
	}
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Errorf("the export left %v", left)
	}
	other := columnRun(t, load(t, "HALF", "time.duration=30min"))
	_, notes = export(t, c, ExportOptions{Run: other})
	noted(t, notes, "differs in radiation.clouds")
	_, err := Export(t.Context(), load(t, "HALF"), path, ExportOptions{Run: other})
	refused(t, err, "ends at 1800 s")
}

func TestExportReplacesOnlyItsOwnFiles(t *testing.T) {
	c, precious := load(t, "GABLS1"), write(t, "precious")
	_, err := Export(t.Context(), c, precious, ExportOptions{})
	refused(t, err, "--force")
	for _, force := range []bool{true, false} {
		if _, err := Export(t.Context(), c, precious, ExportOptions{Force: force}); err != nil {
			t.Error(err)
		}
	}
}
