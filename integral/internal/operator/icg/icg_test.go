package icg

import (
	"testing"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestDirectionsWithPricingComeNearTheOptimum(t *testing.T) {
	ratio := statetest.Quality(t, func(p statetest.Problem) error {
		testkit.NoError(t, p.Ledger().Offer(t.Context(), p.Singles, ledger.StepStart))
		if err := opening.SolveRoot(t.Context(), p.Snapshot); err != nil {
			return err
		}
		return New(false).Attempt(t.Context(), p.Snapshot)
	})
	if ratio > 1.25 {
		t.Errorf("they cost %v times the optimum on average", ratio)
	}
}

func TestAPartListsOnlyItsOwnNewColumns(t *testing.T) {
	part := &openPart{problem: testkit.Problem(t, 1, spp.Side{}, nil), row: []int32{-1, 0}, known: make(map[uint64]bool)}
	if added := testkit.Must(part.add([]spp.Column{{Tasks: []int32{1}}, {Tasks: []int32{0, 1}}, {Tasks: []int32{1}}}))(t); added != 1 {
		t.Errorf("it lists %v", part.columns)
	}
}
