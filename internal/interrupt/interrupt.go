// Package interrupt stops the program when a signal asks it to: at once,
// unless some work would be lost.
package interrupt

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

var holds atomic.Int64

// Hold keeps a signal from ending the process until release is called. The
// work in between must be short, or heed the context of [Watch].
func Hold() (release func()) {
	holds.Add(1)
	return func() { holds.Add(-1) }
}

const (
	// grace lets a command that heeds its context clear up and say what it left.
	grace = 400 * time.Millisecond
	// echo is the time within which a signal is the same request: timeout sends
	// it to both the process and its group, and launchers pass it on.
	echo = time.Second
)

// Watch returns a context that ends with the first signal. After that it calls
// quit once nothing is held, or on another Ctrl-C. If that takes a while, it calls waiting first.
func Watch(waiting func(), quit func()) context.Context {
	signals := make(chan os.Signal, 1)
	// Batch systems warn of their limits with the last three.
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGXCPU)
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		<-signals
		cancel()
		linger(signals, waiting)
		quit()
	}()
	return ctx
}

// linger returns when nothing has been held for the time of grace, or on a Ctrl-C that is no echo.
func linger(signals <-chan os.Signal, waiting func()) {
	echoing, poll := time.After(echo), time.Tick(grace/20)
	for lastHeld := time.Now(); time.Since(lastHeld) < grace; {
		select {
		case s := <-signals:
			if s == os.Interrupt && echoing == nil {
				return
			}
		case <-echoing:
			echoing = nil
			go waiting() // its message may block
		case <-poll:
		}
		if holds.Load() > 0 {
			lastHeld = time.Now()
		}
	}
}
