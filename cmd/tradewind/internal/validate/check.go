package validate

import (
	"fmt"

	"tradewind/internal/format/runfile"
	"tradewind/internal/numeric"
)

// Times, in seconds.
const (
	hour = 3600.0
	day  = 24 * hour
)

// Range is the values that a check accepts.
type Range struct {
	Min    *float64 `json:"min,omitempty"`
	Max    *float64 `json:"max,omitempty"`
	Strict bool     `json:"strict,omitempty"` // the limit itself is a miss
}

func between(least, most float64) Range { return Range{Min: &least, Max: &most} }
func atLeast(least float64) Range       { return Range{Min: &least} }
func atMost(most float64) Range         { return Range{Max: &most} }
func above(least float64) Range         { return Range{Min: &least, Strict: true} }
func below(most float64) Range          { return Range{Max: &most, Strict: true} }

func (r Range) holds(x float64) bool {
	if r.Min != nil && (x < *r.Min || r.Strict && x == *r.Min) {
		return false
	}
	return numeric.Finite(x) && (r.Max == nil || x < *r.Max || !r.Strict && x == *r.Max)
}

func (r Range) String() string {
	atLeast, atMost := "≥", "≤"
	if r.Strict {
		atLeast, atMost = ">", "<"
	}
	switch {
	case r.Min == nil:
		return fmt.Sprintf("%s %.6g", atMost, *r.Max)
	case r.Max == nil:
		return fmt.Sprintf("%s %.6g", atLeast, *r.Min)
	}
	return fmt.Sprintf("%.6g to %.6g", *r.Min, *r.Max)
}

// Verdict is the outcome of a check.
type Verdict string

// The verdicts.
const (
	Pass    Verdict = "pass"
	Miss    Verdict = "miss"    // outside the range, or without a value
	Skipped Verdict = "skipped" // for want of --reference
)

// Row is a check and its outcome.
type Row struct {
	Group     string   `json:"group"`
	Case      string   `json:"case"`
	Check     string   `json:"check"`
	Units     string   `json:"units"`
	Reference string   `json:"reference"`
	Value     *float64 `json:"value"` // nil if there is none
	Accepted  Range    `json:"accepted"`
	Verdict   Verdict  `json:"verdict"`
	Note      string   `json:"note,omitempty"` // why there is no value
}

// judged returns the row with its value and verdict.
func (r Row) judged(value float64) Row {
	if !numeric.Finite(value) {
		return r.without(Miss, "no data")
	}
	r.Value, r.Verdict = &value, Miss
	if r.Accepted.holds(value) {
		r.Verdict = Pass
	}
	return r
}

func (r Row) without(verdict Verdict, why string) Row {
	r.Verdict, r.Note = verdict, why
	return r
}

// A check measures one number in a run.
type check struct {
	what, units, reference string
	accepted               Range
	measure                func(s subject) float64
}

// A subject is the run that a check measures, with what it is held against.
type subject struct {
	*runfile.Run
	control *runfile.Run // for a sensitivity study
	peer    peer         // another model's mean profiles
	full    float64      // the length of the whole run, s
	// localStart is the local solar time at the start, s after midnight.
	localStart float64
}

// A suite is the checks that need the same runs and outside data.
type suite struct {
	group   string
	run     string
	control string // the other run, if any
	peer    string // a file in the reference folder, if any
	// extra keeps the suite from asking for its control: the names must pick that run too.
	extra  bool
	checks []check
}

func (s suite) row(c check) Row {
	return Row{Group: s.group, Case: s.run, Check: c.what, Units: c.units, Reference: c.reference, Accepted: c.accepted}
}
