package search

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
)

// Operator improves the incumbent or the bound.
type Operator struct {
	// Attempt is one try. It is paused at its checkpoints while others have their turns.
	Attempt func(context.Context) error
	// Claim may be nil, for an operator that is always ready with a weight of 1.
	Claim func() Claim
	// Before and After, which may be nil, are called around each turn while no operator runs. Before is told whether the
	// turn begins an attempt.
	Before func(begins bool)
	After  func(context.Context) error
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

// Search is some operators, with the standing that they improve.
type Search struct {
	Operators []Operator
	Standing  Standing
	// Width is the most turns in a round. If it is above one, attempts must share nothing that they change.
	Width, Threads int
	// Stop is asked before each round, and is told whether all operators are optional.
	Stop func(allOptional bool) bool
}

// Run gives rounds of turns until an operator fails, none is ready, or Stop says so. The turns of a round run side by
// side, and then end in a fixed order. Nothing looks at the clock, so every run takes the same turns.
func (s Search) Run(ctx context.Context) (err error) {
	shares, turns := NewShares(len(s.Operators)), make([]turn, len(s.Operators))
	for k, o := range s.Operators {
		turns[k].Operator = o
	}
	defer func() {
		for k := range turns {
			err = errors.Join(err, turns[k].abandon())
		}
	}()
	for ctx = parallel.Limited(ctx, s.Threads); ctx.Err() == nil; work.Checkpoint(ctx) {
		weights, allOptional := claims(turns, plan.BriefWork(ctx))
		if slices.Max(weights) == 0 || s.Stop(allOptional) {
			return nil
		}
		if err := s.round(ctx, shares, turns, shares.ChooseSeveral(weights, max(s.Width, 1))); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// round gives some operators a turn each.
func (s Search) round(ctx context.Context, shares *Shares, turns []turn, chosen []int) (err error) {
	cost, bound := s.Standing.Cost(), s.Standing.Bound()
	for _, k := range chosen {
		turns[k].prepare(ctx, shares.Quantum())
	}
	// A turn that has been prepared is taken even if ctx ends, so that it can leave what it has found.
	_ = parallel.For(context.WithoutCancel(ctx), parallel.Workers(s.Threads), len(chosen), func(_, k int) {
		turns[chosen[k]].resume()
	})
	paths := make([]int, len(chosen))
	for place, k := range chosen {
		spent, path, failure := turns[k].end()
		shares.Record(k, spent, GapClosed(cost, bound, s.Standing))
		paths[place], err = path, errors.Join(err, failure)
		cost, bound = s.Standing.Cost(), s.Standing.Bound()
	}
	work.Overlap(ctx, paths)
	return err
}

// claims returns each operator's weight, which is zero if it may not have a turn.
func claims(turns []turn, briefWork float64) (weights []float64, allOptional bool) {
	weights, allOptional = make([]float64, len(turns)), true
	opening := -1
	for k, t := range turns {
		claim := Claim{Ready: true, Weight: 1}
		if t.Claim != nil {
			claim = t.Claim()
		}
		waits := t.Once && t.attempts > 0 || !claim.Ready
		if waits && !t.isUnderway || t.Opening && opening >= 0 {
			continue
		}
		if t.Opening {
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
