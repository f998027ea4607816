package sim

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	"tradewind/internal/fault"
	"tradewind/sim/budget"
	"tradewind/sim/internal/comm"
)

func TestExistingRunIsKeptUnlessForced(t *testing.T) {
	old, job := smallJob(t), smallJob(t, "output.maps=0")
	finish(t, old, Options{}, fakes(nil))
	job.Dir = old.Dir
	for _, name := range []string{"notes.txt", "mine.nc", compareFile} {
		must(t, os.WriteFile(filepath.Join(job.Dir, name), []byte("precious"), 0o666))
	}
	wantRefused(t, job, Options{}, "--force")
	wantRefused(t, job, Options{Force: true, Resume: true}, "only one")

	finish(t, job, Options{Force: true}, fakes(nil))
	want := straight(t, "output.maps=0")
	want["notes.txt"], want["mine.nc"] = "precious", "precious"
	wantSameFiles(t, contents(t, job), want)
}

func TestTwoRunsCannotShareAFolder(t *testing.T) {
	job := smallJob(t)
	var once sync.Once
	finish(t, job, Options{}, fakes(func(*fake) error {
		once.Do(func() { wantRefused(t, job, Options{Force: true}, "another run") })
		return nil
	}))
	if _, err := Run(t.Context(), []Job{job, job}, Options{Force: true}); !fault.IsInput(err) || !strings.Contains(err.Error(), "two runs") {
		t.Errorf("got %v", err)
	}
}

func TestUnstableRunSaysWhenAndLeavesReadableFiles(t *testing.T) {
	unnoticed := fakes(func(f *fake) error {
		if f.mean.Position.Time > 1799 {
			f.mean.Profile[budget.Thl][39] = math.NaN()
		}
		return nil
	})
	for want, build := range map[string]builder{"w is NaN at cell 1, 2, 3": failAt(1799), "thl is NaN at z = ": unnoticed} {
		job := smallJob(t)
		r := runOne(t.Context(), t, job, Options{}, build)
		if r.Status != Failed || fault.IsInput(r.Err) || !strings.Contains(r.Err.Error(), "unstable at") || !strings.Contains(r.Err.Error(), want) {
			t.Errorf("got %v, want %q", r.Err, want)
		}
		for _, name := range []string{statsFile, budgetFile} {
			if times := read(t, open(t, job, name), "time"); !slices.Equal(times, []float64{0, 600, 1200, 1800}) {
				t.Errorf("%s has times %v", name, times)
			}
		}
	}
	for _, limit := range []float64{0, 1e-9, math.NaN()} {
		if _, err := evenStep(1e9, limit); err == nil {
			t.Errorf("a step of %g s was taken", limit)
		}
	}
}

// limitFiles makes writing beyond a size fail, as on a full disk, until the result is called.
func limitFiles(t *testing.T, size int) (lift func()) {
	t.Helper()
	var old syscall.Rlimit
	must(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &old))
	must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: old.Max}))
	return func() { must(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &old)) }
}

// isolated reports whether the test is in a process of its own, where it may
// change limits or its user. If not, it runs the test in one.
func isolated(t *testing.T) bool {
	t.Helper()
	if os.Getenv("TRADEWIND_TEST_ISOLATED") != "" {
		return true
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "TRADEWIND_TEST_ISOLATED=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
	return false
}

func TestFullDiskLeavesTheLastCheckpoint(t *testing.T) {
	if !isolated(t) {
		return
	}
	want := straight(t)
	for file, interrupt := range map[string]bool{"checkpoint": true, "stats.nc": false} {
		for _, ranks := range []int{1, 3} {
			job := smallJob(t)
			stopAt(t, job, 700)
			before := contents(t, job)[checkpointFile]
			ctx, cancel := context.WithCancel(t.Context())
			var lift func()
			results := onRanks(ctx, t, ranks, job, Options{Resume: true}, fakes(func(f *fake) error {
				if f.group.Rank() == 0 && lift == nil {
					if lift = limitFiles(t, 10_000); interrupt {
						cancel()
					}
				}
				return nil
			}))
			lift()
			cancel()
			for _, r := range results {
				if r.Status != Failed || !strings.Contains(r.Err.Error(), file) || !strings.Contains(r.Err.Error(), syscall.EFBIG.Error()) {
					t.Errorf("%s, %d ranks: %s, %v", file, ranks, r.Status, r.Err)
				}
			}
			if after := contents(t, job); after[checkpointFile] != before || len(after) != len(want) {
				t.Errorf("%s: the checkpoint changed, or a partial file remains", file)
			}
			finish(t, job, Options{Resume: true}, fakes(nil))
			wantSameFiles(t, contents(t, job), want)
		}
	}
}

func TestReadOnlyFolderIsLeftAsItIs(t *testing.T) {
	if !isolated(t) {
		return
	}
	if os.Geteuid() == 0 { // root may write anywhere
		const nobody = 65534
		t.Setenv("TMPDIR", "/tmp")
		must(t, syscall.Seteuid(nobody))
	}
	job := smallJob(t)
	stopAt(t, job, 700)
	before := contents(t, job)
	must(t, os.Chmod(job.Dir, 0o555))
	defer func() { must(t, os.Chmod(job.Dir, 0o755)) }()
	for _, o := range []Options{{Resume: true}, {Force: true}} {
		if r := runOne(t.Context(), t, job, o, fakes(nil)); !errors.Is(r.Err, os.ErrPermission) || r.Time.Seconds() > 800 {
			t.Errorf("%+v: got %v at %v", o, r.Err, r.Time)
		}
		wantSameFiles(t, contents(t, job), before)
	}
}

// onRanks runs a job on n ranks in this process and returns each one's result.
func onRanks(ctx context.Context, t *testing.T, n int, job Job, o Options, build builder) []Result {
	t.Helper()
	results := make([]Result, n)
	var ranks sync.WaitGroup
	for rank, group := range comm.Local(n) {
		o := o
		o.Cluster = Cluster{group: group}
		ranks.Go(func() {
			if r, err := runWith(ctx, []Job{job}, o, build); err != nil {
				results[rank] = Result{Status: Waiting, Err: err}
			} else {
				results[rank] = r[0]
			}
		})
	}
	ranks.Wait()
	return results
}

func TestAnErrorOnOneRankEndsThemAll(t *testing.T) {
	job := smallJob(t)
	for _, r := range onRanks(t.Context(), t, 3, job, Options{}, fakes(func(f *fake) error {
		if f.group.Rank() == 2 && f.mean.Position.Time > 700 {
			return errors.New("θl is out of range")
		}
		return nil
	})) {
		if r.Status != Failed || !strings.Contains(r.Err.Error(), "rank 2") || !strings.Contains(r.Err.Error(), "θl is out of range") {
			t.Errorf("%s: %v", r.Status, r.Err)
		}
	}
	for ranks, want := range map[int]string{2: "already holds a run", 5: "at most 4 ranks"} {
		for _, r := range onRanks(t.Context(), t, ranks, job, Options{}, fakes(nil)) {
			if !fault.IsInput(r.Err) || !strings.Contains(r.Err.Error(), want) {
				t.Errorf("got %v, want %q", r.Err, want)
			}
		}
	}
}

func TestRanksWithDifferentCasesAreRefused(t *testing.T) {
	jobs := []Job{smallJob(t), smallJob(t, "seed=9")}
	var ranks sync.WaitGroup
	for rank, group := range comm.Local(2) {
		ranks.Go(func() {
			if _, err := runWith(t.Context(), jobs[rank:rank+1], Options{Cluster: Cluster{group: group}}, fakes(nil)); !fault.IsInput(err) {
				t.Errorf("rank %d: %v", rank, err)
			}
		})
	}
	ranks.Wait()
}
