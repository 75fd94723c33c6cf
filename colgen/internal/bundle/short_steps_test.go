package bundle

import (
	"testing"

	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

var guess = spp.Duals{Tasks: []float64{100}}

func TestTheWeightFallsOnlyWhileStepsGainWhatTheyPromise(t *testing.T) {
	for gain, wantsSofter := range map[float64]bool{0.1: true, -0.1: false} {
		st := NewShortSteps(guess, 1, 1, 4)
		first := st.weight
		for step := range 3 {
			st.Update(Iteration{
				Solution: &master.Solution{Duals: guess, ProximalTerm: 0.1}, Anchor: guess, Value: gain * float64(step),
			})
		}
		if st.weight < first != wantsSofter {
			t.Errorf("with gains of %v the weight goes from %v to %v", gain, first, st.weight)
		}
	}
}

func TestRowsThatAreMissedByMuchStiffenTheNextDescent(t *testing.T) {
	for strain, wantsStiffer := range map[float64]bool{10: true, 1e-3: false} {
		st := NewShortSteps(guess, 1, 1, 4)
		st.Update(Iteration{Solution: &master.Solution{Duals: guess, ProximalTerm: strain}, Anchor: guess})
		if st.NextWeight() > 4 != wantsStiffer {
			t.Errorf("after a proximal term of %v the relativeWeight is %v", strain, st.NextWeight())
		}
	}
}
