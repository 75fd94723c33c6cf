package bidca

import (
	"slices"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// At equal shares the known column prices out. Once the first task's share is down to 2, only the other does.
func TestDisaggregatedDualsPriceTheWholeProblemAndGoNoFurther(t *testing.T) {
	known, other := spp.Column{Cost: 2, Tasks: []int32{0}}, spp.Column{Cost: 7, Tasks: []int32{1}}
	r := &relaxation.Problem{Model: colgen.Model{
		Tasks: 2, Oracle: pricing.Explicit{known, other}, Columns: []spp.Column{known}, Guess: spp.Duals{Tasks: []float64{5, 5}},
	}}
	n := r.Origin().KeptTo(testkit.Must(aggregation.New(2, [][]int32{{0, 1}}))(t))
	testkit.NoError(t, Method{Problem: r}.priceWhole(t.Context(), n, make(cover.Set, 2)))
	if len(n.Incompatible) != 1 || !n.Incompatible[0].Equal(other) || !slices.Equal(n.Duals.Tasks, []float64{5, 5}) {
		t.Errorf("the whole problem offered %v, and the node has the duals %v", n.Incompatible, n.Duals.Tasks)
	}
}
