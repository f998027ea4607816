// Package windcheck holds the wind models against the tables and idealised figures of their papers.
// The papers' figures are not at hand as numbers, so those rows take what the text says of them,
// or values from a separate calculation of the same equations.
package windcheck

import (
	"cmp"
	"fmt"
	"math"
)

// Row is one check.
type Row struct {
	Name      string // what Value is, with its unit
	Reference string // what the paper or the separate calculation found
	Value     float64
	Low, High float64 // the accepted range; one end may be infinite
	Skipped   bool    // for want of reference data; Value is then NaN
}

// Passes reports whether the value lies inside the accepted range.
func (r Row) Passes() bool { return r.Value >= r.Low && r.Value <= r.High }

// Rows makes every check. Those that need the folder of reference data are skipped if reference is "".
func Rows(reference string) ([]Row, error) {
	var s sheet
	s.mixedLayer()
	s.kProfile()
	s.frictionModes()
	s.twoLayer()
	s.rossby()
	s.gridded(reference)
	if s.err != nil {
		return nil, s.err
	}
	return s.rows, nil
}

// sheet gathers rows, and keeps the first error.
type sheet struct {
	rows []Row
	err  error
	skip bool // the rows now being added
}

func (s *sheet) keep(err error) { s.err = cmp.Or(s.err, err) }

func (s *sheet) within(name, reference string, value, low, high float64) {
	if s.skip {
		value = math.NaN()
	}
	s.rows = append(s.rows, Row{name, reference, value, low, high, s.skip})
}

func (s *sheet) near(name string, value, want, tolerance float64) {
	s.within(name, fmt.Sprint(want), value, want-tolerance, want+tolerance)
}

var unbounded = math.Inf(1)
