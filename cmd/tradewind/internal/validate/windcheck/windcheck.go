// Package windcheck holds the wind models against the tables and idealised figures of their papers.
// The papers' figures are not at hand as numbers, so those rows take what the text says of them,
// or values from a separate calculation of the same equations.
package windcheck

import (
	"cmp"
	"fmt"

	"tradewind/cmd/tradewind/internal/validate/scorecard"
)

// Rows makes every check. Those that need the folder of reference data are skipped if reference is "".
func Rows(reference string) ([]scorecard.Row, error) {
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
	rows []scorecard.Row
	err  error
	skip bool // the rows now being added
}

func (s *sheet) keep(err error) { s.err = cmp.Or(s.err, err) }

// add takes what the value is, with its unit, and what the paper or the separate calculation found.
func (s *sheet) add(name, reference string, value float64, accepted scorecard.Range) {
	row := scorecard.Row{Group: "wind", Case: "wind models", Check: name, Reference: reference, Accepted: accepted}
	if s.skip {
		s.rows = append(s.rows, row.Skip())
	} else {
		s.rows = append(s.rows, row.Judged(value))
	}
}

func (s *sheet) within(name, reference string, value, low, high float64) {
	s.add(name, reference, value, scorecard.Between(low, high))
}

func (s *sheet) near(name string, value, want, tolerance float64) {
	s.within(name, fmt.Sprint(want), value, want-tolerance, want+tolerance)
}
