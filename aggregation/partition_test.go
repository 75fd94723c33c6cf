package aggregation_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/testkit"
)

func Example() {
	trips, err := aggregation.New(7, [][]int32{{0, 1, 2, 3}, {4, 5, 6}})
	if err != nil {
		log.Fatal(err)
	}
	duty := []int32{1, 2, 4, 5, 6}
	refined, cut := trips.Refine([][]int32{duty}), trips.Cut([][]int32{duty})
	fmt.Println(trips.Incompatibility(duty), refined.Incompatibility(duty))
	fmt.Println(refined.Class(0), cut.Class(0), trips.Reaggregate([][]int32{duty}).Class(1))
	// Output:
	// 2 0
	// [0 3] [0] [1 2 4 5 6]
}

func TestNewPartitionsSuitTheirSets(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		var sequence []int32
		for _, task := range random.Perm(tasks) {
			sequence = append(sequence, int32(task))
		}
		first, sets := testkit.Must(aggregation.New(tasks, [][]int32{sequence}))(t), [][]int32{columns[0].Tasks, columns[1].Tasks}
		refined, cut, coarse := first.Refine(sets), first.Cut(sets), first.Singletons().Reaggregate(sets)
		if coarse.Len() != refined.Len() || refined.Len() > min(cut.Len(), 4) {
			t.Errorf("%d classes refined, %d cut and %d re-aggregated", refined.Len(), cut.Len(), coarse.Len())
		}
		for _, p := range []*aggregation.Partition{refined, cut, coarse} {
			for j, column := range columns {
				covered, whole := make([]int, p.Len()), true
				for _, task := range column.Tasks {
					class, _ := p.Locate(task)
					covered[class]++
				}
				for class, count := range covered {
					whole = whole && (count == 0 || count == len(p.Class(class))) && p.Parent(class) < class
				}
				if whole != (p.Incompatibility(column.Tasks) == 0) || j < 2 && !whole {
					t.Fatalf("column %v: whole classes %v, incompatibility %d", column.Tasks, whole, p.Incompatibility(column.Tasks))
				}
			}
		}
	})
}

func TestNewRefusesBadSequences(t *testing.T) {
	_, err := aggregation.New(3, [][]int32{{0, 1}, {1}})
	testkit.ErrorWith(t, err, "repeats task 1")
	_, err = aggregation.New(3, [][]int32{{3}})
	testkit.ErrorWith(t, err, "task 3")
}
