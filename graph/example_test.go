package graph_test

import (
	"context"
	"fmt"
	"log"

	"github.com/partita-solver/partita/graph"
)

// A van carries two parcels at most, and may reload at the depot.
func ExampleSolve() {
	m := &graph.Model{Resources: []string{"load"}, Paths: []graph.Kind{{From: "depot", To: "depot", Cost: 100}}}
	m.Vertices = []graph.Vertex{{ID: "depot", Windows: map[string]graph.Window{"load": {High: 2}}}}
	one := map[string]float64{"load": 1}
	for _, shop := range []string{"a", "b", "c"} {
		m.Tasks = append(m.Tasks, graph.Task{ID: shop})
		m.Arcs = append(m.Arcs,
			graph.Arc{From: "depot", To: shop, Cost: 10, Use: one, Reset: []string{"load"}},
			graph.Arc{From: shop, To: "depot", Cost: 10})
		for _, other := range m.Vertices[1:] {
			m.Arcs = append(m.Arcs, graph.Arc{From: other.ID, To: shop, Cost: 3, Use: one})
		}
		m.Vertices = append(m.Vertices, graph.Vertex{ID: shop, Tasks: []string{shop}})
	}
	result, err := graph.Solve(context.Background(), m, graph.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Solution.Cost, len(result.Solution.Paths))
	// Output: optimal 143 1
}
