package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/internal/interrupt"
)

func main() {
	signal.Ignore(syscall.SIGPIPE) // a reader that goes away must not end a run
	ctx := progress.Show(interrupt.Watch(sayStopping, quit), os.Stderr)
	os.Exit(execute(ctx, os.Args[1:], standardOutput{ctx}, os.Stderr))
}

func sayStopping() {
	fmt.Fprintln(os.Stderr, "tradewind: stopping once the work is saved; Ctrl-C ends it at once")
}

// quit ends a command that is still working after a signal.
func quit() {
	time.AfterFunc(100*time.Millisecond, func() { os.Exit(exitFailure) }) // standard error may be a full pipe
	fmt.Fprintln(os.Stderr, "tradewind:", errInterrupted)
	os.Exit(exitFailure)
}

// standardOutput drops what a closed pipe will not take, so that a command
// still writes its files and its exit status is that of its work.
type standardOutput struct{ ctx context.Context }

func (o standardOutput) Write(p []byte) (int, error) {
	progress.Quiet(o.ctx) // the results have begun, perhaps in a pager
	if n, err := os.Stdout.Write(p); !errors.Is(err, syscall.EPIPE) {
		return n, err
	}
	return len(p), nil
}
