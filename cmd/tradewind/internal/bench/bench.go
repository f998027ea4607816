// Package bench measures the cost of each part of an LES step, and the memory bandwidth that bounds it.
package bench

import (
	"cmp"
	"context"
	"slices"
	"time"

	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/internal/kernel/simd"
	"tradewind/sim"
	"tradewind/sim/config"
)

// Plan says what to measure.
type Plan struct {
	Case    *config.Case
	SpinUp  time.Duration // simulated before the timing, so that there is turbulence, cloud and rain
	Steps   int           // in each timing
	Repeats int           // timings, of which the median counts
	Levels  []simd.Level
	Threads []int
}

// Result holds the measurements.
type Result struct {
	Case      string      `json:"case"`
	Cells     int         `json:"cells"`
	Timings   []Timing    `json:"timings"`
	Bandwidth []Bandwidth `json:"bandwidth"`
}

// Timing is the wall time of a step, in ns a cell, for one set of instructions and threads.
type Timing struct {
	Instructions string  `json:"instructions"`
	Threads      int     `json:"threads"`
	Total        float64 `json:"ns_per_cell"`
	Parts        []Part  `json:"parts"`
}

// Part is one process's share of a Timing.
type Part struct {
	Name string  `json:"name"`
	Cost float64 `json:"ns_per_cell"`
}

// Run carries out the plan, and says what it is about to do.
func Run(ctx context.Context, p Plan, say func(format string, args ...any)) (*Result, error) {
	most := slices.Max(p.Threads)
	watch, err := sim.NewStopwatch(p.Case, most)
	if err != nil {
		return nil, err
	}
	defer watch.Close()
	say("spinning %s up for %v\n", p.Case.Name, p.SpinUp)
	for watch.Clock() < p.SpinUp {
		progress.Stage(ctx, "spun up to %v", watch.Clock().Round(time.Second))
		if _, err := watch.Time(ctx, 1, most); err != nil {
			return nil, err
		}
	}
	progress.Quiet(ctx)
	g := p.Case.Grid
	result := &Result{Case: p.Case.Name, Cells: g.Nx * g.Ny * g.Nz}
	defer simd.Use(simd.Current())
	for _, level := range p.Levels {
		say("timing %v\n", level)
		simd.Use(level)
		// The numbers of threads take turns, so that a change in the flow or the machine meets them all.
		tries := make([][]Timing, len(p.Threads))
		for range p.Repeats {
			for i, threads := range p.Threads {
				laps, err := watch.Time(ctx, p.Steps, threads)
				if err != nil {
					return nil, err
				}
				tries[i] = append(tries[i], newTiming(level, threads, laps, p.Steps*result.Cells))
			}
		}
		for _, t := range tries {
			slices.SortFunc(t, func(a, b Timing) int { return cmp.Compare(a.Total, b.Total) })
			result.Timings = append(result.Timings, t[len(t)/2])
		}
	}
	simd.Use(slices.Max(p.Levels))
	for _, threads := range p.Threads {
		result.Bandwidth = append(result.Bandwidth, measureBandwidth(threads))
	}
	return result, nil
}

func newTiming(level simd.Level, threads int, laps []sim.Lap, cellSteps int) Timing {
	t := Timing{Instructions: level.String(), Threads: threads}
	for _, lap := range laps {
		cost := float64(lap.Time.Nanoseconds()) / float64(cellSteps)
		t.Parts = append(t.Parts, Part{lap.Part, cost})
		t.Total += cost
	}
	return t
}
