package paths_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

// tour is paid the greater of its edges' costs and its span, and has a side entry if it is long.
type tour struct{ paid, span, edges int }

type bases struct {
	graph     paths.Graph
	spans     []int
	resources paths.Resources[tour]
	request   pricing.Request
}

// randomBases has a vertex with no task after each that has one.
func randomBases(random *rand.Rand) *bases {
	tasks, count, cyclic := 2+random.IntN(5), 1+random.IntN(3), random.IntN(4) == 0
	if cyclic {
		tasks = min(tasks, 3)
	}
	b := &bases{graph: paths.Graph{Vertices: make([]paths.Vertex, 2*tasks+2*count), Budget: testkit.Pick(random, 0, 7)}}
	g, duals := &b.graph, &b.request.Duals
	g.Stint = testkit.Pick(random, 0, 2, 4)
	join := func(from, to int) {
		if random.IntN(4) > 0 {
			g.Edges = append(g.Edges, paths.Edge{From: from, To: to, Cost: float64(random.IntN(9)), Use: 1 + random.IntN(2),
				StintUse: uint8(random.IntN(3)), Renews: random.IntN(4) == 0})
			b.spans = append(b.spans, random.IntN(9))
		}
	}
	for k := range count {
		source := 2*tasks + 2*testkit.Pick(random, k, k, 0)
		g.Terminals = append(g.Terminals, paths.Terminals{Source: source, Sink: 2*tasks + 2*k + 1, Avoid: random.Perm(2 * tasks)[:random.IntN(2)], Side: func(v int) []spp.Entry {
			return []spp.Entry{{Row: int32(k), Value: float64(v % 3)}}
		}})
		duals.Side = append(duals.Side, float64(random.IntN(4)-2))
	}
	for v := range 2 * tasks {
		if v%2 == 0 {
			g.Vertices[v].Tasks = []int32{int32(v / 2)}
			duals.Tasks = append(duals.Tasks, testkit.Pick(random, float64(random.IntN(30)), 15, 15, math.Inf(-1)))
		}
		for _, t := range g.Terminals {
			join(t.Source, v)
			join(v, t.Sink)
		}
		for next := range 2 * tasks {
			if next > v || cyclic {
				join(v, next)
			}
		}
	}
	duals.Side, b.request.Threshold = append(duals.Side, float64(random.IntN(13)-6)), testkit.Pick(random, 0, math.MaxFloat64)
	b.resources = paths.Resources[tour]{
		Extend: func(t *tour, edge int) (float64, bool) {
			t.paid, t.span, t.edges = t.paid+int(g.Edges[edge].Cost), t.span+b.spans[edge], t.edges+1
			return 0, t.span <= 25
		},
		Finish:      func(t *tour) (float64, bool) { return float64(max(t.span-t.paid, 0)), true },
		LeastExtras: []func(int) float64{func(edge int) float64 { return float64(b.spans[edge]) - g.Edges[edge].Cost }},
		Sides:       [][]spp.Entry{nil, {{Row: int32(count), Value: 1}}},
		ChooseSide:  func(t *tour) int { return min(t.edges/4, 1) },
		Dominates: func(x, y *tour, lead float64) bool {
			return x.span <= y.span && min(x.edges, 4) == min(y.edges, 4) && float64(x.span-x.paid-y.span+y.paid) <= lead
		},
	}
	return b
}

// every lists the reduced cost of each column below the threshold, by trying each way on.
func (b *bases) every() (costs []walked) {
	var walk func(t paths.Terminals, visited []int, state tour, cost float64, use, stint int)
	walk = func(t paths.Terminals, visited []int, state tour, cost float64, use, stint int) {
		at := visited[len(visited)-1]
		cost += b.request.Duals.ReducedCost(spp.Column{Tasks: b.graph.Vertices[at].Tasks, Side: t.Side(at)})
		if at == t.Sink {
			cost += b.request.Duals.ReducedCost(spp.Column{Cost: float64(max(state.span-state.paid, 0)), Side: b.resources.Sides[min(state.edges/4, 1)]})
			if cost < b.request.Threshold && slices.ContainsFunc(visited, func(v int) bool { return b.graph.Vertices[v].Tasks != nil }) {
				costs = append(costs, walkedOf(cost, visited, min(state.edges/4, 1)))
			}
			return
		}
		for k, e := range b.graph.Edges {
			next, used := state, stint+int(e.StintUse)
			if e.Renews || b.graph.Stint == 0 {
				used = 0
			}
			if e.From != at || slices.Contains(visited, e.To) || slices.Contains(t.Avoid, e.To) ||
				b.graph.Budget > 0 && use+e.Use > b.graph.Budget || used > b.graph.Stint {
				continue
			}
			if _, allowed := b.resources.Extend(&next, k); allowed {
				walk(t, append(slices.Clip(visited), e.To), next, cost+e.Cost, use+e.Use, used)
			}
		}
	}
	for _, t := range b.graph.Terminals {
		walk(t, []int{t.Source}, tour{}, 0, 0, 0)
	}
	return costs
}

func (b *bases) price(t *testing.T, oracle pricing.Oracle) (pricing.Result, []float64) {
	t.Helper()
	result := testkit.Must(oracle.Price(plan.Shrunk(t.Context()), b.request))(t)
	return result, trial{request: b.request}.reducedCosts(result.Columns)
}

func TestSeveralTerminalsEqualEnumeration(t *testing.T) {
	testkit.Seeded(t, 150, func(t *testing.T, random *rand.Rand) {
		b := randomBases(random)
		b.resources.Check = random.IntN(3) == 0
		oracle := testkit.Must(paths.New(b.graph, b.resources, 2))(t)
		for _, b.request.Rigour = range []pricing.Rigour{pricing.Quick, pricing.Exact, pricing.Exact} {
			want := costsOf(b.every())
			got, costs := b.price(t, oracle)
			if b.request.Rigour == pricing.Exact && !got.Exhaustive || slices.ContainsFunc(costs, func(c float64) bool { return !slices.Contains(want, c) }) ||
				len(want) > 0 && (*got.Floor > want[0] || got.Exhaustive && (costs == nil || costs[0] != want[0])) {
				t.Fatalf("at rigour %d it has %v above %v, exhaustive: %v; want %v", b.request.Rigour, costs, *got.Floor, got.Exhaustive, want)
			}
			checkListing(t, b.request, testkit.Must(oracle.Enumerate(t.Context(), b.request))(t), b.every())
			// The part of the network that it keeps must not hide a task that comes back.
			b.request.Duals.Tasks[random.IntN(len(b.request.Duals.Tasks))] = 20
		}
	})
}

func TestAContractedNetworkNeverBreaksAClass(t *testing.T) {
	testkit.Seeded(t, 60, func(t *testing.T, random *rand.Rand) {
		b := randomBases(random)
		want, partition := costsOf(b.every()), testkit.Must(aggregation.New(len(b.request.Duals.Tasks), [][]int32{{0, 1}}))(t)
		b.request.Partition, b.request.Penalty = partition, math.Inf(1)
		got, costs := b.price(t, testkit.Must(paths.New(b.graph, b.resources, 1))(t))
		for k, column := range got.Columns {
			if partition.Incompatibility(column.Tasks) > 0 || !slices.Contains(want, costs[k]) || got.Exhaustive {
				t.Errorf("it returns %+v", column)
			}
		}
	})
}

func TestAClassIsJoinedThroughVerticesWithNoTask(t *testing.T) {
	g := paths.Graph{Vertices: []paths.Vertex{{}, {}, {Tasks: []int32{0}}, {}, {}, {Tasks: []int32{1}}}, Sink: 1}
	for _, ends := range [][2]int{{0, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 1}, {3, 1}, {0, 4}} {
		g.Edges = append(g.Edges, paths.Edge{From: ends[0], To: ends[1], Cost: 1})
	}
	request := pricing.Request{Duals: spp.Duals{Tasks: []float64{9, 9}}, Penalty: math.Inf(1)}
	request.Partition = testkit.Must(aggregation.New(2, [][]int32{{0, 1}}))(t)
	got := testkit.Must(testkit.Must(paths.New(g, paths.Resources[int]{}, 1))(t).Price(t.Context(), request))(t).Columns
	if got == nil || slices.ContainsFunc(got, func(c spp.Column) bool { return !slices.Equal(c.Path, []int32{0, 1, 2, 3, 4}) }) {
		t.Errorf("the columns are %v", got)
	}
}

func TestCheckShowsThePathsThatContradictAPromise(t *testing.T) {
	for want, spoil := range map[string]func(*bases){
		"may not go on": func(b *bases) {
			b.resources.Dominates = func(x, y *tour, lead float64) bool {
				return x.edges == y.edges && float64(x.span-x.paid-y.span+y.paid) <= lead
			}
		},
		"more on the edges": func(b *bases) {
			b.resources.Dominates = func(x, y *tour, _ float64) bool { return x.edges == y.edges && x.span <= y.span }
		},
		"another side": func(b *bases) {
			b.resources.Dominates = func(x, y *tour, _ float64) bool { return x.span <= y.span && x.paid >= y.paid }
		},
		"LeastFinish, on the path": func(b *bases) {
			b.graph.Budget, b.resources.LeastFinish = 7, func(use int) float64 { return float64(1000 * (use / 6)) }
		},
		"LeastExtras, on the path": func(b *bases) { b.resources.LeastExtras[0] = func(int) float64 { return 1 } },
	} {
		var told []string
		for seed := range uint64(40) {
			b := randomBases(rand.New(rand.NewPCG(seed, 0)))
			spoil(b)
			b.resources.Check = true
			if _, err := testkit.Must(paths.New(b.graph, b.resources, 1))(t).Price(t.Context(), b.request); err != nil {
				told = append(told, err.Error())
			}
		}
		if !strings.Contains(strings.Join(told, "\n"), want) {
			t.Errorf("no error says %q: %q", want, told)
		}
	}
}
