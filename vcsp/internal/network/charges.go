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

// ForcedLinks appends the link from a chain that a request's partition forces, if that link exists. It reports whether
// the partition leaves the bus no choice.
func (n *Network) ForcedLinks(links []Link, from int32, request *pricing.Request) (_ []Link, isForced bool) {
	if !math.IsInf(request.Penalty, 1) {
		return links, false
	}
	task := request.Partition.Next(n.Trips[from].EndTask())
	if task < 0 {
		return links, false
	}
	if l, found := n.LinkToTask(from, task); found {
		links = append(links, l)
	}
	return links, true
}
