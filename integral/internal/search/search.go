package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
)

// Operator improves the incumbent or the bound.
type Operator struct {
	// Attempt is one try. It is paused at its checkpoints while others have their turns.
	Attempt func(context.Context) error
	// Claim may be nil, for an operator that is always ready with a weight of 1.
	Claim func() Claim
	// Opening operators go first and in order, since the others build on them. Once allows one attempt only.
	Opening, Once bool
}

// Claim is an operator's wish for a turn.
type Claim struct {
	// Ready is true if the operator could begin an attempt. One that it has begun goes on regardless.
	Ready bool
	// Weight is its share of the work, before its gains count.
	Weight float64
	// Optional is true if the search need not wait for the operator.
	Optional bool
}

// Standing is the best cost and the best bound.
type Standing interface {
	Cost() float64
	Bound() float64
}

// Run gives turns until an operator fails or none is ready, or until stop says so. That is told
// whether all are optional. Nothing else looks at the clock, so every run takes the same turns.
func Run(ctx context.Context, standing Standing, operators []Operator, stop func(allOptional bool) bool) (err error) {
	shares, turns := NewShares(len(operators)), make([]turn, len(operators))
	defer func() {
		for k := range turns {
			err = errors.Join(err, turns[k].abandon())
		}
	}()
	for ctx.Err() == nil {
		weights, allOptional := claims(operators, turns, plan.BriefWork(ctx))
		if slices.Max(weights) == 0 || stop(allOptional) {
			return nil
		}
		k := shares.Choose(weights)
		cost, bound := standing.Cost(), standing.Bound()
		spent, err := turns[k].take(ctx, operators[k].Attempt, shares.Quantum())
		if err != nil {
			return err
		}
		shares.Record(k, spent, GapClosed(cost, bound, standing))
		work.Checkpoint(ctx)
	}
	return ctx.Err()
}

// claims returns each operator's weight, which is zero if it may not have a turn.
func claims(operators []Operator, turns []turn, briefWork float64) (weights []float64, allOptional bool) {
	weights, allOptional = make([]float64, len(operators)), true
	opening := -1
	for k, o := range operators {
		claim := Claim{Ready: true, Weight: 1}
		if o.Claim != nil {
			claim = o.Claim()
		}
		waits := o.Once && turns[k].attempts > 0 || !claim.Ready
		if waits && !turns[k].paused() || o.Opening && opening >= 0 {
			continue
		}
		if o.Opening {
			opening = k
		}
		weights[k], allOptional = claim.Weight, allOptional && claim.Optional
	}
	if opening < 0 {
		return weights, allOptional
	}
	// The others wait for an opening operator at first, and then get ever more beside it.
	const undisturbed, patience = 4, 150
	waited := max(turns[opening].spent/briefWork-undisturbed, 0)
	floats.Scale(min(math.Floor(waited)/patience, 1), weights)
	weights[opening] = 1
	return weights, false
}

// GapClosed returns the share of the gap that has been closed since an earlier cost and bound.
func GapClosed(cost, bound float64, now Standing) float64 {
	if closed := (cost - now.Cost() + now.Bound() - bound) / (cost - bound); closed >= 0 {
		return closed
	}
	if closed := (cost - now.Cost()) / math.Abs(cost); closed >= 0 {
		return closed // there was no bound
	}
	return 0
}
