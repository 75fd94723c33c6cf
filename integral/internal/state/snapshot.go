package state

import (
	"context"
	"math/rand/v2"
	"sync"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/bidca"
	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/internal/callback"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Operator improves the incumbent or the bound. It may keep what it likes in itself.
type Operator interface {
	// Claim says how much the operator wants a turn. It must not change the state.
	Claim(*State) search.Claim
	// Attempt is one try. The snapshot is the same at each attempt, and is brought up to date for each turn.
	Attempt(context.Context, *Snapshot) error
}

// Snapshot is one operator's copy of the state.
type Snapshot struct {
	State
	Random *rand.Rand
	// Guard stands before the caller's code.
	Guard *callback.Guard

	oracle    pricing.Oracle
	ledger    ledger.Generated
	proposals []func(*State)
}

// NewSnapshot returns an operator's copy of a state, with a fork of the oracle if the oracle has forks.
func NewSnapshot(shared *State, random *rand.Rand) *Snapshot {
	model := shared.Problem.Model
	guard := &callback.Guard{Tasks: model.Tasks, SideRows: len(model.Side.Rows)}
	s := &Snapshot{Random: random, Guard: guard, oracle: guard.Oracle(pricing.Fork(model.Oracle))}
	s.refresh(shared)
	return s
}

// Propose makes a change to the snapshot at once, and to the search's state at the end of the turn. The change must
// depend only on the state that it is given, and on values that are fixed.
func (s *Snapshot) Propose(change func(*State)) {
	change(&s.State)
	s.proposals = append(s.proposals, change)
}

// Estimator returns the way in which the plan solves relaxations.
func (s *Snapshot) Estimator() relaxation.Estimator {
	if s.Problem.Plan.Model.Aggregated {
		return s.Bidynamic()
	}
	return &s.Problem
}

// Bidynamic returns bi-dynamic aggregation, whatever the plan.
func (s *Snapshot) Bidynamic() bidca.Method {
	return bidca.Method{Problem: &s.Problem, Settings: s.Aggregation, Random: s.Random}
}

// Diver dives by the plan's estimator.
func (s *Snapshot) Diver() dive.Diver {
	return dive.Diver{Problem: &s.Problem, Estimator: s.Estimator(), Random: s.Random}
}

func (s *Snapshot) refresh(shared *State) {
	s.State, s.ledger, s.proposals = *shared, shared.Ledger().Copy(), nil
	p := &s.Problem
	p.Model.Oracle, p.Ledger, p.OnEstimate = s.oracle, &s.ledger, s.noteEstimate
	p.Options.Progress = func(progress colgen.Progress) {
		s.proposals = append(s.proposals, func(shared *State) { shared.Problem.Options.Progress(progress) })
	}
}

func (s *Snapshot) noteEstimate(e *colgen.Estimation) {
	const leastValue = 0.02
	var used []spp.Column
	for k, column := range e.Point.Columns {
		if e.Point.Values[k] > leastValue && s.Problem.Plan.Recombination.Allowed {
			used = append(used, column)
		}
	}
	s.Propose(func(state *State) {
		state.Master += e.Statistics.Master
		state.Pool = state.Pool.With(used)
		state.Pool.Calls += e.Statistics.Iterations
	})
}

// Merge makes the snapshot's proposals to a state. It returns an error of the state's ledger.
func (s *Snapshot) Merge(ctx context.Context, shared *State) error {
	err := shared.Ledger().Merge(ctx, &s.ledger)
	for _, change := range s.proposals {
		change(shared)
	}
	s.refresh(shared)
	return err
}

// Planner is an operator that chooses what an attempt will do while no other runs, so that their choices can differ.
type Planner interface {
	// Plan may change the search's state. The snapshot is made of the state after it.
	Plan(shared *State, random *rand.Rand)
}

// Bind returns an operator as the search's loop takes it. The operator's snapshot is asked for at its first attempt.
func Bind(shared *State, o Operator, snapshot func() *Snapshot) search.Operator {
	snapshot = sync.OnceValue(snapshot)
	return search.Operator{
		Claim: func() search.Claim { return o.Claim(shared) },
		Before: func(begins bool) {
			if planner, ok := o.(Planner); ok && begins {
				planner.Plan(shared, snapshot().Random)
			}
			snapshot().refresh(shared)
		},
		Attempt: func(ctx context.Context) error { return o.Attempt(ctx, snapshot()) },
		After:   func(ctx context.Context) error { return snapshot().Merge(ctx, shared) },
	}
}
