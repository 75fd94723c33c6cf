package paths_test

import (
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

func TestALimitedCounterNeedsADominanceRule(t *testing.T) {
	const tasks = 8
	graph := paths.Graph{Vertices: make([]paths.Vertex, tasks+2), Source: tasks, Sink: tasks + 1}
	for v := range tasks {
		graph.Vertices[v].Tasks = []int32{int32(v)}
		graph.Edges = append(graph.Edges, paths.Edge{From: graph.Source, To: v, Cost: 10}, paths.Edge{From: v, To: graph.Sink})
		for next := v + 1; next < tasks; next++ {
			graph.Edges = append(graph.Edges, paths.Edge{From: v, To: next, Cost: 1})
		}
	}
	resources := paths.Resources[int]{Extend: func(edges *int, _ int) (float64, bool) {
		*edges++
		return 0, *edges <= 4
	}}
	request := pricing.Request{Duals: spp.Duals{Tasks: make([]float64, tasks)}, Limit: 1}
	_, err := testkit.Must(paths.New(graph, resources, 1))(t).Price(t.Context(), request)
	testkit.ErrorWith(t, err, "Dominates")
	resources.Dominates = func(a, b *int, _ float64) bool { return *a <= *b }
	testkit.Must(testkit.Must(paths.New(graph, resources, 1))(t).Price(t.Context(), request))(t)
}
