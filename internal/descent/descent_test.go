package descent

import (
	"math"
	"testing"
)

func TestMovingTheAnchorReachesTheOptimum(t *testing.T) {
	// Three pairs cover a triangle by halves, and a stock of cost 4 must match their number.
	p := Problem{Helpers: 1, RHS: []float64{1, 1, 1, 0}, Anchor: make([]float64, 4), Duals: make([]float64, 4), Stiffness: 0.1}
	p.Cost, p.Values = []float64{4, 2, 2, 2, 2}, make([]float64, 5)
	p.Columns.Append([]int32{3}, []float64{-1})
	for _, rows := range [][]int32{{0, 1, 3}, {1, 2, 3}, {0, 2, 3}, {0, 3}} {
		p.Columns.Append(rows, []float64{1, 1, 1}[:len(rows)])
	}
	for range 50 {
		if _, err := p.Solve(t.Context(), 1e-9, 200); err != nil {
			t.Fatal(err)
		}
		copy(p.Anchor, p.Duals)
	}
	for j, want := range []float64{1.5, 0.5, 0.5, 0.5, 0} {
		if got := p.Values[j]; math.Abs(got-want) > 1e-6 {
			t.Errorf("column %d is at %v, want %v", j, got, want)
		}
	}
	if got := p.Anchor[0] + p.Anchor[1] + p.Anchor[2]; math.Abs(got-9) > 1e-6 {
		t.Errorf("the duals are worth %v, want 9", got)
	}
}
