package dualdisagg_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

// Shared evenly, the class's dual of 12 would make the column price out.
func Example() {
	partition, err := aggregation.New(3, [][]int32{{0, 1, 2}})
	if err != nil {
		log.Fatal(err)
	}
	columns := []spp.Column{{Cost: 1, Tasks: []int32{0}}}
	result, err := dualdisagg.Disaggregate(context.Background(), partition, spp.Duals{Tasks: []float64{4, 4, 4}}, columns, dualdisagg.BellmanFord)
	fmt.Println(result.Duals.Tasks, result.Kept, err)
	// Output: [1 7 4] [0] <nil>
}

// twoClasses is the partition of the paper's Figure 1.
func twoClasses(t *testing.T) *aggregation.Partition {
	t.Helper()
	return testkit.Must(aggregation.New(7, [][]int32{{0, 1, 2, 3}, {4, 5, 6}}))(t)
}

func TestClassify(t *testing.T) {
	for want, tasks := range map[dualdisagg.Category][]int32{
		dualdisagg.Compatible: {4, 5, 6}, dualdisagg.S: {0, 1, 4, 5, 6}, dualdisagg.E: {5, 6}, dualdisagg.M: {1, 2},
		dualdisagg.SE: {0, 3}, dualdisagg.ES: {2, 3, 4}, dualdisagg.O: {0, 4},
	} {
		if got := dualdisagg.Classify(twoClasses(t), tasks); got != want {
			t.Errorf("%v is in category %d, want %d", tasks, got, want)
		}
	}
}

func TestDualsKeepTheirSumsAndMeetTheConstraintsKept(t *testing.T) {
	testkit.Seeded(t, 300, func(t *testing.T, random *rand.Rand) {
		partition, solvable := twoClasses(t), random.IntN(2) == 0
		start, hidden := spp.Duals{Tasks: make([]float64, 7)}, spp.Duals{Tasks: make([]float64, 7)}
		for task := range int32(7) {
			class, _ := partition.Locate(task)
			hidden.Tasks[task] = 10 * random.NormFloat64()
			start.Tasks[partition.Class(class)[0]] += hidden.Tasks[task]
		}
		var columns []spp.Column
		transformable := 0
		for range 40 {
			column := spp.Column{Cost: 10 * random.NormFloat64()}
			for task, mask := int32(0), 1+random.IntN(127); task < 7; task++ {
				if mask>>task&1 == 1 {
					column.Tasks = append(column.Tasks, task)
				}
			}
			if solvable {
				column.Cost += random.Float64() - hidden.ReducedCost(column)
			}
			if c := dualdisagg.Classify(partition, column.Tasks); c != dualdisagg.O && c != dualdisagg.Compatible {
				transformable++
			}
			columns = append(columns, column)
		}
		for _, strategy := range []dualdisagg.Strategy{dualdisagg.BellmanFord, dualdisagg.Acyclic} {
			got := testkit.Must(dualdisagg.Disaggregate(t.Context(), partition, start, columns, strategy))(t)
			for class := range partition.Len() {
				if whole := (spp.Column{Tasks: partition.Class(class)}); !testkit.Near(got.Duals.ReducedCost(whole), start.ReducedCost(whole)) {
					t.Errorf("%s: the duals of class %d have a new sum", strategy, class)
				}
			}
			for _, j := range got.Kept {
				if reduced := got.Duals.ReducedCost(columns[j]); reduced < -1e-9 {
					t.Errorf("%s: column %v was kept at %v", strategy, columns[j].Tasks, reduced)
				}
			}
			if solvable && strategy == dualdisagg.BellmanFord && len(got.Kept) != transformable {
				t.Errorf("kept %d of %d constraints that have a solution", len(got.Kept), transformable)
			}
		}
	})
}
