package sim

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"tradewind/internal/fault"
)

// The claim is all that guards a folder where locks do not reach from one machine to the next.
func TestAClaimKeepsOutTheOtherTasksOfALaunch(t *testing.T) {
	ended := exec.Command("true")
	must(t, ended.Run())
	alive, dead := task{"node1", os.Getpid()}, task{"node1", ended.Process.Pid}
	for _, c := range []struct {
		name, launch string
		first        task
		secondHost   string
		admitted     bool
	}{
		{"on another machine", "job 1", dead, "node2", false},
		{"on the same machine", "job 1", alive, "node1", false},
		{"after a kill on the same machine", "job 1", dead, "node1", true},
		{"in a later job", "job 2", dead, "node2", true},
	} {
		dir := t.TempDir()
		_, err := claim(dir, "job 1", c.first)
		must(t, err)
		_, err = claim(dir, c.launch, task{c.secondHost, os.Getpid()})
		if (err == nil) != c.admitted || err != nil && !fault.IsInput(err) {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

func TestATaskOfSlurmHonoursClaimsAndLeavesNone(t *testing.T) {
	t.Setenv("SLURM_STEP_NUM_TASKS", "4")
	job := smallJob(t)
	finish(t, job, Options{}, fakes(nil))
	finish(t, job, Options{Force: true}, fakes(nil))

	unlock, err := lockToWrite(job.Dir, Cluster{})
	must(t, err)
	defer unlock()
	must(t, os.Remove(job.Dir+"/"+lockFile)) // as if the lock were another machine's
	r := runOne(t.Context(), t, job, Options{Force: true}, fakes(nil))
	if r.Status != Failed || !strings.Contains(r.Err.Error(), "another run is writing") {
		t.Errorf("%s: %v", r.Status, r.Err)
	}
}
