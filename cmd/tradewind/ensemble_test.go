package main

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"tradewind/cmd/tradewind/internal/batch"
	"tradewind/sim/compare"
)

func TestEnsemblesFromRunToInterval(t *testing.T) {
	t.Chdir(t.TempDir())
	short := func(dir string, more ...string) []string {
		return tinyRun(dir, append([]string{"--threads", "1", "--set", "output.maps=0", "--set", "output.snapshots=0"}, more...)...)
	}
	row := windJSON[[]batch.Row](t, "run", short("parent", "--members", "3", "--set", "time.duration=3m", "--window", "1m:", "--force")[1:]...)[0]
	if row.Members != 3 || !(row.Low.LWP < row.LWP && row.LWP < row.High.LWP) || !slices.Equal(row.Window, []float64{60, 180}) {
		t.Fatalf("%+v with %+v", row, row.Ensemble)
	}
	parent := filepath.Join("parent", "HALF")
	if table := wantRun(t, 0, "member 3", short("b", "--from", parent, "--sweep", "surface.temperature=291,295")...); !strings.Contains(table, "mean_lwp_low") {
		t.Errorf("the sweep's table:\n%s", table)
	}
	branches, _ := filepath.Glob("b/HALF*=29?")
	cold, warm := branches[0], branches[1]
	difference := func(c compare.Contrast, name string) compare.Difference {
		return c.Ranges[0].Differences[slices.IndexFunc(c.Ranges[0].Differences, func(d compare.Difference) bool { return d.Variable == name })]
	}
	c := windJSON[compare.Contrast](t, "compare", warm, "--against", cold, "--window", "4m:6m")
	if d := difference(c, "shf"); !c.Paired || !(*d.Low > 0) || !slices.Equal(c.Keys, []compare.Key{{Key: "surface.temperature", Run: "295", Other: "291"}}) {
		t.Errorf("%+v, with %+v", c, d)
	}

	wantRun(t, 0, "no noise", short("column", "--model", "column", "--members", "2")...)
	c = windJSON[compare.Contrast](t, "compare", parent, "--against", "column/HALF", "--window", "1m:3m")
	if d := difference(c, "lwp"); c.Paired || c.OtherMembers != 0 || !near(d.Run, row.LWP) || !near(*d.High-d.Bias, row.High.LWP-row.LWP) {
		t.Errorf("compare gives %+v, and run gave %g up to %g", d, row.LWP, row.High.LWP)
	}
	for want, args := range map[string][]string{
		"Cannot tell":        {parent, "--against", parent + "/members/1"},
		"has no noise":       {"column/HALF", "--against", "column/HALF"},
		"mean of 3 members":  {parent},
		"3 pairs of members": {warm, "--against", parent},
	} {
		if text := wantRun(t, 0, "", append([]string{"compare"}, args...)...); !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
	wantRun(t, exitBadInput, "does not lie within "+parent, "compare", warm, "--against", parent, "--window", "4m:6m")
	wantRun(t, exitBadInput, "no whole output interval", "compare", parent, "--window", "2:6")
	wantRun(t, exitBadInput, "at least 1", short("none", "--members", "0")...)
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*math.Abs(b) }
