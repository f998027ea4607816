package sim

import (
	"math"
	"testing"
)

func TestALayerThatReachesTheLidHasTheTopLevelsWindAbove(t *testing.T) {
	job := newJob(t, "GABLS1", "model=column", "time.duration=5m", "budget.above_inversion=1000")
	finish(t, job, Options{}, newModel)
	if u := read(t, open(t, job, budgetFile), "u_above")[1]; !(math.Abs(u-8) < 1e-3) {
		t.Errorf("u_above is %g m/s, want the geostrophic 8", u)
	}
}
