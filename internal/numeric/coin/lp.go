// Package coin binds the system's CLP and CBC, and is the project's only cgo.
// Calls are batched, C++ exceptions become errors, and a context stops a solve
// in flight. github.com/lanl/clp can neither add a column to a loaded model nor set a basis, and column generation
// needs both.
package coin

/*
#cgo pkg-config: cbc osi-clp clp osi coinutils
#cgo CXXFLAGS: -O2 -std=c++14
#include "shim.h"
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/partita-solver/partita/internal/numeric/sparse"
)

// Status is how a solve ended.
type Status int

// The ways in which a solve can end without an error.
const (
	Optimal    Status = C.PARTITA_OPTIMAL
	Infeasible Status = C.PARTITA_INFEASIBLE
	Unbounded  Status = C.PARTITA_UNBOUNDED
	Stopped    Status = C.PARTITA_STOPPED // at a limit on pivots or nodes
	failed     Status = C.PARTITA_FAILED
)

// Algorithm is a variant of the simplex method.
type Algorithm int

// The variants, and the starts that they suit.
const (
	Primal           Algorithm = C.PARTITA_PRIMAL      // a basis, after new columns or costs
	Dual             Algorithm = C.PARTITA_DUAL        // a basis, after new bounds or rows
	PrimalFromValues Algorithm = C.PARTITA_FROM_VALUES // the point given to SetValues
)

// State is where a column or a row's slack stands in a basis, in CLP's numbering.
type State uint8

// The states that callers set.
const (
	Basic   State = 1
	AtLower State = 3
)

// Basis is a simplex basis. CLP repairs one that is singular or the wrong size.
type Basis struct{ Columns, Rows []State }

// Columns is a batch of columns. Nil bounds mean from zero to infinity.
type Columns struct {
	sparse.Matrix
	Cost, Lower, Upper []float64
	// Uneven says that some entries are far from one. CLP then scales the program that they join.
	Uneven bool
}

// Finish ends the column whose entries were just put.
func (c *Columns) Finish(cost float64) {
	c.Matrix.Finish()
	c.Cost = append(c.Cost, cost)
}

// LP is a linear program to minimise, which keeps its basis between solves. It
// is for one goroutine at a time, and must be closed.
type LP struct {
	handle        *C.partita_lp
	rows, columns int
	scaled        bool
	// run is one attempt at a solve; tests replace it to make attempts fail.
	run func(algorithm Algorithm, cold bool, maxPivots int) Status
}

// NewLP returns a program with rows of the given bounds and no columns.
func NewLP(lower, upper []float64) (*LP, error) {
	lp := &LP{handle: C.partita_lp_new()}
	if lp.handle == nil {
		return nil, errors.New("CLP: out of memory")
	}
	lp.run = lp.runSimplex
	if err := lp.AddRows(lower, upper, &sparse.Matrix{Starts: make([]int32, len(lower)+1)}); err != nil {
		lp.Close()
		return nil, err
	}
	return lp, nil
}

// Close frees the program's C memory. It may be called again, and on nil.
func (lp *LP) Close() {
	if lp != nil {
		C.partita_lp_free(lp.handle)
		lp.handle = nil
	}
}

// NumColumns returns the number of columns.
func (lp *LP) NumColumns() int { return lp.columns }

// AddRows appends rows, with their entries in the present columns.
func (lp *LP) AddRows(lower, upper []float64, entries *sparse.Matrix) error {
	if len(lower) == 0 {
		return nil
	}
	lp.rows += len(lower)
	return lp.check(C.partita_lp_add_rows(lp.handle, C.int(len(lower)), doubles(lower), doubles(upper),
		ints(entries.Starts), ints(entries.Indices), doubles(entries.Values)))
}

// AddColumns appends columns, outside the basis.
func (lp *LP) AddColumns(c *Columns) error {
	if c.Len() == 0 {
		return nil
	}
	if c.Uneven {
		lp.setScaling(true)
	}
	lp.columns += c.Len()
	return lp.check(C.partita_lp_add_columns(lp.handle, C.int(c.Len()), doubles(c.Cost), doubles(c.Lower), doubles(c.Upper),
		ints(c.Starts), ints(c.Indices), doubles(c.Values)))
}

func (lp *LP) setScaling(on bool) {
	lp.scaled = on
	C.partita_lp_set_scaling(lp.handle, flag(on))
}

// DeleteColumns removes distinct columns; the rest keep their order.
func (lp *LP) DeleteColumns(columns []int32) error {
	lp.columns -= len(columns)
	return lp.check(C.partita_lp_delete_columns(lp.handle, C.int(len(columns)), ints(columns)))
}

// SetBounds gives the columns the same bounds.
func (lp *LP) SetBounds(columns []int32, lower, upper float64) {
	C.partita_lp_set_bounds(lp.handle, C.int(len(columns)), ints(columns), C.double(lower), C.double(upper))
}

// SetRowBounds changes the bounds of one row.
func (lp *LP) SetRowBounds(row int, lower, upper float64) {
	C.partita_lp_set_row_bounds(lp.handle, C.int(row), C.double(lower), C.double(upper))
}

// SetTolerance says how far a value may pass its bounds, which is 1e-7 by default.
func (lp *LP) SetTolerance(tolerance float64) {
	C.partita_lp_set_tolerance(lp.handle, C.double(tolerance))
}

// SetCutoff lets the dual simplex method end as Infeasible once it passes a value.
func (lp *LP) SetCutoff(value float64) { C.partita_lp_set_cutoff(lp.handle, C.double(value)) }

// SetValues gives each column the value that PrimalFromValues starts from.
func (lp *LP) SetValues(values []float64) {
	C.partita_lp_set_values(lp.handle, doubles(values[:lp.columns]))
}

// Basis returns a copy of the current basis.
func (lp *LP) Basis() Basis {
	b := Basis{Columns: make([]State, lp.columns), Rows: make([]State, lp.rows)}
	C.partita_lp_get_basis(lp.handle, states(b.Columns), states(b.Rows))
	return b
}

// SetBasis makes the next solve start from b.
func (lp *LP) SetBasis(b Basis) error {
	return lp.check(C.partita_lp_set_basis(lp.handle, states(b.Columns[:lp.columns]), states(b.Rows[:lp.rows])))
}

// ErrGaveUp says that CLP lost its accuracy in every attempt. The program can still be read and used.
var ErrGaveUp = errors.New("COIN-OR gave up")

// UnlessGaveUp passes on any other error, for a caller who can do without the solve.
func UnlessGaveUp(err error) error {
	if errors.Is(err, ErrGaveUp) {
		return nil
	}
	return err
}

// Solve optimises from the current basis, and again from the slack basis if
// that fails. If ctx ends first, it returns the context's error.
func (lp *LP) Solve(ctx context.Context, algorithm Algorithm) (Status, error) {
	return lp.SolveWithin(ctx, algorithm, math.MaxInt32)
}

// SolveWithin is Solve, but ends as Stopped after maxPivots.
func (lp *LP) SolveWithin(ctx context.Context, algorithm Algorithm, maxPivots int) (Status, error) {
	return lp.interruptibly(ctx, func() Status {
		status := lp.run(algorithm, false, maxPivots)
		if status == failed {
			status = lp.runCold(algorithm, maxPivots)
		}
		return status
	})
}

// Restart optimises from the slack basis, for a caller who knows the outcome
// of a warm solve to be wrong.
func (lp *LP) Restart(ctx context.Context, algorithm Algorithm) (Status, error) {
	return lp.interruptibly(ctx, func() Status { return lp.runCold(algorithm, math.MaxInt32) })
}

// runCold starts from the slack basis. Its last resort is the primal method, with the scaling switched.
func (lp *LP) runCold(algorithm Algorithm, maxPivots int) Status {
	status := lp.run(algorithm, true, maxPivots)
	if status == failed {
		lp.setScaling(!lp.scaled)
		status = lp.run(Primal, true, maxPivots)
	}
	return status
}

func (lp *LP) runSimplex(algorithm Algorithm, cold bool, maxPivots int) Status {
	return Status(C.partita_lp_solve(lp.handle, C.int(algorithm), flag(cold), C.int(maxPivots)))
}

func (lp *LP) interruptibly(ctx context.Context, solve func() Status) (Status, error) {
	if err := ctx.Err(); err != nil {
		return Stopped, err
	}
	C.partita_lp_set_stop(lp.handle, 0)
	raised := make(chan struct{})
	disarm := context.AfterFunc(ctx, func() {
		C.partita_lp_set_stop(lp.handle, 1)
		close(raised)
	})
	status := solve()
	if !disarm() {
		<-raised // the handle must outlive the call that raises its flag
		return Stopped, ctx.Err()
	}
	if status == failed {
		return Stopped, fmt.Errorf("%w: %s", ErrGaveUp, C.GoString(C.partita_lp_error(lp.handle)))
	}
	return status, nil
}

// Pivots returns the number of pivots in the last solve.
func (lp *LP) Pivots() int { return int(C.partita_lp_pivots(lp.handle)) }

// Work is about the time of the last solve, in nanoseconds.
func (lp *LP) Work() int { return (lp.Pivots() + 10) * (150*lp.rows + 15*lp.columns) }

// Objective returns the value of the last solution.
func (lp *LP) Objective() float64 { return float64(C.partita_lp_objective(lp.handle)) }

// Values returns a copy of the columns' values.
func (lp *LP) Values() []float64 { return copied(C.partita_lp_values(lp.handle), lp.columns) }

// Duals returns a copy of the rows' dual values.
func (lp *LP) Duals() []float64 { return copied(C.partita_lp_duals(lp.handle), lp.rows) }

// Ray returns a Farkas ray after a solve that ended Infeasible, or nil.
// It is CLP's word, which the caller must check.
func (lp *LP) Ray() []float64 {
	ray := make([]float64, lp.rows)
	if C.partita_lp_ray(lp.handle, doubles(ray)) == 0 {
		return nil
	}
	return ray
}

// ReducedCosts returns a copy of the columns' reduced costs.
func (lp *LP) ReducedCosts() []float64 {
	return copied(C.partita_lp_reduced_costs(lp.handle), lp.columns)
}

func (lp *LP) check(code C.int) error {
	if code == 0 {
		return nil
	}
	return errors.New("COIN-OR: " + C.GoString(C.partita_lp_error(lp.handle)))
}

func doubles(s []float64) *C.double { return (*C.double)(unsafe.SliceData(s)) }
func ints(s []int32) *C.int         { return (*C.int)(unsafe.SliceData(s)) }
func states(s []State) *C.uchar     { return (*C.uchar)(unsafe.SliceData(s)) }

func flag(set bool) C.int {
	if set {
		return 1
	}
	return 0
}

func copied(p *C.double, n int) []float64 {
	return slices.Clone(unsafe.Slice((*float64)(p), n))
}

// CostScale returns the power of two that brings a largest cost to where CLP's
// absolute tolerances suit it.
func CostScale(largest float64) float64 {
	_, exponent := math.Frexp(largest)
	return math.Ldexp(1, min(max(exponent, 7), 22)-exponent)
}
