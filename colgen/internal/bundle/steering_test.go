package bundle

import (
	"testing"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

func TestTheAnchorFollowsOnlyDualsThatRaiseTheBound(t *testing.T) {
	anchor, duals := spp.Duals{Tasks: []float64{0}}, spp.Duals{Tasks: []float64{10}}
	for _, st := range []Steering{NewInterior(anchor, 1, 1), NewDescent(anchor, 1, 1)} {
		serious := st.Update(Iteration{Solution: &master.Solution{Duals: duals}, Anchor: anchor, Value: 10, Bound: 8})
		null := st.Update(Iteration{Solution: &master.Solution{Duals: anchor}, Anchor: duals, Bound: -5})
		if serious.Tasks[0] != 10 || null.Tasks[0] != 10*(1-nullStep) {
			t.Errorf("%T moves to %v, and then to %v", st, serious, null)
		}
	}
}
