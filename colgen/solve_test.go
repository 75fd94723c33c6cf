package colgen_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

var variants = []colgen.Options{
	{}, {Method: colgen.Standard}, {Method: colgen.DCA, Delta: -1},
	{Master: colgen.Simplex}, {Method: colgen.Standard, Master: colgen.Simplex},
}

func TestSolveEqualsTheWholeProgram(t *testing.T) {
	testkit.Seeded(t, 300, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		model := colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), CostLimit: 1}
		if random.IntN(3) == 0 {
			model.Side.Rows = []spp.SideRow{testkit.Pick(random, spp.SideRow{Lower: 3, Upper: 4}, spp.SideRow{Lower: math.Inf(-1), Upper: 3}, spp.SideRow{Lower: 4, Upper: 4})}
		}
		var sequence []int32
		for j, column := range columns {
			model.CostLimit += math.Abs(column.Cost)
			columns[j].Side = []spp.Entry{{Value: 1}}[:len(model.Side.Rows)]
		}
		for _, task := range random.Perm(tasks) {
			sequence = append(sequence, int32(task))
		}
		model.Partition = testkit.Must(aggregation.New(tasks, [][]int32{sequence[:tasks/2], sequence[tasks/2:]}))(t)
		want := testkit.Relaxation(tasks, model.Side, columns)
		ctx := t.Context()
		if random.IntN(2) == 0 {
			ctx = plan.Resized(ctx, func(sizes *plan.Sizes) { sizes.Descent = 0 })
		}
		for _, opts := range variants {
			got := testkit.Must(colgen.Solve(ctx, model, opts))(t)
			if math.IsInf(want, 1) {
				if got.Status != spp.Infeasible || got.Solution != nil {
					t.Errorf("%s by %s: %s, want infeasible", opts.Method, opts.Master, got.Status)
				}
				continue
			}
			if got.Solution == nil {
				t.Fatalf("%s by %s: %s, want %v", opts.Method, opts.Master, got.Status, want)
			}
			// Duals of a big-M size hold too few digits for a proof, so it may be missing then.
			size, cost := testkit.Size(got.Solution.Columns), got.Solution.Cost
			proved := got.Status == spp.Optimal && cost-want <= testkit.Tolerance*size
			if got.LowerBound > want || got.LowerBound > cost || !proved && (got.Status != spp.Feasible || testkit.Size(columns) < 1e5*size) {
				t.Errorf("%s by %s: %s at %v above %v, want %v", opts.Method, opts.Master, got.Status, cost, got.LowerBound, want)
			}
		}
	})
}

// triangle has the relaxation 3, which covering a task twice would undercut.
var triangle = pricing.Explicit{
	{Cost: 2, Tasks: []int32{0, 1}}, {Cost: 2, Tasks: []int32{1, 2}}, {Cost: 2, Tasks: []int32{0, 2}}, {Cost: 9, Tasks: []int32{2}},
}

type oracleFunc func(pricing.Request) (pricing.Result, error)

func (f oracleFunc) Price(_ context.Context, request pricing.Request) (pricing.Result, error) {
	return f(request)
}

func TestAHeuristicOracleProvesNothing(t *testing.T) {
	heuristic := oracleFunc(func(pricing.Request) (pricing.Result, error) { return pricing.Result{Columns: triangle}, nil })
	for _, opts := range variants {
		got := testkit.Must(colgen.Solve(t.Context(), colgen.Model{Tasks: 3, Oracle: heuristic}, opts))(t)
		if got.Status != spp.Feasible || !math.IsInf(got.LowerBound, -1) || !testkit.Near(got.Solution.Cost, 3) {
			t.Errorf("%+v: %s with bound %v", opts, got.Status, got.LowerBound)
		}
	}
}

func TestFixedColumnsAreUsedWhole(t *testing.T) {
	for _, opts := range variants {
		got := testkit.Must(colgen.Solve(t.Context(), colgen.Model{Tasks: 3, Oracle: triangle, Fixed: triangle[:1]}, opts))(t)
		if got.Status != spp.Optimal || !testkit.Near(got.Solution.Cost, 11) {
			t.Errorf("%+v: %s with %+v", opts, got.Status, got.Solution)
		}
	}
}

func TestInfeasibilityNeedsACostLimit(t *testing.T) {
	if _, err := colgen.Solve(t.Context(), colgen.Model{Tasks: 4, Oracle: triangle}, colgen.Options{}); !errors.Is(err, colgen.ErrUnproved) {
		t.Errorf("got %v", err)
	}
}

func TestBadModelsAndOraclesAreErrors(t *testing.T) {
	stray := oracleFunc(func(pricing.Request) (pricing.Result, error) {
		return pricing.Result{Columns: []spp.Column{{Tasks: []int32{7}}}}, nil
	})
	for want, model := range map[string]colgen.Model{
		"needs an oracle": {Tasks: 3},
		"bad column":      {Tasks: 3, Oracle: stray},
		"repeated":        {Tasks: 3, Oracle: triangle, Fixed: triangle[:2]},
		"no solution":     {Tasks: 3, Oracle: triangle, Start: &spp.Fractional{}},
	} {
		_, err := colgen.Solve(t.Context(), model, colgen.Options{})
		testkit.ErrorWith(t, err, want)
	}
}

func TestARoughEstimateIsNearAndItsBoundHolds(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		want, scale := testkit.Relaxation(tasks, spp.Side{}, columns), 1.0
		for _, column := range columns {
			scale = max(scale, math.Abs(column.Cost))
		}
		model := colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns)}
		got := testkit.Must(colgen.Estimate(t.Context(), model, colgen.Options{},
			colgen.Effort{Error: scale / 1e4, MaxIterations: 300, Descend: true}))(t)
		if !testkit.AtMost(got.LowerBound, want) || !math.IsInf(want, 1) && math.Abs(got.Value-want) > scale/10 {
			t.Errorf("the estimate is %v above %v, want %v", got.Value, got.LowerBound, want)
		}
	})
}
