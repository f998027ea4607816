// Package sim runs cases: it picks the model, keeps the clock, writes the output
// files and checkpoints, and shares the cores among several runs.
package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/interrupt"
	"tradewind/sim/config"
)

// Job is one case and the folder that its run writes.
type Job struct {
	Case *config.Case
	// Text is no longer needed: a run stores Case itself, as cases.Format prints
	// it. A run that 0.3.0 began with some other Text resumes with that same Text.
	Text string
	Dir  string
	// From, if set, is the folder of a run on the same grid. The job is then a branch:
	// it starts from that run's last checkpoint, and time goes on from there.
	From string
	// Changes, if set, lists the settings that keep Case from continuing a run that
	// stored the text saved. If it is nil, those are all that bear on the state or the records.
	Changes func(saved string) ([]string, error)
}

// Options apply to all the jobs of a call to [Run].
type Options struct {
	Threads int  // in all, on each rank; 0 for every core, or for one on each of several ranks
	Resume  bool // continue the runs that exist and start the others
	Force   bool // replace the runs that exist
	Cluster Cluster
	// Progress, if set, is called when a job starts, a few times a second while it
	// runs, and when it ends. Calls for different jobs may overlap.
	Progress func(job int, p Progress)
	// Noted, if set, is called when a run adds to its [Summary.Notes]. Calls for different jobs may overlap.
	Noted func(job int, note string)
}

// Status says how far a run has come.
type Status string

// The statuses.
const (
	Waiting  Status = "not started"
	Running  Status = "running"
	Finished Status = "finished"
	Stopped  Status = "stopped" // by the context, with a checkpoint
	Failed   Status = "failed"
)

// Progress is the position of a run.
type Progress struct {
	Status   Status
	Time     time.Duration // simulated
	Latitude float64       // degrees north
}

// Result is the outcome of a job.
type Result struct {
	Status Status
	Err    error         // why it failed
	Wall   time.Duration // spent in this call
	Summary
}

// Run runs the jobs, several at once where there are cores and memory for it,
// and returns a result for each. One job's failure does not stop the others.
// When ctx ends, each running job writes a checkpoint and stops. An error means
// that some job was refused, and then none has started.
func Run(ctx context.Context, jobs []Job, o Options) ([]Result, error) {
	defer interrupt.Hold()()
	return runWith(ctx, jobs, o, newModel)
}

func runWith(ctx context.Context, jobs []Job, o Options, build builder) ([]Result, error) {
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
		if o.Cluster.Size() > 1 {
			o.Threads = 1
		}
	}
	jobs = slices.Clone(jobs)
	for i, job := range jobs {
		jobs[i] = settled(job)
		jobs[i].Case = withoutSliver(job.Case)
	}
	memory, finished := o.Cluster.memory(), make([]*Summary, len(jobs))
	for i, job := range jobs {
		if o.Cluster.Rank() == 0 {
			finished[i] = finishedEarlier(job, o)
		}
	}
	if err := o.Cluster.Agree(admit(jobs, finished, o, memory)); err != nil {
		return nil, err
	}
	if err := o.Cluster.sameJobs(jobs, o); err != nil {
		return nil, err
	}
	runs := make([]*run, len(jobs))
	for i, job := range jobs {
		runs[i] = &run{Job: job, index: i, options: o, build: build, result: Result{Status: Waiting}}
	}
	if due := skipFinished(runs, finished, o); o.Cluster.Size() > 1 {
		inTurn(ctx, due)
	} else {
		sideBySide(ctx, due, o.Threads, memory)
	}
	results := make([]Result, len(jobs))
	for i, r := range runs {
		results[i] = r.result
	}
	return results, nil
}

// maxThreads is far above any machine's cores, and keeps a slip of the finger from filling the memory.
const maxThreads = 4096

// admit finds what would keep any job from starting.
func admit(jobs []Job, finished []*Summary, o Options, memory uint64) error {
	switch {
	case o.Threads < 0 || o.Threads > maxThreads:
		return fault.Inputf("the number of threads must be from 1 to %d, not %d", maxThreads, o.Threads)
	case o.Resume && o.Force:
		return fault.Inputf("--resume continues a run and --force replaces it: give only one")
	}
	var problems []error
	taken := make(map[string]bool)
	for i, job := range jobs {
		dir := strings.ToLower(filepath.Clean(job.Dir)) // some file systems ignore case
		if taken[dir] {
			return fault.Inputf("two runs would write to %s: give each case a name of its own", job.Dir)
		}
		taken[dir] = true
		err := checkModel(job.Case, o, memory)
		if err == nil && o.Cluster.Rank() == 0 && finished[i] == nil {
			err = cmp.Or(checkParent(job, jobs, o), checkFolder(job, o))
		}
		if err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", job.Case.Name, err))
		}
	}
	if shown := 5; len(problems) > shown {
		problems = append(problems[:shown], fmt.Errorf("and %d more", len(problems)-shown))
	}
	return errors.Join(problems...)
}
