package relaxation

import (
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

// Node is an estimate of the relaxation with some columns fixed and the counts in a box. It is never changed once made.
type Node struct {
	*colgen.Estimation
	Fixed []spp.Column
	Box   Box
	// Aim is the error that the estimate aimed at.
	Aim float64
	// Discounted is true if some columns have less than their true costs.
	Discounted bool
	// Aggregated is true if the node keeps to its partition. Age counts the iterations since the partition was made.
	Aggregated bool
	Age        int
	// Incompatible are the columns that the whole problem last offered.
	Incompatible []spp.Column
}

// With returns a copy of the node with more columns in its pool.
func (n *Node) With(columns []spp.Column) *Node {
	with := *n
	with.Estimation = new(*n.Estimation)
	with.Columns = append(slices.Clip(n.Columns), columns...)
	return &with
}

// Beside returns a copy of the node whose pool has only the columns that cover no taken task.
func (n *Node) Beside(taken cover.Set) *Node {
	n = n.With(nil)
	n.Columns = taken.Disjoint(n.Columns)
	return n
}

// In returns a copy of the node with another box.
func (n Node) In(box Box) *Node {
	n.Box = box
	return &n
}

// KeptTo returns a copy of the node that keeps to a partition.
func (n *Node) KeptTo(partition *aggregation.Partition) *Node {
	n = n.With(nil)
	n.Partition, n.Aggregated = partition, true
	return n
}
