package coarse_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/coarse"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestLinksJoinRunsEndToEnd(t *testing.T) {
	// The second and third would fork a run, and the fourth close it.
	p := testkit.Must(coarse.Linked(6, [][2]int32{{4, 1}, {4, 2}, {0, 1}, {1, 4}, {1, 3}, {0, 5}, {5, 2}}, 2))(t)
	if p.Len() != 3 || p.Next(4) != 1 || p.Next(1) != 3 || p.Next(0) != 5 {
		t.Errorf("the classes are %v, %v and others", p.Class(0), p.Class(1))
	}
	_, err := coarse.Linked(2, [][2]int32{{0, 2}}, 2)
	testkit.ErrorWith(t, err, "links tasks 0 and 2")
}

func TestTheCoarseProblemHasTheCompatibleColumnsAtTheirReducedCosts(t *testing.T) {
	testkit.Seeded(t, 50, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		_, chosen := testkit.Cheapest(tasks, columns, func([2]float64) float64 { return 0 })
		solution := testkit.At(columns, chosen)
		problem := coarse.Problem{Fine: colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns)}, Partition: testkit.Must(coarse.Around(tasks, solution, 2, random))(t)}
		if !slices.EqualFunc(problem.Expand(problem.Contract(solution)), solution, spp.Column.Equal) {
			t.Fatal("the solution is lost")
		}
		request := pricing.Request{Threshold: math.MaxFloat64}
		for range problem.Model().Tasks {
			request.Duals.Tasks = append(request.Duals.Tasks, random.Float64())
		}
		got := testkit.Must(problem.Price(t.Context(), request))(t)
		want := slices.DeleteFunc(slices.Clone(columns), func(c spp.Column) bool { return problem.Partition.Incompatibility(c.Tasks) > 0 })
		if got.Exhaustive || len(got.Columns) != len(want) {
			t.Fatalf("it has %d columns, want %d", len(got.Columns), len(want))
		}
		for k, fine := range problem.Expand(got.Columns) {
			if !slices.ContainsFunc(want, fine.Equal) || !testkit.Near(problem.Spread(request.Duals).ReducedCost(fine), request.Duals.ReducedCost(got.Columns[k])) {
				t.Errorf("%v stands for %v", got.Columns[k], fine)
			}
		}
	})
}
