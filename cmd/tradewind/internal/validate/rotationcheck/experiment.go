package rotationcheck

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"tradewind/cases"
	"tradewind/internal/format/runfile"
	"tradewind/sim"
)

// experiment is a built-in case on one of the paper's two grids.
type experiment struct {
	name   string
	levels int // 40 or 80
}

// outcome holds an experiment's means from hour 10 to 48: three inertial periods after the spin-up.
type outcome struct {
	angle  float64 // degrees
	flow   float64 // kg m-1 s-1
	stress float64 // N m-2
	depth  float64 // m
	cycles float64 // of the mass flow in 48 h
}

const spinUp, duration = 10 * 3600, 48 * 3600 // s

// run runs the experiments in a temporary folder.
func run(ctx context.Context, experiments []experiment) (outcomes map[experiment]outcome, err error) {
	dir, err := os.MkdirTemp("", "tradewind-rotation-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	jobs := make([]sim.Job, len(experiments))
	for i, e := range experiments {
		settings := []string{"time.duration=" + strconv.Itoa(duration)}
		if e.levels == 80 {
			settings = append(settings, "grid.nz=55", "grid.dz=20", "grid.stretch=1.053")
		}
		c, err := cases.Load(e.name, settings...)
		if err != nil {
			return nil, err
		}
		jobs[i] = sim.Job{Case: c, Dir: filepath.Join(dir, strconv.Itoa(i))}
	}
	results, err := sim.Run(ctx, jobs, sim.Options{})
	if err != nil {
		return nil, err
	}
	outcomes = make(map[experiment]outcome)
	for i, e := range experiments {
		if r := results[i]; r.Status != sim.Finished {
			return nil, errors.Join(fmt.Errorf("%s on %d levels: %s", e.name, e.levels, r.Status), r.Err, ctx.Err())
		}
		if outcomes[e], err = read(jobs[i].Dir); err != nil {
			return nil, err
		}
	}
	return outcomes, nil
}

func read(dir string) (outcome, error) {
	r, err := runfile.Read(dir)
	if err != nil {
		return outcome{}, err
	}
	first := slices.IndexFunc(r.Time, func(t float64) bool { return t > spinUp })
	mean := func(name string) float64 { return stat.Mean(r.Series(name).Values[first:], nil) }
	stress := r.Profiles("uw_subgrid").With(r.Profiles("vw_subgrid"), math.Hypot)
	var depths []float64
	for i := first; i < len(r.Time); i++ {
		depths = append(depths, stress.Record(i).StressDepth())
	}
	return outcome{
		angle: mean("cross_isobar_angle"), flow: mean("cross_isobar_flow"), stress: mean("stress"),
		depth: stat.Mean(depths, nil), cycles: countCycles(r.Series("cross_isobar_flow").Values),
	}, nil
}

// countCycles returns the number of cycles, from 2 to 10, of the strongest wave
// in an evenly spaced series. Differences and a Hann window keep the trend out.
func countCycles(x []float64) (cycles float64) {
	n := float64(len(x) - 1)
	trend := (x[len(x)-1] - x[0]) / n
	var strongest float64
	for trial := 2.0; trial <= 10; trial += 0.05 {
		var re, im float64
		for i := range len(x) - 1 {
			t := (float64(i) + 0.5) / n
			change := (x[i+1] - x[i] - trend) * (1 - math.Cos(2*math.Pi*t))
			sin, cos := math.Sincos(2 * math.Pi * trial * t)
			re, im = re+change*cos, im+change*sin
		}
		if power := math.Hypot(re, im); power > strongest {
			strongest, cycles = power, trial
		}
	}
	return cycles
}
