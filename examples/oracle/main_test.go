package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/partita-solver/partita/spp"
)

// The sizes add up to 241, so three boxes of 61 cannot hold them.
func Example() {
	result, _ := packing{sizes: []int{44, 24, 24, 22, 21, 17, 8, 8, 6, 6, 31, 30}, capacity: 61}.solve(context.Background())
	fmt.Println(result.Status, result.Cost)
	// Output: optimal 4
}

func TestTripletsArePackedPerfectly(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour) // it searches until there is a proof
	defer cancel()
	if got, err := triplets(120, rand.New(rand.NewPCG(5, 0))).solve(ctx); err != nil || got.Status != spp.Optimal || got.Cost != 40 {
		t.Errorf("it returns %+v, %v", got, err)
	}
}
