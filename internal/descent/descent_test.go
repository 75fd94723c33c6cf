package descent

import (
	"math"
	"testing"
)

func TestMovingTheAnchorReachesTheOptimum(t *testing.T) {
	// Three pairs cover a triangle by halves, and a stock of cost 4 must match their number.
	p := Problem{Columns: []Column{{Cost: 4}}, Helpers: 1, RHS: []float64{1, 1, 1, 0}, Anchor: make([]float64, 4), Stiffness: 0.1}
	p.Columns[0].Put(3, -0.5)
	p.Columns[0].Put(3, -0.5)
	for _, tasks := range [][]int32{{0, 1}, {1, 2}, {0, 2}, {0}} {
		p.Columns = append(p.Columns, Column{Cost: 2, Ones: tasks, Rows: []int32{3}, Weights: []float64{1}})
	}
	for range 50 {
		var err error
		if p.Anchor, _, err = p.Solve(t.Context(), 1e-9, 200); err != nil {
			t.Fatal(err)
		}
	}
	for j, want := range []float64{1.5, 0.5, 0.5, 0.5, 0} {
		if got := p.Columns[j].Value; math.Abs(got-want) > 1e-6 {
			t.Errorf("column %d is at %v, want %v", j, got, want)
		}
	}
	if got := p.Anchor[0] + p.Anchor[1] + p.Anchor[2]; math.Abs(got-9) > 1e-6 {
		t.Errorf("the duals are worth %v, want 9", got)
	}
}
