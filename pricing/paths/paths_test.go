package paths_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

// shift needs a rest after so much driving, and is paid for a guaranteed time.
type shift struct{ driven, stint, use int }

type trial struct {
	graph     paths.Graph
	resources paths.Resources[shift]
	request   pricing.Request
}

func randomTrial(random *rand.Rand) trial {
	tasks, cyclic := 2+random.IntN(6), random.IntN(2) == 0
	if !cyclic {
		tasks += random.IntN(7)
	}
	g := paths.Graph{Vertices: make([]paths.Vertex, tasks+2), Source: tasks, Sink: tasks + 1, Budget: testkit.Pick(random, 0, 9, 300, 5000)}
	duals := spp.Duals{Side: []float64{float64(random.IntN(5) - 2)}}
	for task := range tasks {
		g.Vertices[task] = paths.Vertex{Tasks: []int32{int32(task)}, Side: []spp.Entry{{Value: float64(random.IntN(2))}}}
		duals.Tasks = append(duals.Tasks, testkit.Pick(random, float64(random.IntN(25)), float64(random.IntN(25)), 12, 12, 12, 12, 12, math.Inf(-1)))
	}
	var drives []int
	for from := range tasks + 2 {
		for to := range tasks + 2 {
			if (cyclic || from < to || from == g.Source) && random.IntN(5) > 0 {
				g.Edges, drives = append(g.Edges, paths.Edge{From: from, To: to, Cost: float64(random.IntN(12)), Use: 1 + random.IntN(max(g.Budget/3, 1))}), append(drives, random.IntN(4))
			}
		}
	}
	var charge, leastFinish func(use int) float64
	if charge = func(int) float64 { return 0 }; g.Budget > 0 && random.IntN(2) == 0 {
		charge = func(use int) float64 { return float64(max(use, g.Budget/2) * 20 / g.Budget) }
		leastFinish = charge
	}
	return trial{g, paths.Resources[shift]{
		LeastFinish: leastFinish,
		Extend: func(s *shift, edge int) (float64, bool) {
			s.use += g.Edges[edge].Use
			if s.driven, s.stint = s.driven+drives[edge], s.stint+drives[edge]; drives[edge] == 0 {
				s.stint = 0
			}
			return float64(max(s.stint-4, 0)), s.stint <= 6
		},
		Finish: func(s *shift) (float64, bool) { return charge(s.use) + float64(max(8-s.driven, 0)), s.driven > 0 },
		Dominates: func(a, b *shift, lead float64) bool {
			return a.stint <= b.stint && float64(b.driven-a.driven) <= lead && (a.driven > 0 || b.driven == 0)
		},
		Class: func(s *shift) int { return s.stint / 3 },
	}, pricing.Request{Duals: duals, Threshold: testkit.Pick(random, 0, -10.5, math.MaxFloat64), Limit: testkit.Pick(random, 0, 1, 5)}}
}

// walk lists the reduced cost of every column below the threshold, by trying each way on.
func (t trial) walk(at int, visited []int, state shift, cost float64, use int) (costs []walked) {
	if at == t.graph.Sink {
		if extra, allowed := t.resources.Finish(&state); allowed && len(visited) > 2 && cost+extra < t.request.Threshold {
			return []walked{walkedOf(cost+extra, visited, nil)}
		}
		return nil
	}
	for k, e := range t.graph.Edges {
		if next, to := state, t.graph.Vertices[e.To]; e.From == at && !slices.Contains(visited, e.To) && (t.graph.Budget == 0 || use+e.Use <= t.graph.Budget) {
			if extra, allowed := t.resources.Extend(&next, k); allowed {
				step := t.request.Duals.ReducedCost(spp.Column{Cost: e.Cost + extra, Tasks: to.Tasks, Side: to.Side})
				costs = append(costs, t.walk(e.To, append(slices.Clip(visited), e.To), next, cost+step, use+e.Use)...)
			}
		}
	}
	return costs
}

func (t trial) reducedCosts(columns []spp.Column) (costs []float64) {
	for _, column := range columns {
		costs = append(costs, t.request.Duals.ReducedCost(column))
	}
	return costs
}

func TestEveryTierEqualsEnumerationOrSaysSo(t *testing.T) {
	testkit.Seeded(t, 300, func(t *testing.T, random *rand.Rand) {
		trial := randomTrial(random)
		all := trial.walk(trial.graph.Source, []int{trial.graph.Source}, shift{}, 0, 0)
		want := costsOf(all)
		one, two := testkit.Must(paths.New(trial.graph, trial.resources, 1))(t), testkit.Must(paths.New(trial.graph, trial.resources, 2))(t)
		for _, rigour := range []pricing.Rigour{pricing.Quick, pricing.Exact, pricing.Careful} {
			trial.request.Rigour = rigour
			got, again := testkit.Must(one.Price(t.Context(), trial.request))(t), testkit.Must(two.Price(t.Context(), trial.request))(t)
			costs := trial.reducedCosts(got.Columns)
			if rigour == pricing.Exact && !got.Exhaustive || len(want) > 0 && (*got.Floor > want[0] || got.Exhaustive && (len(costs) == 0 || costs[0] != want[0])) {
				t.Fatalf("at rigour %d it has %v above %v, exhaustive: %v; want %v", rigour, costs, *got.Floor, got.Exhaustive, want)
			}
			if slices.ContainsFunc(costs, func(cost float64) bool { return !slices.Contains(want, cost) }) || !slices.EqualFunc(got.Columns, again.Columns, spp.Column.Equal) {
				t.Fatalf("it has %v, and on two threads %v; want some of %v", costs, trial.reducedCosts(again.Columns), want)
			}
		}
		checkListing(t, trial.request, testkit.Must(one.Enumerate(t.Context(), trial.request))(t), all)
	})
}

// walked is a path's reduced cost, with its vertices in any order and whatever else tells its column from another.
type walked struct {
	cost float64
	key  string
}

func walkedOf(cost float64, visited []int, kind any) walked {
	return walked{cost, fmt.Sprint(slices.Sorted(slices.Values(visited)), kind)}
}

func costsOf(all []walked) (costs []float64) {
	for _, w := range all {
		costs = append(costs, w.cost)
	}
	slices.Sort(costs)
	return costs
}

// checkListing takes every path, or else the cheapest of those that differ only in cost.
func checkListing(t *testing.T, request pricing.Request, listed []spp.Column, all []walked) {
	t.Helper()
	least := make(map[string]float64)
	for _, w := range all {
		if known, has := least[w.key]; !has || w.cost < known {
			least[w.key] = w.cost
		}
	}
	got, every, cheapest := trial{request: request}.reducedCosts(listed), costsOf(all), slices.Sorted(maps.Values(least))
	if request.Limit > 0 {
		every, cheapest = every[:min(len(every), request.Limit)], cheapest[:min(len(cheapest), request.Limit)]
	}
	if !slices.Equal(got, every) && !slices.Equal(got, cheapest) {
		t.Errorf("it lists %v, want %v or %v", got, every, cheapest)
	}
}

func TestAnInfinitePenaltyLeavesCompatibleColumns(t *testing.T) {
	testkit.Seeded(t, 30, func(t *testing.T, random *rand.Rand) {
		trial := randomTrial(random)
		partition := testkit.Must(aggregation.New(len(trial.request.Duals.Tasks), [][]int32{{0, 1}}))(t)
		trial.request.Partition, trial.request.Penalty = partition, math.Inf(1)
		got := testkit.Must(testkit.Must(paths.New(trial.graph, trial.resources, 1))(t).Price(t.Context(), trial.request))(t)
		if got.Exhaustive || got.Floor != nil || slices.ContainsFunc(got.Columns, func(c spp.Column) bool { return partition.Incompatibility(c.Tasks) > 0 }) {
			t.Errorf("it returns %+v", got)
		}
	})
}

func TestMistakesAreNamed(t *testing.T) {
	vertices := []paths.Vertex{{}, {}, {Tasks: []int32{0}}, {}}
	for want, edges := range map[string][]paths.Edge{
		"edge 0: it joins": {{To: 9}}, "finite cost": {{To: 1, Cost: math.NaN()}},
	} {
		_, err := paths.New(paths.Graph{Vertices: vertices, Edges: edges, Sink: 1, Budget: 5}, paths.Resources[int]{}, 1)
		testkit.ErrorWith(t, err, want)
	}
	refund := paths.Resources[int]{Finish: func(*int) (float64, bool) { return -1, true }}
	oracle := testkit.Must(paths.New(paths.Graph{Vertices: vertices, Edges: []paths.Edge{{To: 2}, {From: 2, To: 1}}, Sink: 1}, refund, 1))(t)
	_, err := oracle.Price(t.Context(), pricing.Request{Duals: spp.Duals{Tasks: []float64{1}}})
	testkit.ErrorWith(t, err, "negative")
	_, err = oracle.Price(t.Context(), pricing.Request{})
	testkit.ErrorWith(t, err, "vertex 2")
	boast := paths.Resources[int]{LeastFinish: func(int) float64 { return 1 }}
	g := paths.Graph{Vertices: vertices, Edges: []paths.Edge{{To: 2}, {From: 2, To: 1}}, Sink: 1}
	_, err = paths.New(g, boast, 1)
	testkit.ErrorWith(t, err, "needs a budget")
	g.Budget = 5
	_, err = testkit.Must(paths.New(g, boast, 1))(t).Price(t.Context(), pricing.Request{Duals: spp.Duals{Tasks: []float64{9}}})
	testkit.ErrorWith(t, err, "less than their LeastFinish")
}

func TestTheSurestLinksComeFirst(t *testing.T) {
	g := paths.Graph{Vertices: []paths.Vertex{{}, {}, {Tasks: []int32{0}}, {Tasks: []int32{1}}, {Tasks: []int32{2, 3}}}, Sink: 1, Edges: []paths.Edge{
		{To: 3, Cost: 1}, {From: 2, To: 3, Cost: 4}, {From: 2, To: 4, Cost: 9}, {From: 3, To: 4, Cost: 8},
	}}
	if got := testkit.Must(paths.New(g, paths.Resources[int]{}, 1))(t).Links(); !slices.Equal(got, [][2]int32{{2, 3}, {1, 2}, {0, 2}, {0, 1}}) {
		t.Errorf("the links are %v", got)
	}
}

func TestAQuickProofAtLowDualsDoesNotMakeLaterSearchesExact(t *testing.T) {
	const tasks = 24
	g := paths.Graph{Vertices: make([]paths.Vertex, tasks+2), Sink: tasks + 1}
	for to := 1; to < len(g.Vertices); to++ {
		if to <= tasks {
			g.Vertices[to].Tasks = []int32{int32(to - 1)}
		}
		for from := range to {
			g.Edges = append(g.Edges, paths.Edge{From: from, To: to, Cost: 1})
		}
	}
	oracle := testkit.Must(paths.New(g, paths.Resources[shift]{Dominates: func(_, _ *shift, _ float64) bool { return false }}, 1))(t)
	workOf := func(dual float64, rigour pricing.Rigour) float64 {
		ctx, spent := work.Count(t.Context())
		testkit.Must(oracle.Price(ctx, pricing.Request{Duals: spp.Duals{Tasks: slices.Repeat([]float64{dual}, tasks)}, Rigour: rigour}))(t)
		return spent()
	}
	first := workOf(2, pricing.Careful)
	workOf(0, pricing.Bounded)
	if later := workOf(2, pricing.Careful); later > 25*first {
		t.Errorf("the same search took %v, and then %v", first, later)
	}
}
