package work

import (
	"context"
	"testing"
)

func TestWorkCountsUnderEveryMeterAboveIt(t *testing.T) {
	pauses := 0
	outer, outerSpent := Pausing(t.Context(), func() { pauses++ })
	inner, innerSpent := Pausing(outer, nil)
	Spend(t.Context(), 1)
	Spend(outer, 2)
	Spend(inner, 4)
	Spend(Apart(inner), 8)
	for _, ctx := range []context.Context{t.Context(), outer, inner, Apart(outer)} {
		Checkpoint(ctx)
	}
	if outerSpent() != 6 || innerSpent() != 4 || pauses != 1 {
		t.Errorf("the meters have %v and %v, after %d pauses", outerSpent(), innerSpent(), pauses)
	}
}

func TestACallIsCancelledOnlyPastItsLimit(t *testing.T) {
	for amount, want := range map[int]bool{10: false, 11: true} {
		if got := Within(t.Context(), 10, func(ctx context.Context) { Spend(ctx, amount) }); got != want {
			t.Errorf("after work of %d, cancelled is %v", amount, got)
		}
	}
}
