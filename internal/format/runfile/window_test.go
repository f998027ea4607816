package runfile

import "testing"

func TestWindows(t *testing.T) {
	// The run is a branch, from 1 to 6 hours. Zeros stand for an error.
	for text, want := range map[string][2]float64{
		"2h:6h": {7200, 21600}, "1h30m : 0.2 d": {5400, 17280}, "7200:9000": {7200, 9000},
		"2h:": {7200, 21600}, ":2h": {3600, 7200}, "0:2h": {3600, 7200}, ":": {3600, 21600},
		"2h:7h": {}, "30m:2h": {}, "6h:": {}, ":1h": {},
	} {
		var w, again Window
		if err := w.Set(text); err != nil || again.Set(w.String()) == nil && again != w {
			t.Errorf("%s: %v, and prints as %v", text, err, w)
		}
		if from, to, err := w.Within("RUN", 3600, 21600); [2]float64{from, to} != want || (err != nil) != (want[1] == 0) {
			t.Errorf("%s: %g to %g, %v", text, from, to, err)
		}
	}
	for _, text := range []string{"", "2h", "6h:2h", "2h:2h", ":0", "2:6h", "-1h:2h", "nan:", "0:inf", "1h:2h:3h", "2 km:"} {
		if new(Window).Set(text) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
