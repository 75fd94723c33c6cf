package spp

import (
	"context"
	"errors"
)

// Status says why a solver stopped.
type Status string

// Only Optimal and Infeasible are proofs.
const (
	Optimal     Status = "optimal"
	GapReached  Status = "gap_reached" // the result is within the gap that was asked for
	Feasible    Status = "feasible"    // the search ended with no proof
	TimeLimit   Status = "time_limit"  // the context's deadline passed
	Interrupted Status = "interrupted" // the context was cancelled
	Infeasible  Status = "infeasible"
)

// StatusOf returns the status for an error that comes from a context, and
// whether it is one.
func StatusOf(err error) (Status, bool) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit, true
	case errors.Is(err, context.Canceled):
		return Interrupted, true
	}
	return "", false
}
