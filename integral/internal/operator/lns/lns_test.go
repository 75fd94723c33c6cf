package lns_test

import (
	"cmp"
	"context"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/lns"
	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// untilStuck runs an operator from a dear solution, and returns the number of its attempts.
func untilStuck(t *testing.T, p statetest.Problem, o *lns.Operator) (attempts int, err error) {
	t.Helper()
	err = cmp.Or(p.Ledger().Offer(t.Context(), p.Singles, ledger.StepStart), opening.SolveRoot(t.Context(), p.Snapshot))
	for ; err == nil && p.Failures < 5; attempts++ {
		o.Plan(&p.State, p.Random)
		err = o.Attempt(t.Context(), p.Snapshot)
	}
	return attempts, err
}

func TestNeighbourhoodsComeNearTheOptimum(t *testing.T) {
	ratio := statetest.Quality(t, func(p statetest.Problem) error {
		_, err := untilStuck(t, p, lns.New(0, nil))
		return err
	})
	if ratio > 1.1 {
		t.Errorf("they cost %v times the optimum on average", ratio)
	}
}

func TestOnlyADiveThatFallsShortIsRecombined(t *testing.T) {
	neighbourhoods, recombined := 0, 0
	recombine := func(ctx context.Context, s *state.Snapshot, fixed []spp.Column, mostWork float64) error {
		recombined++
		if s.Problem.Free(fixed) == 0 || mostWork <= 0 {
			t.Errorf("it is given %d free tasks, and %v work", s.Problem.Free(fixed), mostWork)
		}
		return ctx.Err()
	}
	statetest.Quality(t, func(p statetest.Problem) error {
		attempts, err := untilStuck(t, p, lns.New(0, recombine))
		neighbourhoods += attempts
		return err
	})
	if recombined == 0 || recombined == neighbourhoods {
		t.Errorf("%d of %d neighbourhoods were recombined", recombined, neighbourhoods)
	}
}

func TestARepairNeedsNoRelaxation(t *testing.T) {
	testkit.Seeded(t, 20, func(t *testing.T, random *rand.Rand) {
		p := statetest.Counted(t, random)
		kept := testkit.Must(lns.Destroy(t.Context(), p.Snapshot, p.Singles, 2))(t)
		if len(kept) != max(len(p.Singles)-2, 0) {
			t.Errorf("of %d columns it keeps %d", len(p.Singles), len(kept))
		}
		testkit.NoError(t, lns.Fill(t.Context(), p.Snapshot, p.Singles[1:], 0))
		if !p.Ledger().Solved() {
			t.Error("one task was left, and it found no column for it")
		}
	})
}

func TestLanesPlanDisjointNeighbourhoods(t *testing.T) {
	const tasks, lanes = 400, 3
	columns := testkit.RandomPartition(rand.New(rand.NewPCG(1, 0)), tasks)
	s := statetest.Snapshot(t, colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns)}, 0, 0)
	s.Problem.Plan.Neighbourhoods.Tasks = tasks / 5
	testkit.Must(s.Ledger().Outcome(cmp.Or(opening.SolveRoot(t.Context(), s), opening.DiveFromRoot(t.Context(), s))))(t)
	total := 0
	for lane := range lanes {
		lns.New(lane, nil).Plan(&s.State, s.Random)
		alone := s.State
		for other := range lane {
			alone.Reserve(other, nil)
		}
		total += tasks - len(alone.Reserved().Missing())
	}
	if reserved := tasks - len(s.Reserved().Missing()); reserved != total || total == 0 {
		t.Errorf("the lanes have %d tasks, of which %d differ", total, reserved)
	}
}
