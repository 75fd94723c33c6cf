package integral_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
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

// Four buses each need two shifts of at most 50 tasks. A greedy start takes the cheapest from their middles.
func TestLongColumnsAreFirstSolvedInClasses(t *testing.T) {
	const buses, length, longest, shift = 4, 80, 50, 1000
	g := paths.Graph{Vertices: make([]paths.Vertex, buses*length+2), Source: buses * length, Sink: buses*length + 1, Budget: longest}
	for task := range buses * length {
		g.Vertices[task].Tasks = []int32{int32(task)}
		g.Edges = append(g.Edges, paths.Edge{From: g.Source, To: task, Cost: shift + math.Abs(float64(task/buses-length/5)), Use: 1}, paths.Edge{From: task, To: g.Sink})
		if task >= buses {
			g.Edges = append(g.Edges, paths.Edge{From: task - buses, To: task, Use: 1})
		}
	}
	model := integral.Model{Model: colgen.Model{Tasks: buses * length, Oracle: testkit.Must(paths.New(g, paths.Resources[int]{}, 1))(t), MinCost: shift}, CostStep: 1}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	got := testkit.Must(integral.Generate(ctx, model, integral.GenerateOptions{Progress: func(integral.Progress) { stop() }}))(t)
	if len(got.Columns) != 2*buses || !slices.ContainsFunc(got.Incumbents, func(i integral.Incumbent) bool { return i.Cost > 3*buses*shift }) {
		t.Errorf("before the whole relaxation it has %d columns, after %v", len(got.Columns), got.Incumbents)
	}
}

func TestAnAirlineProblemNeedsNothingButItsOracle(t *testing.T) {
	problem := testkit.ReadShared(t, "data/spp/sppnw18.txt.gz", spp.Read)
	model := integral.Model{Model: colgen.Model{Tasks: problem.Tasks(), Oracle: pricing.Explicit(testkit.ColumnsOf(problem))}, CostStep: 1}
	if got := testkit.Must(integral.Generate(t.Context(), model, integral.GenerateOptions{}))(t); got.Status != spp.Optimal || got.Cost != 340160 {
		t.Errorf("it is %s at %v", got.Status, got.Cost)
	}
}
