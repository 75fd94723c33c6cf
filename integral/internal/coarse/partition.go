// Package coarse makes partitions whose classes are short runs of tasks.
package coarse

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/spp"
)

// Linked joins tasks by the first links that fit, until the classes have about the length given.
func Linked(tasks int, links [][2]int32, length int) (*aggregation.Partition, error) {
	runs, runOf, left := make([][]int32, tasks), make([]int32, tasks), tasks
	for task := range int32(tasks) {
		runs[task], runOf[task] = []int32{task}, task
	}
	for _, link := range links {
		if min(link[0], link[1]) < 0 || int(max(link[0], link[1])) >= tasks {
			return nil, fmt.Errorf("the oracle links tasks %d and %d, but there are %d", link[0], link[1], tasks)
		}
		a, b := runOf[link[0]], runOf[link[1]]
		if left*length <= tasks || a == b || runs[a][len(runs[a])-1] != link[0] || runs[b][0] != link[1] || len(runs[a])+len(runs[b]) > 2*length {
			continue
		}
		for _, task := range runs[b] {
			runOf[task] = a
		}
		runs[a], runs[b], left = slices.Concat(runs[a], runs[b]), nil, left-1
	}
	return aggregation.New(tasks, runs)
}

// Around cuts disjoint columns into runs of about so many tasks. All are cut at the same
// task numbers, which mostly follow the time of day, so that their runs can change places.
func Around(tasks int, columns []spp.Column, length int, random *rand.Rand) (*aggregation.Partition, error) {
	sequences := make([][]int32, len(columns))
	for k, column := range columns {
		sequences[k] = column.Tasks
	}
	whole, err := aggregation.New(tasks, sequences)
	if err != nil {
		return nil, err
	}
	var bands [][]int32
	mean := length * len(columns) / 2 // about half of them are at work at a time
	for task, end := 0, 0; task < tasks; task++ {
		if task == end {
			bands, end = append(bands, nil), end+1+mean/2+random.IntN(mean+1)
		}
		bands[len(bands)-1] = append(bands[len(bands)-1], int32(task))
	}
	return whole.Cut(bands), nil
}
