package network

import (
	"math"

	"github.com/partita-solver/partita/pricing"
)

// BeginCharge is the cost of a piece, with what a request charges for beginning it at a node. It is infinite where none may.
func (n *Network) BeginCharge(v int32, request *pricing.Request) float64 {
	at := &n.Nodes[v]
	if chain := &n.Trips[at.Trip]; v == chain.DepotOut && chain.Predecessor >= 0 {
		return math.Inf(1)
	}
	return n.Day.Costs.Piece + entryPenalty(at.Task, request) - rowDual(at, request)
}

// EndCharge is what a request charges for ending one.
func (n *Network) EndCharge(v int32, request *pricing.Request) float64 {
	at := &n.Nodes[v]
	if chain := &n.Trips[at.Trip]; v == chain.DepotIn && chain.Successor >= 0 {
		return math.Inf(1)
	}
	return exitPenalty(at.Task-1, request) + rowDual(at, request)
}

// LinkCharge is what a request charges for a link from one trip's last task to another's first.
func LinkCharge(end, start int32, request *pricing.Request) float64 {
	charge := -request.Duals.Tasks[end] - request.Duals.Tasks[start]
	if request.Penalty > 0 && request.Partition.Next(end) != start {
		charge += exitPenalty(end, request) + entryPenalty(start, request)
	}
	return charge
}

func rowDual(at *Node, request *pricing.Request) float64 {
	if at.Row < 0 {
		return 0
	}
	return request.Duals.Side[at.Row]
}

// entryPenalty is the charge for covering a task without its class's previous one.
func entryPenalty(task int32, request *pricing.Request) float64 {
	if request.Penalty > 0 {
		if _, position := request.Partition.Locate(task); position > 0 {
			return request.Penalty
		}
	}
	return 0
}

// exitPenalty is the charge for covering a task without its class's next one.
func exitPenalty(task int32, request *pricing.Request) float64 {
	if request.Penalty > 0 && request.Partition.Next(task) >= 0 {
		return request.Penalty
	}
	return 0
}
