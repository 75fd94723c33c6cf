package aggregation_test

import (
	"fmt"
	"log"

	"github.com/partita-solver/partita/aggregation"
)

// Step 16 of the paper's Algorithm 1 refines the partition of its Figure 1 for the column p5. Step 18 instead takes the
// partition that the columns in use define by themselves.
func Example_figure1() {
	partition, err := aggregation.New(7, [][]int32{{0, 1, 2, 3}, {4, 5, 6}})
	if err != nil {
		log.Fatal(err)
	}
	show := func(p *aggregation.Partition) {
		var classes [][]int32
		for class := range p.Len() {
			classes = append(classes, p.Class(class))
		}
		fmt.Println(classes)
	}
	p5 := []int32{2, 3, 4, 5}
	fmt.Println("incompatibilities:", partition.Incompatibility(p5))
	show(partition.Refine([][]int32{p5}))
	show(partition.Reaggregate([][]int32{{0, 1}, p5, {6}}))
	// Output:
	// incompatibilities: 2
	// [[0 1] [2 3] [4 5] [6]]
	// [[0 1] [2 3 4 5] [6]]
}
