package interrupt

import (
	"os"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

// These run on synctest's clock, so the times are exact.
func TestWhenTheProcessEndsAfterASignal(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		name       string
		held, at   time.Duration
		again      os.Signal
		ends       time.Duration
		wantNotice bool
	}{
		{"nothing is held", 0, 0, syscall.SIGTERM, 400 * ms, false},
		{"an echo of Ctrl-C", 5010 * ms, 10 * ms, os.Interrupt, 5400 * ms, true},
		{"the next second's SIGXCPU", 5010 * ms, 1500 * ms, syscall.SIGXCPU, 5400 * ms, true},
		{"SIGTERM after a warning", 5010 * ms, 3000 * ms, syscall.SIGTERM, 5400 * ms, true},
		{"Ctrl-C again", 5010 * ms, 1500 * ms, os.Interrupt, 1500 * ms, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			signals, notices, start := make(chan os.Signal, 1), make(chan bool, 1), time.Now()
			time.AfterFunc(c.held, Hold())
			time.AfterFunc(c.at, func() { signals <- c.again })
			linger(signals, func() { notices <- true })
			if took := time.Since(start); took != c.ends || (len(notices) > 0) != c.wantNotice {
				t.Errorf("%s: ends after %v with %d notices, want %v", c.name, took, len(notices), c.ends)
			}
			time.Sleep(time.Minute) // for the hold to end
		})
	}
}
