//go:build mpi

package comm

import (
	"runtime"
	"syscall"
	"testing"
)

func TestMPIEndsOnTheThreadThatStartedIt(t *testing.T) {
	var first, last int
	finish := onOneThread(func() { first = syscall.Gettid() }, func() { last = syscall.Gettid() })
	for range 8 { // each takes an idle thread with it when it ends
		done := make(chan struct{})
		go func() { runtime.LockOSThread(); close(done) }()
		<-done
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	if finish(); first == 0 || last != first {
		t.Errorf("started on thread %d and ended on %d", first, last)
	}
}
