package icg

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/isud"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/lns"
	"github.com/partita-solver/partita/integral/internal/relaxation/relaxationtest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestDirectionsWithPricingComeNearTheOptimum(t *testing.T) {
	ratio := relaxationtest.Quality(t, func(p relaxationtest.Problem, random *rand.Rand) error {
		testkit.NoError(t, p.Ledger.Offer(t.Context(), p.Singles, ledger.StepStart))
		if err := p.Relaxer.SolveRoot(t.Context()); err != nil {
			return err
		}
		g := &Generation{Search: lns.New(dive.Diver{Relaxer: p.Relaxer, Random: random}), Tally: &isud.Tally{}}
		return g.Improve(t.Context())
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
