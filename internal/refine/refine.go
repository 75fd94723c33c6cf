// Package refine cuts the classes of a partition where incompatible columns ask for it.
package refine

import (
	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/spp"
)

// Until cuts a partition by the first columns, until it has about so many classes.
func Until(partition *aggregation.Partition, columns []spp.Column, classes int) *aggregation.Partition {
	const batches = 32
	sets := TaskSets(columns)
	for batch := 1; batch <= batches && partition.Len() < classes; batch++ {
		partition = partition.Cut(sets[(batch-1)*len(sets)/batches : batch*len(sets)/batches])
	}
	return partition
}

// TaskSets returns the tasks of each column.
func TaskSets(columns []spp.Column) [][]int32 {
	sets := make([][]int32, len(columns))
	for k, column := range columns {
		sets[k] = column.Tasks
	}
	return sets
}

// SpreadOut thins columns, best first, so that no task is in many of them.
func SpreadOut(columns []spp.Column, tasks int, meanUses float64) (kept []spp.Column) {
	uses := make([]int, tasks)
	for _, column := range columns {
		used := 0
		for _, task := range column.Tasks {
			used += uses[task]
		}
		if float64(used) > meanUses*float64(len(column.Tasks)) {
			continue
		}
		for _, task := range column.Tasks {
			uses[task]++
		}
		kept = append(kept, column)
	}
	return kept
}
