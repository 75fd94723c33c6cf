package bidca

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
)

func TestLinksJoinRunsEndToEnd(t *testing.T) {
	// The second and third would fork a run, and the fourth close it.
	p := testkit.Must(join(6, [][2]int32{{4, 1}, {4, 2}, {0, 1}, {1, 4}, {1, 3}, {0, 5}, {5, 2}}, 3))(t)
	if p.Len() != 3 || p.Next(4) != 1 || p.Next(1) != 3 || p.Next(0) != 5 {
		t.Errorf("the classes are %v, %v and others", p.Class(0), p.Class(1))
	}
	_, err := join(2, [][2]int32{{0, 2}}, 2)
	testkit.ErrorWith(t, err, "links tasks 0 and 2")
}

func TestLinksAreRankedByTheirShareOfTheCover(t *testing.T) {
	flow := newFlow(5)
	flow.add([][]int32{{0, 1, 2}}, 0.7, true)
	flow.add([][]int32{{0, 1, 3}}, 0.3, true)
	flow.add([][]int32{{4, 3}}, 0.7, false)
	if got := flow.ranked(rand.New(rand.NewPCG(1, 1))); !slices.Equal(got, [][2]int32{{0, 1}, {1, 2}, {1, 3}}) {
		t.Errorf("the links are %v", got)
	}
}
