package portfolio

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func search(t *testing.T, problem *spp.Problem, threads int) *ledger.Listed {
	t.Helper()
	book, root := ledger.NewListed(problem, 0, nil), testkit.Must(proof.Relax(t.Context(), problem, 1))(t)
	p := New(Search{
		Problem: problem, Root: root, Threads: threads,
		Standing: func(float64) (Standing, bool) {
			s := Standing{Cost: book.Cost(), Cutoff: book.Cutoff(), Promising: root.Promising(func(bound float64) bool { return bound > book.Cutoff() })}
			if book.Solved() {
				s.Best = subset.Convert[int32](book.Columns())
			}
			return s, true
		},
		Offer: func(ctx context.Context, columns []int32, step ledger.Step) error {
			return book.Offer(ctx, subset.Convert[int](columns), step)
		},
	})
	defer p.Close()
	for range 60 {
		testkit.NoError(t, p.Round(t.Context()))
	}
	return book
}

func TestItReachesCBCsOptimumAlikeOnAnyThreads(t *testing.T) {
	testkit.Seeded(t, 2, func(t *testing.T, random *rand.Rand) {
		side, covering := testkit.RandomCover(random, 30)
		for _, problem := range []*spp.Problem{testkit.Problem(t, 0, side, covering), testkit.Problem(t, 24, spp.Side{}, testkit.RandomPartition(random, 24))} {
			one, two := search(t, problem, 1), search(t, problem, 2)
			if want := testkit.Direct(t, problem.Tasks(), problem.Side(), testkit.ColumnsOf(problem), true); one.Cost() != want || !slices.Equal(one.Columns(), two.Columns()) {
				t.Errorf("one thread reaches %v and two %v, want %v", one.Cost(), two.Cost(), want)
			}
		}
	})
}
