package master_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

var columns = []spp.Column{{Cost: 9, Tasks: []int32{0, 1, 2}}, {Cost: 2, Tasks: []int32{0}}, {Cost: 3, Tasks: []int32{1, 2}}}

// The two cheap columns come into play once their class is split.
func Example() {
	partition, _ := aggregation.New(3, [][]int32{{0, 1, 2}})
	m, err := master.New(master.Config{Partition: partition})
	if err != nil {
		log.Fatal(err)
	}
	for _, column := range columns {
		if _, _, err := m.Add(column); err != nil {
			log.Fatal(err)
		}
	}
	for _, next := range []*aggregation.Partition{partition, partition.Refine([][]int32{{0}})} {
		if err := m.Repartition(next); err != nil {
			log.Fatal(err)
		}
		solution, err := m.Solve(context.Background(), 100, spp.Duals{Tasks: make([]float64, 3)})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d rows, cost %.0f\n", m.Rows(), solution.Cost)
	}
	// Output:
	// 1 rows, cost 9
	// 2 rows, cost 5
}

func newMaster(t *testing.T, columns ...spp.Column) *master.Master {
	t.Helper()
	m := testkit.Must(master.New(master.Config{Partition: testkit.Must(aggregation.New(3, [][]int32{{1, 2}}))(t)}))(t)
	for _, column := range columns {
		_, _, err := m.Add(column)
		testkit.NoError(t, err)
	}
	return m
}

var zero = spp.Duals{Tasks: make([]float64, 3)}

func TestAnArtificialColumnCostsItsClassSize(t *testing.T) {
	got := testkit.Must(newMaster(t, columns[1]).Solve(t.Context(), 100, zero))(t)
	if !testkit.Near(got.Objective, 202) || !testkit.Near(got.Cost, 2) || !slices.Equal(got.UnmetTasks, []int32{1, 2}) {
		t.Errorf("got %+v", got)
	}
}

func TestApproachAndCrossoverReachTheOptimum(t *testing.T) {
	m := newMaster(t, columns...)
	central := testkit.Must(m.Approach(t.Context(), master.Target{Anchor: zero, Stiffness: 1e-9, Gap: 1e-6, RowError: 1e-8}))(t)
	if math.Abs(central.Objective-5) > 1e-4 || math.Abs(central.Duals.Tasks[1]-1.5) > 1e-4 {
		t.Errorf("the central point is %+v", central)
	}
	if vertex := testkit.Must(m.Crossover(t.Context(), 100, zero))(t); !testkit.Near(vertex.Objective, 5) || len(vertex.Columns) != 2 {
		t.Errorf("the vertex is %+v", vertex)
	}
}

func TestThePoolDropsRepeatsAndDearColumns(t *testing.T) {
	m := newMaster(t, append(columns, columns[0], spp.Column{Cost: 20, Tasks: []int32{0}})...)
	m.Pin(columns[0])
	if m.Purge(zero, 1); !slices.EqualFunc(m.Columns(), columns, spp.Column.Equal) {
		t.Errorf("the pool is %v", m.Columns())
	}
}

func TestEachMethodMeetsASideRowWithATaskTaken(t *testing.T) {
	// At most half of the cheap column may be used, so the optimum is (2 + 6) / 2.
	side := spp.Side{Rows: []spp.SideRow{{Lower: 0, Upper: 0.5}}}
	m := testkit.Must(master.New(master.Config{Partition: testkit.Must(aggregation.New(2, nil))(t), Side: side, Taken: []int32{1}}))(t)
	for _, column := range []spp.Column{{Cost: 2, Tasks: []int32{0}, Side: []spp.Entry{{Value: 1}}}, {Cost: 6, Tasks: []int32{0}}, {Tasks: []int32{0, 1}}} {
		_, _, err := m.Add(column)
		testkit.NoError(t, err)
	}
	target := master.Target{Anchor: spp.Duals{Tasks: []float64{0, 0}, Side: []float64{0}}, Stiffness: 0.01, Gap: 1e-9}
	vertex := testkit.Must(m.Solve(t.Context(), 100, target.Anchor))(t)
	m.Resume(vertex.Fractional)
	for range 20 {
		target.Anchor = testkit.Must(m.Descend(t.Context(), target))(t).Duals
	}
	if !testkit.Near(vertex.Objective, 4) || math.Abs(side.DualValue(target.Anchor)-4) > 1e-3 || len(m.Incompatible()) > 0 {
		t.Errorf("the vertex costs %v, and descent reaches %v", vertex.Objective, target.Anchor)
	}
}

// One column takes a unit from the end of a long run of rows, and the only supply, at the start, costs 10.
func TestDescentGetsLittleStockForNothingFromALongRun(t *testing.T) {
	const rows = 500
	side := spp.Side{Rows: make([]spp.SideRow, rows), Variables: []spp.SideVariable{{Cost: 10, Limit: 9, Entries: []spp.Entry{{Row: 0, Value: -1}}}}}
	for row := range int32(rows - 1) {
		side.Variables = append(side.Variables, spp.SideVariable{Limit: 9, Entries: []spp.Entry{{Row: row, Value: 1}, {Row: row + 1, Value: -1}}})
	}
	m := testkit.Must(master.New(master.Config{Partition: testkit.Must(aggregation.New(1, nil))(t), Side: side}))(t)
	_, _, err := m.Add(spp.Column{Cost: 1, Tasks: []int32{0}, Side: []spp.Entry{{Row: rows - 1, Value: 1}}})
	testkit.NoError(t, err)
	last := &master.Solution{Duals: spp.Duals{Tasks: []float64{11}, Side: make([]float64, rows)}}
	for range 60 {
		last = testkit.Must(m.Descend(t.Context(), master.Target{Anchor: last.Duals, Stiffness: 0.05, Gap: 1e-9}))(t)
	}
	if len(last.Values) != 1 || math.Abs(last.Values[0]-1) > 0.05 || math.Abs(last.Variables[0]-1) > 0.05 {
		t.Errorf("the column's value is %v, and the supply is %v", last.Values, last.Variables[0])
	}
}
