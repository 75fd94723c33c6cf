package steering

import (
	"testing"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

func TestTheAnchorFollowsOnlyDualsThatRaiseTheBound(t *testing.T) {
	anchor, duals := spp.Duals{Tasks: []float64{0}}, spp.Duals{Tasks: []float64{10}}
	st := NewInterior(anchor, 1, 1)
	serious := st.Update(Iteration{Solution: &master.Solution{Duals: duals}, Anchor: anchor, Value: 10, Bound: 8})
	null := st.Update(Iteration{Solution: &master.Solution{Duals: anchor}, Anchor: duals, Bound: -5})
	if serious.Tasks[0] != 10 || null.Tasks[0] != 7 {
		t.Errorf("it moves to %v, and then to %v", serious, null)
	}
}

func TestDescentSoftensOnlyWhileItsStepsGainWhatTheyPromise(t *testing.T) {
	guess := spp.Duals{Tasks: []float64{100}}
	for gain, wantsSofter := range map[float64]bool{1: true, -1: false} {
		st := NewDescent(guess, 1, 1)
		first := st.weight
		for step := range 3 {
			st.Update(Iteration{Solution: &master.Solution{Duals: guess, Strain: 1}, Anchor: guess, Value: gain * float64(step)})
		}
		if st.weight < first != wantsSofter {
			t.Errorf("with gains of %v the weight goes from %v to %v", gain, first, st.weight)
		}
	}
}

func TestRowsThatAreMissedByMuchStiffenTheNextDescent(t *testing.T) {
	guess := spp.Duals{Tasks: []float64{100}}
	for strain, wantsStiffer := range map[float64]bool{10: true, 1e-3: false} {
		st := NewDescent(guess, 1, 1)
		st.Stiffen(0)
		st.Update(Iteration{Solution: &master.Solution{Duals: guess, Strain: strain}, Anchor: guess})
		if st.Stiffness() > firstStiffness != wantsStiffer {
			t.Errorf("after a proximal term of %v the stiffness is %v", strain, st.Stiffness())
		}
	}
}
