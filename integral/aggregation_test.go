package integral_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

const buses, length, longest, shift = 4, 80, 50, 1000

// shifts has four buses that each need two of at most 50 tasks. A greedy start takes the cheapest from their middles.
func shifts(t *testing.T) integral.Model {
	t.Helper()
	g := paths.Graph{Vertices: make([]paths.Vertex, buses*length+2), Source: buses * length, Sink: buses*length + 1, Budget: longest}
	for task := range buses * length {
		g.Vertices[task].Tasks = []int32{int32(task)}
		g.Edges = append(g.Edges, paths.Edge{From: g.Source, To: task, Cost: shift + math.Abs(float64(task/buses-length/5)), Use: 1}, paths.Edge{From: task, To: g.Sink})
		if task >= buses {
			g.Edges = append(g.Edges, paths.Edge{From: task - buses, To: task, Use: 1})
		}
	}
	return integral.Model{Model: colgen.Model{Tasks: buses * length, Oracle: testkit.Must(paths.New(g, paths.Resources[int]{}, 1))(t), MinCost: shift}, CostStep: 1}
}

// firstRows solves a model until it has two shifts for each bus, and returns the rows of its first master.
func firstRows(t *testing.T, model integral.Model, opts integral.GenerateOptions) (rows int) {
	t.Helper()
	opts.Gap, opts.Progress = 0.1, func(p integral.Progress) {
		if p.Iteration == 1 {
			rows = p.Rows
		}
	}
	if got := testkit.Must(integral.Generate(t.Context(), model, opts))(t); len(got.Columns) != 2*buses {
		t.Errorf("it ends with %d columns, after %v", len(got.Columns), got.Incumbents)
	}
	return rows
}

func TestLongColumnsAreSolvedInClassesUnlessTheMethodIsStandard(t *testing.T) {
	usual := firstRows(t, shifts(t), integral.GenerateOptions{})
	fewer := firstRows(t, shifts(t), integral.GenerateOptions{Aggregation: integral.Aggregation{ClassesPerColumn: 4}})
	standard := firstRows(t, shifts(t), integral.GenerateOptions{Relaxation: colgen.Options{Method: colgen.Standard}})
	if fewer >= usual || 3*usual > standard || standard != buses*length {
		t.Errorf("the first masters have %d, %d and %d rows", fewer, usual, standard)
	}
}

// deaf ignores every partition.
type deaf struct{ pricing.Oracle }

func (d deaf) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	request.Penalty = 0
	return d.Oracle.Price(ctx, request)
}

func (deaf) Links() [][2]int32 { return nil }

func TestAnOracleThatIgnoresPartitionsIsNotAggregated(t *testing.T) {
	model := shifts(t)
	model.Oracle = deaf{model.Oracle}
	if rows := firstRows(t, model, integral.GenerateOptions{}); rows != model.Tasks {
		t.Errorf("the first master has %d rows", rows)
	}
}

func TestBadHintsAndSettingsAreRefused(t *testing.T) {
	refuses := func(change func(*integral.Model, *integral.GenerateOptions), cause string) {
		t.Helper()
		model, opts := shifts(t), integral.GenerateOptions{}
		change(&model, &opts)
		_, err := integral.Generate(t.Context(), model, opts)
		testkit.ErrorWith(t, err, cause)
	}
	refuses(func(_ *integral.Model, o *integral.GenerateOptions) { o.Aggregation.Growth = math.NaN() }, "growth of a partition")
	refuses(func(m *integral.Model, _ *integral.GenerateOptions) {
		m.Pieces = func(spp.Column) [][]int32 { return [][]int32{{-1}} }
	}, "the pieces of a column")
	refuses(func(m *integral.Model, _ *integral.GenerateOptions) {
		m.Relaxed = func(context.Context) (colgen.Model, error) { return colgen.Model{Tasks: 1}, nil }
	}, "the relaxed model lacks")
}

func TestARelaxedModelGivesTheBoundThatAHeuristicOracleCannot(t *testing.T) {
	model := shifts(t)
	exact := model.Model
	model.Oracle = heuristic{exact.Oracle}
	model.Relaxed = func(context.Context) (colgen.Model, error) { return exact, nil }
	if got := testkit.Must(integral.Generate(t.Context(), model, integral.GenerateOptions{Gap: 0.25, Patience: 3}))(t); got.Status != spp.GapReached {
		t.Errorf("it is %s at %v above %v", got.Status, got.Cost, got.LowerBound)
	}
}

// heuristic proves nothing.
type heuristic struct{ pricing.Oracle }

func (h heuristic) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := h.Oracle.Price(ctx, request)
	return pricing.Result{Columns: result.Columns}, err
}

func TestTasksThatMayBeLeftOutDoNotStopAggregation(t *testing.T) {
	model := shifts(t)
	model.Model = testkit.Must(model.AllowUncovered(slices.Repeat([]float64{shift}, model.Tasks)))(t)
	if rows := firstRows(t, model, integral.GenerateOptions{}); rows == model.Tasks {
		t.Errorf("the first master has all %d rows", rows)
	}
}
