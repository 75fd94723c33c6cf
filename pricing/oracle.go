package pricing

import (
	"context"
	"errors"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Oracle finds columns of low reduced cost. A solver makes one call at a time.
type Oracle interface {
	Price(ctx context.Context, request Request) (Result, error)
}

// Request is one pricing problem. The oracle must not change or keep its slices.
type Request struct {
	// Duals price the rows. A task priced at -Inf must not be covered.
	Duals spp.Duals
	// Threshold is the reduced cost that a column must be below to be wanted.
	Threshold float64
	// Limit is the most columns to return; zero means any number.
	Limit int
	// Partition and Penalty are a hint that an oracle may ignore. With a positive
	// penalty, perhaps infinite, it may add that much to a reduced cost for each
	// incompatibility with the partition, and is then not exhaustive.
	Partition *aggregation.Partition
	Penalty   float64
	// Rigour says how hard to search. An oracle that is always exhaustive may ignore it.
	Rigour Rigour
}

// Rigour is how much of a search a request is worth.
type Rigour int

// A solver asks for more only when less has stopped paying.
const (
	Quick   Rigour = iota // any good columns will do
	Careful               // those of a quick search are running out
	Bounded               // a bound is wanted, as good as a few seconds can prove
	Exact                 // only an exhaustive answer will do
)

// Result is an oracle's answer.
type Result struct {
	Columns []spp.Column
	// Exhaustive promises that Columns holds a column of least reduced cost, or
	// that no column is below the threshold. Bounds and proofs rest on it, so a
	// heuristic must leave it false.
	Exhaustive bool
	// Floor, if set, promises that no column has a lower reduced cost. It proves a bound
	// where the search was not exhaustive.
	Floor *float64
}

// Enumerator is an oracle that can over-generate, as a proof of optimality needs.
type Enumerator interface {
	// Enumerate returns every column below the request's threshold, the cheapest
	// first, or as many of the cheapest as its limit allows. It ignores the penalty, and of columns that differ
	// only in cost it may leave out all but the cheapest.
	Enumerate(ctx context.Context, request Request) ([]spp.Column, error)
}

// ErrTooMany comes beside the columns of an enumeration that has run out of room. Those are all that are cheaper than
// the last of them, and a search goes on without the rest.
var ErrTooMany = errors.New("there are too many partial columns to enumerate")

// Linker is an oracle that knows which tasks tend to follow one another. Where columns are long, a
// solver first holds such tasks together, by way of the penalty.
type Linker interface {
	// Links returns pairs of a task and a next one, the surest first.
	Links() [][2]int32
}

// Forker is an oracle with forks, so that several parts of a search can price at once. A solver still makes one call
// at a time to each fork, and its results do not depend on the number of threads if a fork's answers depend only on
// the calls to that fork.
type Forker interface {
	// Fork returns an oracle for the same columns and with the same methods, which shares nothing that a call changes.
	Fork() Oracle
}

// Forks reports whether an oracle has forks.
func Forks(oracle Oracle) bool {
	_, ok := oracle.(Forker)
	return ok
}

// Fork returns a fork of an oracle if it has forks, and otherwise the oracle itself.
func Fork(oracle Oracle) Oracle {
	if forker, ok := oracle.(Forker); ok {
		return forker.Fork()
	}
	return oracle
}

// Spend tells a solver that an oracle has done some work, in units of about a nanosecond of one core. Solvers
// share their time by such counts, and may cancel a call that runs long to repeat it later. So that results
// repeat, count steps and not time, and call it outside parallel loops.
func Spend(ctx context.Context, amount int) { work.Spend(ctx, amount) }
