package integral_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func ExampleSolve() {
	problem, err := spp.Read(strings.NewReader("4 4\n2 2 1 2\n3 2 3 4\n9 2 1 3\n1 2 2 4"))
	if err != nil {
		log.Fatal(err)
	}
	result, err := integral.Solve(context.Background(), problem, integral.Options{Start: []int{2, 3}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Cost, result.Columns)
	// Output: optimal 5 [0 1]
}

// The relaxation takes half of each pair, at a cost of 3.
func ExampleGenerate() {
	oracle := pricing.Explicit{
		{Cost: 2, Tasks: []int32{0, 1}}, {Cost: 2, Tasks: []int32{1, 2}}, {Cost: 2, Tasks: []int32{0, 2}}, {Cost: 3, Tasks: []int32{2}},
	}
	result, err := integral.Generate(context.Background(), integral.Model{Model: colgen.Model{Tasks: 3, Oracle: oracle}}, integral.GenerateOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Cost)
	// Output: optimal 5
}
