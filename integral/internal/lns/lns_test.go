package lns

import (
	"cmp"
	"context"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation/relaxationtest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestNeighbourhoodsComeNearTheOptimum(t *testing.T) {
	ratio := relaxationtest.Quality(t, func(p relaxationtest.Problem, random *rand.Rand) error {
		s := New(dive.Diver{Relaxer: p.Relaxer, Random: random})
		err := cmp.Or(p.Ledger.Offer(t.Context(), p.Singles, ledger.StepStart), p.Relaxer.SolveRoot(t.Context()))
		for err == nil && s.Failures < 5 {
			err = s.Improve(t.Context())
		}
		return err
	})
	if ratio > 1.1 {
		t.Errorf("they cost %v times the optimum on average", ratio)
	}
}

func TestOnlyADiveThatFallsShortIsRecombined(t *testing.T) {
	neighbourhoods, recombined := 0, 0
	relaxationtest.Quality(t, func(p relaxationtest.Problem, random *rand.Rand) error {
		s := New(dive.Diver{Relaxer: p.Relaxer, Random: random})
		s.Recombine = func(_ context.Context, fixed []spp.Column, mostWork float64) error {
			if recombined++; s.Free(fixed) == 0 || mostWork <= 0 {
				t.Errorf("it is given %d free tasks, and %v work", s.Free(fixed), mostWork)
			}
			return nil
		}
		err := cmp.Or(p.Ledger.Offer(t.Context(), p.Singles, ledger.StepStart), p.Relaxer.SolveRoot(t.Context()))
		for ; err == nil && s.Failures < 5; neighbourhoods++ {
			err = s.Improve(t.Context())
		}
		return err
	})
	if recombined == 0 || recombined == neighbourhoods {
		t.Errorf("%d of %d neighbourhoods were recombined", recombined, neighbourhoods)
	}
}

func TestARepairNeedsNoRelaxation(t *testing.T) {
	testkit.Seeded(t, 20, func(t *testing.T, random *rand.Rand) {
		p := relaxationtest.Counted(t, random)
		s := New(dive.Diver{Relaxer: p.Relaxer, Random: random})
		if kept := testkit.Must(s.Destroy(t.Context(), p.Singles, 2))(t); len(kept) != max(len(p.Singles)-2, 0) {
			t.Errorf("of %d columns it keeps %d", len(p.Singles), len(kept))
		}
		testkit.NoError(t, s.Fill(t.Context(), p.Singles[1:]))
		if !p.Ledger.Solved() {
			t.Error("one task was left, and it found no column for it")
		}
	})
}
