package integral_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// cautious is exact only when a bound is wanted. It otherwise hides its best column, and gives a weak floor.
type cautious struct{ list pricing.Explicit }

func (c cautious) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := c.list.Price(ctx, request)
	if err != nil || request.Rigour >= pricing.Bounded || len(result.Columns) < 2 {
		return result, err
	}
	return pricing.Result{Columns: result.Columns[1:], Floor: new(request.Duals.ReducedCost(result.Columns[0]) - 1)}, nil
}

func TestAHeuristicOracleProvesTheRelaxationAndNoMore(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumnsAndSingles(random)
		for j := range columns {
			columns[j].Cost = float64(10 + random.IntN(40))
		}
		optimum, _ := testkit.Extremes(tasks, columns)
		model := integral.Model{Model: colgen.Model{Tasks: tasks, Oracle: cautious{columns}, MinCost: 10}, CostStep: 1}
		got, relaxed := testkit.Must(integral.Generate(t.Context(), model, integral.GenerateOptions{}))(t), testkit.Direct(t, tasks, spp.Side{}, columns, false)
		if got.LowerBound > optimum || got.Cost < optimum || !testkit.AtMost(relaxed, got.LowerBound) {
			t.Errorf("it costs %v above %v, want %v above %v", got.Cost, got.LowerBound, optimum, relaxed)
		}
	})
}

func TestAnAirlineProblemNeedsNothingButItsOracle(t *testing.T) {
	problem := testkit.ReadShared(t, "data/spp/sppnw18.txt.gz", spp.Read)
	model := integral.Model{Model: colgen.Model{Tasks: problem.Tasks(), Oracle: pricing.Explicit(testkit.ColumnsOf(problem))}, CostStep: 1}
	if got := testkit.Must(integral.Generate(t.Context(), model, integral.GenerateOptions{}))(t); got.Status != spp.Optimal || got.Cost != 340160 {
		t.Errorf("it is %s at %v", got.Status, got.Cost)
	}
}

// Rolls of 100 are cut into 97 pieces of 45, 610 of 36, 395 of 31 and 211 of 14. Chvátal's
// "Linear Programming" has the relaxation at 452.25, and a solution of 453.
func TestChvatalsCuttingStock(t *testing.T) {
	widths, model := []int{45, 36, 31, 14}, colgen.Model{}
	for _, demand := range []float64{97, 610, 395, 211} {
		model.Side.Rows = append(model.Side.Rows, spp.SideRow{Lower: demand, Upper: math.Inf(1)})
	}
	var patterns pricing.Explicit
	for code := 1; code < 8*8*8*8; code++ {
		pattern, width := spp.Column{Cost: 1}, 0
		for row := range widths {
			if count := code >> (3 * row) & 7; count > 0 {
				pattern.Side, width = append(pattern.Side, spp.Entry{Row: int32(row), Value: float64(count)}), width+count*widths[row]
			}
		}
		if width <= 100 {
			patterns = append(patterns, pattern)
		}
	}
	model.Oracle = patterns
	if relaxed := testkit.Must(colgen.Solve(t.Context(), model, colgen.Options{}))(t); !testkit.Near(relaxed.LowerBound, 452.25) {
		t.Errorf("the relaxation is %v", relaxed.LowerBound)
	}
	got := testkit.Must(integral.Generate(t.Context(), integral.Model{Model: model, CostStep: 1}, integral.GenerateOptions{}))(t)
	if got.Status != spp.Optimal || len(got.Columns) != 453 {
		t.Errorf("it is %s at %d rolls", got.Status, len(got.Columns))
	}
}

// endless enumerates for as long as it is let.
type endless struct{ pricing.Explicit }

func (endless) Enumerate(ctx context.Context, _ pricing.Request) ([]spp.Column, error) {
	for ctx.Err() == nil {
		pricing.Spend(ctx, 1e8)
	}
	return nil, ctx.Err()
}

func TestASearchEndsThoughEnumerationDoesNot(t *testing.T) {
	var columns []spp.Column
	for _, tasks := range [][]int32{{0, 1}, {0, 2}, {1, 2}, {0}, {1}, {2}} {
		columns = append(columns, spp.Column{Cost: 10, Tasks: tasks})
	}
	model := integral.Model{Model: colgen.Model{Tasks: 3, Oracle: endless{columns}}, CostStep: 1}
	if got := testkit.Must(integral.Generate(t.Context(), model, integral.GenerateOptions{}))(t); got.Status != spp.Feasible || got.Cost != 20 {
		t.Errorf("it is %s at %v above %v", got.Status, got.Cost, got.LowerBound)
	}
}
