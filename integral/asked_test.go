package integral

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// reluctant gives a few dear columns, or none, until it is asked for an exact answer.
type reluctant struct {
	all   pricing.Explicit
	quick pricing.Explicit
}

func (o reluctant) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if request.Rigour == pricing.Exact {
		return o.all.Price(ctx, request)
	}
	columns, err := o.quick.Enumerate(ctx, request)
	return pricing.Result{Columns: columns}, err
}

func TestAnOracleThatIsHeuristicUntilAskedProvesItsRelaxation(t *testing.T) {
	testkit.Seeded(t, 12, func(t *testing.T, random *rand.Rand) {
		const tasks = 12
		var o reluctant
		for task := range int32(tasks) {
			o.all = append(o.all, spp.Column{Cost: 30, Tasks: []int32{task}})
		}
		for range 60 {
			chosen := subset.Convert[int32](random.Perm(tasks)[:2+random.IntN(3)])
			o.all = append(o.all, spp.Column{Cost: float64(20 + random.IntN(30)), Tasks: slices.Sorted(slices.Values(chosen))})
		}
		o.quick = o.all[:testkit.Pick(random, 0, tasks, 3*tasks)]
		relaxed := testkit.Must(colgen.Solve(t.Context(), colgen.Model{Tasks: tasks, Oracle: o.all}, colgen.Options{}))(t)
		got := testkit.Must(Generate(t.Context(), Model{Model: colgen.Model{Tasks: tasks, Oracle: o}, CostStep: 1}, GenerateOptions{}))(t)
		if got.LowerBound < 0.99*relaxed.LowerBound || got.LowerBound > got.Cost {
			t.Errorf("the cost is %v and the bound %v, where the relaxation is %v", got.Cost, got.LowerBound, relaxed.LowerBound)
		}
	})
}

func TestASearchThatFindsNothingKeepsItsBound(t *testing.T) {
	// Only halves of these three cover each task once.
	odd := pricing.Explicit{{Cost: 2, Tasks: []int32{0, 1}}, {Cost: 2, Tasks: []int32{1, 2}}, {Cost: 2, Tasks: []int32{0, 2}}}
	model := Model{Model: colgen.Model{Tasks: 3, Oracle: struct{ pricing.Oracle }{odd}}, CostStep: 1}
	_, err := Generate(t.Context(), model, GenerateOptions{})
	if none, ok := errors.AsType[NoneFound](err); !ok || none.LowerBound != 3 || !errors.Is(err, colgen.ErrUnproved) {
		t.Errorf("the error is %#v", err)
	}
}
