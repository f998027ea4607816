// Package fault tells errors that the user's input caused from failures of a
// run, so that the command can exit with 2 for the first and 1 for the second.
package fault

import (
	"errors"
	"fmt"
)

type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// Input marks err as caused by bad input. It returns nil for nil.
func Input(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

// Inputf formats an error as [fmt.Errorf] does and marks it as bad input.
func Inputf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// IsInput reports whether err, or an error that it wraps, is marked as bad input.
func IsInput(err error) bool {
	var input inputError
	return errors.As(err, &input)
}
