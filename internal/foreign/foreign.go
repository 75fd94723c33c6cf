// Package foreign carries the errors of a caller's own code through a solver.
//
// A solver steers by errors: a deadline ends one step, and an unproved relaxation another. An oracle's
// error may wrap any of those, and must still end the whole solve.
package foreign

import (
	"context"
	"errors"
)

// sealed hides what an error wraps.
type sealed struct{ err error }

func (s sealed) Error() string { return s.err.Error() }

// Seal hides the error of a call that was given ctx, unless it only says that ctx has ended.
func Seal(ctx context.Context, err error) error {
	if err == nil || ctx.Err() != nil && errors.Is(err, ctx.Err()) {
		return err
	}
	return sealed{err}
}

// Is reports whether err holds a sealed error.
func Is(err error) bool {
	_, found := errors.AsType[sealed](err)
	return found
}

// Open returns the error that err holds sealed, or else err itself.
func Open(err error) error {
	if s, found := errors.AsType[sealed](err); found {
		return s.err
	}
	return err
}
