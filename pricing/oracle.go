package pricing

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/aggregation"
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
}

// Result is an oracle's answer.
type Result struct {
	Columns []spp.Column
	// Exhaustive promises that Columns holds a column of least reduced cost, or
	// that no column is below the threshold. Only such a result moves a bound or
	// proves optimality, so a heuristic must leave it false.
	Exhaustive bool
}

// ranked is a candidate for a result.
type ranked[T any] struct {
	reducedCost float64
	item        T
}

// cheapest sorts the candidates, ties staying in order, and keeps up to limit.
func cheapest[T any](candidates []ranked[T], limit int) []ranked[T] {
	slices.SortStableFunc(candidates, func(a, b ranked[T]) int { return cmp.Compare(a.reducedCost, b.reducedCost) })
	if limit > 0 && len(candidates) > limit {
		return candidates[:limit]
	}
	return candidates
}
