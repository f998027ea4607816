// Package validate runs the cases that have published results, and holds our
// values against the ranges that the project accepts.
package validate

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"tradewind/cmd/tradewind/internal/batch"
	"tradewind/cmd/tradewind/internal/progress"
	"tradewind/cmd/tradewind/internal/validate/scorecard"
	"tradewind/internal/fault"
	"tradewind/sim"
)

// Options say what to validate, and where.
type Options struct {
	Names        []string // cases or groups; none for everything
	Dir          string   // holds a folder for each run
	Reference    string   // the folder of outside data; "" skips the checks that need it
	Threads      int      // 0 for every core
	ScoreOnly    bool     // start and resume no run
	AllowChanges bool     // score runs whose case differs from the built-in one
}

// Result is the outcome of all the checks.
type Result struct {
	Rows    []scorecard.Row `json:"checks"`
	Notes   []string        `json:"notes"` // on runs that are absent, unfinished or changed
	Passed  int             `json:"passed"`
	Missed  int             `json:"missed"`
	Skipped int             `json:"skipped"`

	exhibits map[string]*exhibit
	peers    map[string]peer // by file
}

// Run runs what is missing, with its progress on w, and scores it. A run that
// fails makes its checks miss. An error means that there is no table.
func Run(ctx context.Context, o Options, w io.Writer) (*Result, error) {
	p, err := pick(o.Names)
	if err != nil {
		return nil, err
	}
	if o.Dir == "" {
		return nil, fault.Inputf("the output folder has no name")
	}
	// Outside data comes first, so that a wrong folder shows before hours of running.
	peers, err := readPeers(p.runs, o.Reference)
	if err != nil {
		return nil, err
	}
	var directRows []scorecard.Row
	for _, d := range p.directs {
		progress.Stage(ctx, "checking the group %s", d.group)
		rows, err := d.rows(ctx, o.Reference)
		if err != nil {
			return nil, err
		}
		directRows = append(directRows, rows...)
	}
	r := &Result{Notes: []string{}, exhibits: make(map[string]*exhibit), peers: peers}
	if err := r.gather(ctx, p.runs, o, w); err != nil {
		return nil, err
	}
	for _, s := range p.suites {
		r.add(r.score(s, peers[s.peer])...)
	}
	r.add(directRows...)
	return r, nil
}

func readPeers(runs []string, reference string) (map[string]peer, error) {
	if reference == "" {
		return nil, nil
	}
	if info, err := os.Stat(reference); err != nil || !info.IsDir() {
		return nil, fault.Inputf("--reference: no such folder: %s", reference)
	}
	peers := make(map[string]peer)
	for _, c := range standardCases {
		if !slices.Contains(runs, c.name) {
			continue
		}
		for _, file := range c.peers {
			var err error
			if peers[file.path], err = readPeer(filepath.Join(reference, file.path)); err != nil {
				return nil, err
			}
		}
	}
	return peers, nil
}

// gather finds the named runs, and finishes those that it may.
func (r *Result) gather(ctx context.Context, names []string, o Options, w io.Writer) error {
	var due []*exhibit
	for _, name := range names {
		e, err := newExhibit(name, o.Dir)
		if err != nil {
			return err
		}
		e.examine(o.AllowChanges)
		if r.exhibits[name] = e; !o.ScoreOnly && !e.foreign && !e.finished() {
			due = append(due, e)
		}
	}
	if err := finish(ctx, due, o, w); err != nil {
		return err
	}
	for _, name := range names {
		if note := r.exhibits[name].note; note != "" {
			r.Notes = append(r.Notes, name+": "+note)
		}
	}
	return nil
}

func finish(ctx context.Context, due []*exhibit, o Options, w io.Writer) error {
	if len(due) == 0 {
		return nil
	}
	jobs := make([]sim.Job, len(due))
	for i, e := range due {
		jobs[i] = e.Job
	}
	progress.Quiet(ctx)
	results, err := batch.Run(ctx, jobs, sim.Options{Threads: o.Threads, Resume: true}, w)
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		return fmt.Errorf("interrupted: the same command goes on from the checkpoints in %s", o.Dir)
	}
	for i, e := range due {
		if e.examine(o.AllowChanges); results[i].Err != nil {
			e.note = "failed: " + results[i].Err.Error()
		}
	}
	return nil
}

func (r *Result) score(s suite, p peer) (rows []scorecard.Row) {
	on := r.exhibits[s.run].subject()
	on.peer = p
	if s.control != "" {
		on.control = r.exhibits[s.control].run
	}
	for _, c := range s.checks {
		switch row := s.row(c); {
		case s.peer != "" && p == nil:
			rows = append(rows, row.Skip())
		case on.Run == nil:
			rows = append(rows, row.Without(scorecard.Miss, "no run"))
		case s.control != "" && on.control == nil:
			rows = append(rows, row.Without(scorecard.Miss, "no run of "+s.control))
		default:
			rows = append(rows, row.Judged(c.measure(on)))
		}
	}
	return rows
}

func (r *Result) add(rows ...scorecard.Row) {
	for _, row := range rows {
		switch row.Verdict {
		case scorecard.Pass:
			r.Passed++
		case scorecard.Miss:
			r.Missed++
		case scorecard.Skipped:
			r.Skipped++
		}
	}
	r.Rows = append(r.Rows, rows...)
}
