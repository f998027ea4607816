package sim

import (
	"os"
	"reflect"
	"strings"
	"testing"

	"tradewind/internal/format/setting"
)

func TestRunStoresItsCaseWhateverTheText(t *testing.T) {
	want := straight(t)
	for _, text := range []string{"", "# mine", smallJob(t, "seed=7").Text} {
		job := smallJob(t)
		job.Text = text
		stopAt(t, job, 700)
		finish(t, job, Options{Resume: true}, fakes(nil))
		wantSameFiles(t, contents(t, job), want)
	}
}

func TestResumeJudgesTheCaseAndNotTheText(t *testing.T) {
	job := smallJob(t)
	stopAt(t, job, 700)
	job.Case.Seed = 7
	wantRefused(t, job, Options{Resume: true}, "seed: 1 -> 7")
	job.Changes = func(string) ([]string, error) { return []string{"my reason"}, nil }
	wantRefused(t, job, Options{Resume: true}, "my reason")
}

func TestOnlyChangesThatBearOnTheRunBarResuming(t *testing.T) {
	job := newJob(t, "HALF", "time.duration=99h", "output.checkpoint=1m", "description=longer", "compare.ranges=[]", "microphysics.droplets=50", "grid.nx=16")
	got, err := settled(job).Changes(newJob(t, "HALF").Text)
	if err != nil || len(got) != 2 || got[0] != "grid.nx: 32 -> 16" || !strings.HasPrefix(got[1], "microphysics.droplets") {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestStoredTextDiffersAsItsCaseDoes(t *testing.T) {
	jobs := []Job{
		newJob(t, "NOON", "tracers.a={}", "tracers.b.initial={z=[0,1.5],values=[1e15,2e-9]}", "seed=9007199254740993", "notes=['x']"),
		newJob(t, "NS_COLD", "tracers.b.lifetime=1h", `compare.ranges=[{name='"',time=[0,9]}]`),
		newJob(t, "DYCOMS_RF01", "grid.faces=[0,100,200,300,2000.5]"),
	}
	for _, a := range jobs {
		for _, b := range jobs {
			got, err := changedKeys(a.Text, b.Case)
			if want := setting.Diff(a.Case.Keys(), b.Case.Keys()); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("from %s to %s: got %v, %v, want %v", a.Case.Name, b.Case.Name, got, err, want)
			}
		}
	}
}

func TestKeysThatAStoredTextLacksHaveTheirFirstDefault(t *testing.T) {
	const path = "../cmd/tradewind/testdata/0.1.0/rainy/case.toml"
	text, err := os.ReadFile(path)
	must(t, err)
	older := strings.Replace(string(text), "damping_time = 300 # s\n", "", 1)
	got, err := changedKeys(older, newJob(t, path, "dynamics.damping_time=60").Case)
	if want := []setting.Difference{{Key: "dynamics.damping_time", Old: "300", New: "60"}}; older == string(text) || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

// Releases up to 0.3.0 stored Job.Text, whatever it held.
func TestRunsThatStoredAnotherTextResumeWithIt(t *testing.T) {
	stale := newJob(t, "HALF", "seed=7").Text
	old := strings.Replace(stale, "version = 2", "version = 1", 1)
	const mine = "version = 1\nextends = 'HALF'"
	for _, c := range []struct{ saved, text, refusal string }{
		{"", "", ""}, {mine, mine, ""}, {old, old, ""}, {old, stale, ""},
		{old, "", "seed: 7 -> 1"}, {stale, stale, "seed: 7 -> 1"}, {mine, "", "the same Job.Text"},
		{"version = 3", "", "version 3"}, {stale + "novel = 1", "", "compare.novel"},
	} {
		job := newJob(t, "HALF")
		job.Text = c.text
		changes, err := settled(job).Changes(c.saved)
		got := strings.Join(changes, "")
		if err != nil {
			got = err.Error()
		}
		if (got == "") != (c.refusal == "") || !strings.Contains(got, c.refusal) {
			t.Errorf("stored %.30q, given %.30q: got %q, want %q", c.saved, c.text, got, c.refusal)
		}
	}
}
