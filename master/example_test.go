package master_test

import (
	"cmp"
	"context"
	"fmt"
	"log"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/spp"
)

// This is a major iteration of the DCA paper's Algorithm 1, on the two classes of its Figure 1.
func Example_majorIteration() {
	ctx := context.Background()
	partition, err := aggregation.New(7, [][]int32{{0, 1, 2, 3}, {4, 5, 6}})
	if err != nil {
		log.Fatal(err)
	}
	m, err := master.New(master.Config{Partition: partition})
	for _, column := range []spp.Column{
		{Cost: 40, Tasks: []int32{0, 1, 2, 3}}, {Cost: 30, Tasks: []int32{4, 5, 6}},
		{Cost: 15, Tasks: []int32{0, 1}}, {Cost: 34, Tasks: []int32{2, 3, 4, 5}}, {Cost: 9, Tasks: []int32{6}},
	} {
		if err == nil {
			_, _, err = m.Add(column)
		}
	}
	solve := func() spp.Duals { // step 6
		x, solveErr := m.Solve(ctx, 1000, spp.Duals{Tasks: make([]float64, 7)})
		if err = cmp.Or(err, solveErr); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%d rows, cost %.0f\n", m.Rows(), x.Cost)
		return x.Duals
	}
	shared, err := dualdisagg.Disaggregate(ctx, partition, solve(), m.Incompatible(), dualdisagg.BellmanFord) // step 7
	if err != nil {
		log.Fatal(err)
	}
	var entering [][]int32 // step 14: any share of the duals leaves a column that prices out
	for _, column := range m.Incompatible() {
		if shared.Duals.ReducedCost(column) < -1e-9 {
			entering = append(entering, column.Tasks)
		}
	}
	fmt.Println("pricing out:", entering)
	entering = append(entering, []int32{0, 1})      // from a later call to the oracle
	err = m.Repartition(partition.Refine(entering)) // steps 16 and 20
	solve()
	// Output:
	// 2 rows, cost 70
	// pricing out: [[6]]
	// 4 rows, cost 58
}
