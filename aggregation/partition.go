package aggregation

import (
	"fmt"
	"slices"
)

// Partition divides tasks into classes. It never changes: refining and
// coarsening return new ones, which keep the order of tasks given to New.
type Partition struct {
	order    *order
	class    []int32 // by task
	position []int32 // by task: its place in its class
	starts   []int32 // class c is members[starts[c]:starts[c+1]]
	members  []int32
}

// order is the sequences of the first partition, laid end to end.
type order struct {
	tasks    []int32
	previous []int32 // by task: the one before it in its sequence, or -1
}

// New returns the partition of tasks 0 to tasks-1 whose classes are the given
// sequences, each in the order in which a column would do its tasks. A task in
// no sequence is a class of its own.
func New(tasks int, sequences [][]int32) (*Partition, error) {
	if tasks < 0 {
		return nil, fmt.Errorf("the number of tasks is %d", tasks)
	}
	o := &order{previous: slices.Repeat([]int32{-1}, tasks)}
	label := slices.Repeat([]int32{-1}, tasks)
	for s, sequence := range sequences {
		for k, task := range sequence {
			if task < 0 || int(task) >= tasks {
				return nil, fmt.Errorf("sequence %d has task %d, but tasks run from 0 to %d", s, task, tasks-1)
			}
			if label[task] >= 0 {
				return nil, fmt.Errorf("sequence %d repeats task %d", s, task)
			}
			if label[task] = sequence[0]; k > 0 {
				o.previous[task] = sequence[k-1]
			}
		}
		o.tasks = append(o.tasks, sequence...)
	}
	for task := range int32(tasks) {
		if label[task] < 0 {
			label[task] = task
			o.tasks = append(o.tasks, task)
		}
	}
	return o.partition(label), nil
}

// partition makes a class of each set of tasks with equal labels. Classes are
// numbered, and their tasks ranked, by the order.
func (o *order) partition(label []int32) *Partition {
	n := len(label)
	p := &Partition{order: o, class: make([]int32, n), position: make([]int32, n), starts: []int32{0}, members: make([]int32, n)}
	classOf := make(map[int32]int32)
	for _, task := range o.tasks {
		class, known := classOf[label[task]]
		if !known {
			class = int32(len(classOf))
			classOf[label[task]] = class
			p.starts = append(p.starts, 0)
		}
		p.class[task], p.position[task] = class, p.starts[class+1]
		p.starts[class+1]++
	}
	for c := range p.Len() {
		p.starts[c+1] += p.starts[c]
	}
	for _, task := range o.tasks {
		p.members[p.starts[p.class[task]]+p.position[task]] = task
	}
	return p
}

// Len returns the number of classes.
func (p *Partition) Len() int { return len(p.starts) - 1 }

// Tasks returns the number of tasks.
func (p *Partition) Tasks() int { return len(p.class) }

// Class returns a class's tasks in order. The caller must not change them.
func (p *Partition) Class(class int) []int32 { return p.members[p.starts[class]:p.starts[class+1]] }

// Locate returns a task's class and its place in it, from 0.
func (p *Partition) Locate(task int32) (class, position int) {
	return int(p.class[task]), int(p.position[task])
}

// Next returns the task that follows one in its class, or -1.
func (p *Partition) Next(task int32) int32 {
	class := p.class[task]
	if at := p.starts[class] + p.position[task] + 1; at < p.starts[class+1] {
		return p.members[at]
	}
	return -1
}

// Parent returns the class of the task that comes before a class's first in
// its original sequence, or -1. A parent has the lower number.
func (p *Partition) Parent(class int) int {
	if before := p.order.previous[p.Class(class)[0]]; before >= 0 {
		return int(p.class[before])
	}
	return -1
}

// Incompatibility counts the places where a column enters or leaves a class in
// its middle. It is zero exactly when the column is compatible: when it covers
// all of each class or none. The tasks must be increasing.
func (p *Partition) Incompatibility(tasks []int32) int {
	count := 0
	for k, task := range tasks {
		if p.position[task] > 0 {
			count++
		}
		next := p.Next(task)
		if next < 0 {
			continue
		}
		covered := k+1 < len(tasks) && tasks[k+1] == next
		if !covered {
			_, covered = slices.BinarySearch(tasks, next)
		}
		// A covered successor counts itself as an entry, and is none.
		if covered {
			count--
		} else {
			count++
		}
	}
	return count
}
