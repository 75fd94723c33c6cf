package dive_test

import (
	"testing"

	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestADiveComesNearTheOptimum(t *testing.T) {
	ratio := statetest.Quality(t, func(p statetest.Problem) error {
		testkit.NoError(t, p.Ledger().Offer(t.Context(), p.Singles, ledger.StepStart))
		if err := opening.SolveRoot(t.Context(), p.Snapshot); err != nil {
			return err
		}
		columns := testkit.Must(p.Diver().Dive(t.Context(), p.Root, dive.Style{Perturbed: p.Random.IntN(2) == 0}))(t)
		return p.Ledger().Offer(t.Context(), columns, ledger.StepDive)
	})
	if ratio > 1.15 {
		t.Errorf("it costs %v times the optimum on average", ratio)
	}
}

func TestALargeDiveBeginsRoughlyAndComesNear(t *testing.T) {
	const tasks = 600
	columns, optimum := testkit.Runs(tasks, 5)
	s := statetest.Snapshot(t, proof.ModelOf(testkit.Problem(t, tasks, spp.Side{}, nil), columns), 0, 1)
	p := &s.Problem
	at := testkit.Must(p.Estimate(t.Context(), p.Origin(), nil, p.RoughEffort(relaxation.RoughError, 25)))(t)
	fixed := testkit.Must(s.Diver().Dive(t.Context(), at, dive.Style{Rough: true, Perturbed: true}))(t)
	cost := testkit.Must(p.Ledger.Evaluate(t.Context(), fixed))(t).Cost
	if cost > 1.02*optimum {
		t.Errorf("it costs %v, and the optimum %v", cost, optimum)
	}
}
