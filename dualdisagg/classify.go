package dualdisagg

import (
	"slices"

	"github.com/partita-solver/partita/aggregation"
)

// Category is the way in which a column is incompatible with a partition.
type Category int

// The categories are the paper's.
const (
	Compatible Category = iota
	S                   // covers only the start of one class
	E                   // covers only the end of one class
	M                   // covers only the middle of one class
	SE                  // covers the start and the end of one class
	ES                  // covers the end of one class and the start of another
	O                   // any other; it gives no difference constraint
)

// Classify returns the category of a column, whose tasks must be increasing.
func Classify(partition *aggregation.Partition, tasks []int32) Category {
	category, _, _ := classify(partition, tasks)
	return category
}

// classify also returns the tasks after which the column enters and leaves the
// middle of a class, or -1.
func classify(partition *aggregation.Partition, tasks []int32) (category Category, enters, leaves int32) {
	enters, leaves = -1, -1
	covers := func(near int, task int32) bool {
		if near >= 0 && near < len(tasks) && tasks[near] == task {
			return true
		}
		_, found := slices.BinarySearch(tasks, task)
		return found
	}
	for k, task := range tasks {
		class, position := partition.Locate(task)
		members := partition.Class(class)
		if position > 0 && !covers(k-1, members[position-1]) {
			if enters >= 0 {
				return O, -1, -1
			}
			enters = members[position-1]
		}
		if position+1 < len(members) && !covers(k+1, members[position+1]) {
			if leaves >= 0 {
				return O, -1, -1
			}
			leaves = task
		}
	}
	switch {
	case enters < 0 && leaves < 0:
		return Compatible, enters, leaves
	case enters < 0:
		return S, enters, leaves
	case leaves < 0:
		return E, enters, leaves
	}
	enteredClass, enteredAt := partition.Locate(enters)
	leftClass, leftAt := partition.Locate(leaves)
	switch {
	case enteredClass != leftClass:
		return ES, enters, leaves
	case enteredAt < leftAt:
		return M, enters, leaves
	}
	return SE, enters, leaves
}
