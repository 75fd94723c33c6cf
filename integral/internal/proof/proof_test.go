package proof

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestTheoremFourNeverCertifiesABeatenSolution(t *testing.T) {
	testkit.Seeded(t, 200, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		duals := spp.Duals{Tasks: make([]float64, tasks)}
		for task := range duals.Tasks {
			duals.Tasks[task] = columns[random.IntN(len(columns))].Cost * (random.Float64() - 0.2) / 2
		}
		theorem := NewCondition(spp.Side{}, duals,
			testkit.Must(pricing.Explicit(columns).Enumerate(t.Context(), pricing.Request{Duals: duals}))(t), 0)
		packing := make([]float64, len(columns))
		for j, column := range columns {
			packing[j] = testkit.Must(theorem.PackingFloor(t.Context(), column.Tasks))(t)
		}
		shared := testkit.Must(theorem.PackingFloor(t.Context(), nil))(t)
		visits := 0
		for chosen, cost := range testkit.Partitions(tasks, columns) {
			if visits++; visits > 2000 {
				return
			}
			for _, j := range chosen {
				reduced := dual.ReducedCost(duals, columns[j]) // rounded down, since duals may dwarf a cost
				floor := max(theorem.CardinalityFloor(float64(len(chosen))), packing[j], shared)
				if reduced >= 0 && !testkit.AtMost(floor+reduced, cost) {
					t.Fatalf("a solution with column %d costs %v, below its bound of %v", j, cost, floor+reduced)
				}
			}
		}
	})
}

func TestTheExampleBounds(t *testing.T) {
	duals := spp.Duals{Tasks: []float64{3, 3, 3}}
	theorem := NewCondition(spp.Side{}, duals, []spp.Column{
		{Cost: 2, Tasks: []int32{0, 1}}, {Cost: 4, Tasks: []int32{1, 2}}, {Cost: 5, Tasks: []int32{2}},
	}, 0)
	got := []float64{
		theorem.CardinalityFloor(2), theorem.CardinalityFloor(9),
		testkit.Must(theorem.PackingFloor(t.Context(), nil))(t),
		testkit.Must(theorem.PackingFloor(t.Context(), []int32{0}))(t),
	}
	if want := []float64{9 - 4, 9 - 4 - 2, 9 - 4, 9 - 2}; !slices.EqualFunc(got, want, testkit.Near) {
		t.Errorf("floors %v, want %v", got, want)
	}
}

func TestACertificateNeverPassesTheOptimum(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		optimum, best := testkit.Cheapest(tasks, columns, func([2]float64) float64 { return 0 })
		c := testkit.Must(Relax(t.Context(), testkit.Problem(t, tasks, spp.Side{}, columns), 1))(t)
		left := c.Promising(func(bound float64) bool { return bound > optimum })
		if c.Bound > optimum || slices.ContainsFunc(best, func(j int) bool { return !slices.Contains(left, int32(j)) }) {
			t.Errorf("the bound is %v and leaves %v, but %v cost %v", c.Bound, left, best, optimum)
		}
	})
}

// Each of the four columns gains 1 at these duals, but a solution has at most two of them.
func TestPropositionFourCountsOnlyTheColumnsOfOneSolution(t *testing.T) {
	var columns []spp.Column
	for _, tasks := range [][]int32{{0, 1}, {2, 3}, {0, 2}, {1, 3}} {
		columns = append(columns, spp.Column{Cost: 9, Tasks: tasks})
	}
	c := Certify(testkit.Problem(t, 4, spp.Side{}, columns), spp.Duals{Tasks: []float64{5, 5, 5, 5}}, math.Inf(1))
	if !testkit.Near(c.Bound, 18) {
		t.Errorf("the bound is %v, want 18", c.Bound)
	}
}
