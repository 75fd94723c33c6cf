package dive

import (
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/relaxation/relaxationtest"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func TestADiveComesNearTheOptimum(t *testing.T) {
	ratio := relaxationtest.Quality(t, func(p relaxationtest.Problem, random *rand.Rand) error {
		testkit.NoError(t, p.Ledger.Offer(t.Context(), p.Singles, ledger.StepStart))
		if err := p.Relaxer.SolveRoot(t.Context()); err != nil {
			return err
		}
		columns := testkit.Must(Diver{p.Relaxer, random}.Dive(t.Context(), p.Relaxer.Root, Style{Perturbed: random.IntN(2) == 0}))(t)
		return p.Ledger.Offer(t.Context(), columns, ledger.StepDive)
	})
	if ratio > 1.15 {
		t.Errorf("it costs %v times the optimum on average", ratio)
	}
}

func TestALargeDiveBeginsRoughlyAndComesNear(t *testing.T) {
	const tasks = 600
	columns, optimum := testkit.Runs(tasks, 5)
	model := proof.ModelOf(testkit.Problem(t, tasks, spp.Side{}, nil), columns)
	d := newDiver(model)
	at := testkit.Must(d.SolveRestricted(t.Context(), model.Oracle, model.Guess))(t)
	fixed := testkit.Must(d.Dive(t.Context(), at, Style{Rough: true, Perturbed: true}))(t)
	if cost := testkit.Must(d.Ledger.Evaluate(t.Context(), fixed))(t).Cost; cost > 1.02*optimum {
		t.Errorf("it costs %v, and the optimum %v", cost, optimum)
	}
}

func newDiver(model colgen.Model) Diver {
	r := &relaxation.Relaxer{Model: model, Counts: relaxation.CountsOf(model, nil, nil), Ledger: ledger.NewGenerated(model, 0, 1, 0, nil)}
	return Diver{r, rand.New(rand.NewPCG(1, 0))}
}
