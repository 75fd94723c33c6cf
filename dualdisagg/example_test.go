package dualdisagg_test

import (
	"context"
	"fmt"
	"log"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/spp"
)

// The paper's Figure 1 has two classes, and a column of each kind. Shared evenly, the classes' duals of 40 and 30 would
// make all five columns of its Table 2 price out.
func Example_figure1() {
	partition, err := aggregation.New(7, [][]int32{{0, 1, 2, 3}, {4, 5, 6}})
	if err != nil {
		log.Fatal(err)
	}
	columns := []spp.Column{
		{Cost: 18, Tasks: []int32{4, 5}}, {Cost: 47, Tasks: []int32{2, 3, 4, 5, 6}}, {Cost: 16, Tasks: []int32{1, 2}},
		{Cost: 19, Tasks: []int32{4, 6}}, {Cost: 34, Tasks: []int32{2, 3, 4, 5}},
	}
	even := spp.Duals{Tasks: []float64{10, 10, 10, 10, 10, 10, 10}}
	result, err := dualdisagg.Disaggregate(context.Background(), partition, even, columns, dualdisagg.BellmanFord)
	if err != nil {
		log.Fatal(err)
	}
	names := map[dualdisagg.Category]string{
		dualdisagg.S: "S", dualdisagg.E: "E", dualdisagg.M: "M", dualdisagg.SE: "SE", dualdisagg.ES: "ES",
	}
	for k, column := range columns {
		name := names[dualdisagg.Classify(partition, column.Tasks)]
		fmt.Printf("p%d is %s: reduced cost %v, then %v\n", k+1, name, even.ReducedCost(column),
			result.Duals.ReducedCost(column))
	}
	fmt.Println(result.Duals.Tasks)
	// Output:
	// p1 is S: reduced cost -2, then 0
	// p2 is E: reduced cost -3, then 4
	// p3 is M: reduced cost -4, then 0
	// p4 is SE: reduced cost -1, then 0
	// p5 is ES: reduced cost -6, then 3
	// [14 13 3 10 7 11 12]
}
