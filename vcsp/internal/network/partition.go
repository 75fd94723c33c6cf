package network

import (
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

// PartitionByTrip has a class for each trip.
func (n *Network) PartitionByTrip() *aggregation.Partition {
	sequences := make([][]int32, len(n.Day.Trips))
	for trip := range sequences {
		sequences[trip] = n.TasksOf(int32(trip))
	}
	partition, _ := aggregation.New(n.Tasks(), sequences) // trips do not overlap
	return partition
}

// PartitionByPiece has a class for each piece of the duties, and for the rest of each trip.
func (n *Network) PartitionByPiece(duties []spp.Column) *aggregation.Partition {
	var sets [][]int32
	for _, column := range duties {
		sets = append(sets, n.TasksByPiece(column)...)
	}
	covered := cover.By(n.Tasks(), duties)
	for trip := range int32(len(n.Day.Trips)) {
		sets = append(sets, slices.DeleteFunc(n.TasksOf(trip), func(task int32) bool { return covered[task] }))
	}
	return n.PartitionByTrip().Reaggregate(sets)
}

// PartitionByBlock has a class for each run of trips that name one block.
func (n *Network) PartitionByBlock() *aggregation.Partition {
	var sets [][]int32
	for _, block := range Runs(n.namedSuccessors()) {
		sets = append(sets, n.TasksOf(block...))
	}
	return n.PartitionByTrip().Reaggregate(sets)
}
