package runfile

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"tradewind/internal/fault"
	"tradewind/internal/format/setting/unit"
)

// Window is the part of a run that means are taken over, in s since its start.
// A To of 0 is the run's end, so the zero Window is the whole run. It is the value of a flag.
type Window struct{ From, To float64 }

// WindowUsage is the help of the flag.
const WindowUsage = "take means over `FROM:TO` only, as in 2h:6h, or 2h: for all after the spin-up"

// Set reads FROM:TO, with times as in a case. Either may be left out.
func (w *Window) Set(text string) error {
	from, to, found := strings.Cut(text, ":")
	var times [2]float64
	var bare, named bool
	for i, s := range []string{strings.TrimSpace(from), strings.TrimSpace(to)} {
		if s == "" {
			continue
		}
		seconds, err := strconv.ParseFloat(s, 64)
		ok := err == nil
		if ok {
			bare = bare || seconds != 0
		} else {
			seconds, ok = unit.Seconds(s)
			named = true
		}
		times[i], found = seconds, found && ok && seconds >= 0 && seconds <= 4e9
	}
	switch {
	case !found:
		return errors.New("write two times since the start, as in 2h:6h, or 2h: to go to the end")
	case bare && named:
		return errors.New("give both times their unit, as in 2h:6h")
	case strings.TrimSpace(to) != "" && times[1] <= times[0]:
		return errors.New("it must end after it begins")
	}
	*w = Window{times[0], times[1]}
	return nil
}

// String gives the window as Set reads it, and "" for the whole run.
func (w Window) String() string {
	switch {
	case w.Whole():
		return ""
	case w.To == 0:
		return Clock(w.From) + ":"
	}
	return Clock(w.From) + ":" + Clock(w.To)
}

// Type names the flag's kind of value.
func (Window) Type() string { return "window" }

// Whole reports whether the window leaves nothing out.
func (w Window) Whole() bool { return w == Window{} }

// Within returns the times that the window covers of a run from start to end, which name names.
// An end that was given must lie within the run, so that two means over one window are over the same time.
func (w Window) Within(name string, start, end float64) (from, to float64, err error) {
	const slack = 1 // s; a run that follows a track ends on a whole second
	from, to = max(w.From, start), end
	if w.To > 0 {
		to = min(w.To, end)
	}
	if !w.Whole() && (from >= to || w.To > end+slack || w.From > 0 && w.From < start-slack) {
		return 0, 0, fault.Inputf("--window %v does not lie within %s, which runs from %s to %s", w, name, Clock(start), Clock(end))
	}
	return from, to, nil
}

// Clock writes seconds as 6h, 1h30m or 45s.
func Clock(seconds float64) string {
	text := fmt.Sprint(time.Duration(seconds * float64(time.Second)).Round(time.Millisecond))
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}
