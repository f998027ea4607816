package sim

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

func TestFinishedRunNeedsNoCheckpoint(t *testing.T) {
	settings := []string{"model=column", "time.duration=3.3h"}
	job, resume := newJob(t, "HALF", settings...), Options{Resume: true}
	want := finish(t, job, Options{}, newModel).Summary
	must(t, os.Remove(filepath.Join(job.Dir, checkpointFile)))
	before := contents(t, job)

	got := finish(t, job, resume, newModel).Summary
	wantSameFiles(t, contents(t, job), before)
	if got.Time != want.Time || got.Steps != want.Steps {
		t.Errorf("%v in %d steps, want %v in %d", got.Time, got.Steps, want.Time, want.Steps)
	}
	for field, value := range reflect.ValueOf(want).Fields() {
		if other := reflect.ValueOf(got).FieldByIndex(field.Index); value.CanFloat() && !(math.Abs(other.Float()-value.Float()) <= 1e-12*math.Abs(value.Float())) {
			t.Errorf("%s is %v, and was %v", field.Name, other, value)
		}
	}

	for _, change := range []string{"time.duration=4h", "time.duration=3h", "seed=7"} {
		changed := newJob(t, "HALF", append(settings, change)...)
		changed.Dir = job.Dir
		wantRefused(t, changed, resume, "no checkpoint")
	}
	wantRefused(t, job, Options{}, "already holds a run")
}
