package pricing_test

import (
	"fmt"
	"slices"

	"github.com/partita-solver/partita/pricing"
)

type trip struct{ vehicle, start, end int }

// crews stands for an oracle of drivers' duties, whose tasks are trips in order of time.
type crews struct {
	pricing.Oracle
	trips []trip
}

func (c crews) Links() (links [][2]int32) {
	last := make(map[int]int32)
	for k, t := range c.trips {
		if before, known := last[t.vehicle]; known {
			links = append(links, [2]int32{before, int32(k)})
		}
		last[t.vehicle] = int32(k)
	}
	wait := func(link [2]int32) int { return c.trips[link[1]].start - c.trips[link[0]].end }
	slices.SortStableFunc(links, func(a, b [2]int32) int { return wait(a) - wait(b) })
	return links
}

// A driver mostly stays with a vehicle, and the more surely the shorter it waits.
func ExampleLinker() {
	var linker pricing.Linker = crews{trips: []trip{{1, 0, 30}, {2, 10, 40}, {2, 42, 70}, {1, 50, 80}}}
	fmt.Println(linker.Links())
	// Output: [[1 2] [0 3]]
}
