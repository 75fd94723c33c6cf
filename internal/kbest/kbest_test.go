package kbest

import (
	"slices"
	"testing"
)

func TestTheCheapestAreKeptAndTiesGoToTheEarlier(t *testing.T) {
	for limit, want := range [][]int{{6, 1, 3, 4, 2}, {6}, {6, 1}, {6, 1, 3}} {
		list := List[int]{Threshold: 5, Limit: limit}
		for k, cost := range []float64{5, 1, 4, 1, 1, 9, 0} {
			list.Add(cost, k)
		}
		if got := list.Sorted(); !slices.Equal(got, want) {
			t.Errorf("limit %d keeps %v, want %v", limit, got, want)
		}
	}
}
