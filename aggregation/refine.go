package aggregation

import "slices"

// Refine returns the coarsest refinement with which every given set of tasks is
// compatible: two tasks stay together if each set has both or neither.
func (p *Partition) Refine(sets [][]int32) *Partition {
	return p.order.partition(separate(slices.Clone(p.class), p.Len(), sets))
}

// Reaggregate returns the partition that the sets define by themselves, which
// may join tasks that p keeps apart.
func (p *Partition) Reaggregate(sets [][]int32) *Partition {
	return p.order.partition(separate(make([]int32, p.Tasks()), 1, sets))
}

// separate gives new labels to the part of each label that each set covers.
func separate(label []int32, labels int, sets [][]int32) []int32 {
	type split struct{ set, into int32 }
	splits := make([]split, labels)
	for s, set := range sets {
		for _, task := range set {
			old := label[task]
			if splits[old].set != int32(s+1) {
				splits[old] = split{int32(s + 1), int32(len(splits))}
				splits = append(splits, split{})
			}
			label[task] = splits[old].into
		}
	}
	return label
}

// Cut is like Refine, but every new class is a run of consecutive tasks of an
// old one: a set that covers a class's middle cuts it in three.
func (p *Partition) Cut(sets [][]int32) *Partition {
	refined := separate(slices.Clone(p.class), p.Len(), sets)
	label := make([]int32, p.Tasks())
	for k, task := range p.members {
		if label[task] = task; p.position[task] > 0 && refined[task] == refined[p.members[k-1]] {
			label[task] = label[p.members[k-1]]
		}
	}
	return p.order.partition(label)
}

// Singletons returns the partition with a class for each task.
func (p *Partition) Singletons() *Partition {
	label := make([]int32, p.Tasks())
	for task := range label {
		label[task] = int32(task)
	}
	return p.order.partition(label)
}
