package workers

import (
	"sync/atomic"
	"testing"
	"time"
)

func TestEveryTaskRunsOnceAndNoWorkerTwiceAtATime(t *testing.T) {
	pool := New(5)
	defer pool.Close()
	busy := make([]atomic.Bool, pool.Size())
	var balances [23]*Balance
	for n := range balances {
		balances[n] = NewBalance(n, n%4)
	}
	for round := range 1200 {
		pool.Resize(round % 7)
		if round%100 == 0 {
			time.Sleep(10 * patience) // lets the threads fall asleep
		}
		calls := make([]int, round%23)
		task := func(worker, i int) {
			if busy[worker].Swap(true) {
				t.Errorf("worker %d runs two tasks at once", worker)
			}
			calls[i]++
			busy[worker].Store(false)
		}
		if round%2 == 0 {
			pool.Run(len(calls), task)
		} else {
			pool.RunBalanced(balances[len(calls)], task)
		}
		for i, n := range calls {
			if n != 1 {
				t.Fatalf("round %d: task %d ran %d times", round, i, n)
			}
		}
	}
}

func TestTasksRunSideBySide(t *testing.T) {
	pool := New(2)
	defer pool.Close()
	time.Sleep(10 * patience)
	meet := make(chan struct{})
	pool.Run(2, func(_, _ int) {
		select {
		case meet <- struct{}{}:
		case <-meet:
		case <-time.After(time.Minute):
			t.Error("the other task never ran")
		}
	})
}
