package descent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMovingTheAnchorReachesTheOptimum(t *testing.T) {
	// Three pairs cover a triangle by halves, and a stock of cost 4 must match their number.
	p := Problem{Helpers: 1, RHS: []float64{1, 1, 1, 0}, Anchor: make([]float64, 4), Duals: make([]float64, 4), Weight: 0.1}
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

// BenchmarkSolve has the shape of a master: long columns with entries of either sign.
func BenchmarkSolve(b *testing.B) {
	const rows, columns, entries = 2000, 16000, 20
	random := rand.New(rand.NewPCG(1, 0))
	p := Problem{RHS: slices.Repeat([]float64{1}, rows), Anchor: make([]float64, rows), Duals: make([]float64, rows), Weight: 0.01}
	for range columns {
		for k := range int32(entries) {
			p.Columns.Put(k*rows/entries+random.Int32N(rows/entries), float64(1-2*(k%4/3)))
		}
		p.Columns.Finish()
		p.Cost = append(p.Cost, 100+random.Float64())
	}
	for b.Loop() {
		p.Values = make([]float64, columns)
		if _, err := p.Solve(b.Context(), 0, 50); err != nil {
			b.Fatal(err)
		}
	}
}
