package sim

import (
	"fmt"
	"time"

	"tradewind/sim/config"
)

// shortestStep is the step, in s, below which a run counts as unstable: at 1 m
// spacing it stands for a wind of several thousand metres a second.
const shortestStep = 1e-4

// sliver is the longest time that is too short for a record of its own. Over
// so little, the round-off in a budget's storage would swamp its terms.
func sliver(c *config.Case) time.Duration { return min(c.Output.Interval/1000, time.Second/2) }

// withoutSliver returns the case, or a copy that ends at the multiple of the
// output interval which its duration misses by a sliver.
func withoutSliver(c *config.Case) *config.Case {
	end := c.Time.Duration.Round(c.Output.Interval)
	if end <= 0 || end == c.Time.Duration || (end-c.Time.Duration).Abs() > sliver(c) {
		return c
	}
	moved := *c
	moved.Time.Duration = end
	return &moved
}

// nextOutput returns the first time after now at which a record is due.
func nextOutput(now, interval, end time.Duration) time.Duration {
	return now + min(interval-now%interval, end-now)
}

// evenStep divides the time left into the fewest equal steps of at most limit
// seconds, to the nanosecond, so that no sliver remains before an output.
func evenStep(left time.Duration, limit float64) (time.Duration, error) {
	if !(limit >= shortestStep) {
		return 0, fmt.Errorf("the longest stable step is %.3g s", limit)
	}
	if limit >= left.Seconds() {
		return left, nil
	}
	longest := time.Duration(limit*float64(time.Second) + 0.5)
	steps := (left-1)/longest + 1
	return (left-1)/steps + 1, nil
}
