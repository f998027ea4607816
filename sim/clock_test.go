package sim

import "testing"

func TestNoRecordFollowsAnotherByASliver(t *testing.T) {
	for interval, records := range map[string]int{
		"514.2857142857s": 8, "514.2857s": 8, "514.28s": 8, "514.2858s": 8, // a seventh of the hour, nearly
		"514s": 9, "515s": 8,
	} {
		job := smallJob(t, "time.duration=1h", "output.interval="+interval, "output.maps="+interval, "output.snapshots=0")
		for _, o := range []Options{{}, {Resume: true}} {
			finish(t, job, o, fakes(nil))
			times := read(t, open(t, job, statsFile), "time")
			if n := len(times); n != records || times[n-1]-times[n-2] < 1 || times[n-1] < 3599.9 || times[n-1] > 3600.1 {
				t.Errorf("every %s: records at %v", interval, times)
			}
		}
	}
}
