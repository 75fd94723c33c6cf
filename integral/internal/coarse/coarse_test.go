package coarse_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/integral/internal/coarse"
	"github.com/partita-solver/partita/internal/testkit"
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

func TestAPartitionAroundASolutionKeepsItCompatible(t *testing.T) {
	testkit.Seeded(t, 50, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumnsAndSingles(random)
		_, chosen := testkit.Cheapest(tasks, columns, func([2]float64) float64 { return 0 })
		solution := testkit.At(columns, chosen)
		partition := testkit.Must(coarse.Around(tasks, solution, 2, random))(t)
		if slices.ContainsFunc(solution, func(c spp.Column) bool { return partition.Incompatibility(c.Tasks) > 0 }) {
			t.Errorf("a class of %v straddles two columns", solution)
		}
	})
}
