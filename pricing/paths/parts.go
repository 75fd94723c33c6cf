package paths

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
)

// part is what some requests need of a network with no cycles.
type part struct {
	layout
	// partition, if set, is what it has been contracted to.
	partition *aggregation.Partition
	// has is by task, and tasks counts those that it has.
	has   []bool
	tasks int
	// isNarrowed says that it lacks some paths over those tasks, and so proves nothing.
	isNarrowed bool
}

// parts keeps the last part, since a solver asks many like questions in a row.
type parts struct {
	*network
	last  *part
	whole part
}

// freeTasks is by task: whether a request lets a path cover it.
func freeTasks(request pricing.Request) []bool {
	free := make([]bool, len(request.Duals.Tasks))
	for task, dual := range request.Duals.Tasks {
		free[task] = !math.IsInf(dual, -1)
	}
	return free
}

// serving returns a part for a request. A new one is made once a third of the last has been forbidden.
func (ps *parts) serving(ctx context.Context, request pricing.Request) *part {
	wanted := &part{has: freeTasks(request)}
	for _, isFree := range wanted.has {
		if isFree {
			wanted.tasks++
		}
	}
	if math.IsInf(request.Penalty, 1) {
		wanted.partition = request.Partition
	}
	if ps.cycles != nil || wanted.partition == nil && 3*wanted.tasks > 2*len(wanted.has) {
		return &ps.whole
	}
	mayNarrow := request.Rigour < pricing.Bounded
	if last := ps.last; last != nil && last.partition == wanted.partition && (mayNarrow || !last.isNarrowed) &&
		3*wanted.tasks > 2*last.tasks && isSubset(wanted.has, last.has) {
		return last
	}
	kept := make([]bool, len(ps.Vertices))
	for v, vertex := range ps.Vertices {
		kept[v] = ps.roles[v] != inner || !slices.ContainsFunc(vertex.Tasks, func(task int32) bool { return !wanted.has[task] })
	}
	wanted.isNarrowed = mayNarrow && ps.narrow(ctx, kept)
	wanted.layout, ps.last = ps.contract(kept, wanted.partition), wanted
	work.Spend(ctx, 15*len(ps.Edges))
	return wanted
}

func isSubset(some, all []bool) bool {
	for k, has := range some {
		if has && (len(some) != len(all) || !all[k]) {
			return false
		}
	}
	return true
}

// narrow drops the vertices with no task that are farthest from the tasks which are kept, and reports whether there
// were any. Where those tasks are a few days of a month, that leaves the same few days of the network.
func (n *network) narrow(ctx context.Context, kept []bool) bool {
	const share = 2 // times as many as the whole network has for each task
	var connecting []int32
	withTasks, keptWithTasks := 0, 0
	for v, vertex := range n.Vertices {
		if len(vertex.Tasks) == 0 && n.roles[v] == inner {
			connecting = append(connecting, int32(v))
		} else if withTasks++; kept[v] {
			keptWithTasks++
		}
	}
	most := max(share*len(connecting)*keptWithTasks/withTasks, plan.ConnectingVertices(ctx, keptWithTasks))
	if len(connecting) <= most {
		return false
	}
	before, after := n.distances(kept, n.in, slices.All(n.layers)), n.distances(kept, n.out, slices.Backward(n.layers))
	detour := func(v int32) float64 {
		return min(before[v].task+min(after[v].task, after[v].terminal), before[v].terminal+after[v].task)
	}
	slices.SortStableFunc(connecting, func(a, b int32) int { return cmp.Compare(detour(a), detour(b)) })
	for _, v := range connecting[most:] {
		kept[v] = false
	}
	return true
}

// distance is the least cost between a vertex and a kept task, or a terminal, with no task on the way.
type distance struct{ task, terminal float64 }

// distances counts the mean of the least extras too, since waiting often costs nothing else.
func (n *network) distances(kept []bool, arcs [][]arc, layers iter.Seq2[int, []int32]) []distance {
	all := slices.Repeat([]distance{{math.Inf(1), math.Inf(1)}}, len(kept))
	for _, layer := range layers {
		for _, v := range layer {
			switch own := &all[v]; {
			case !kept[v]:
			case len(n.Vertices[v].Tasks) > 0:
				own.task = 0
			case n.roles[v] != inner:
				own.terminal = 0
			default:
				for _, a := range arcs[v] {
					cost := n.likelyCost(a)
					own.task, own.terminal = min(own.task, all[a.other].task+cost), min(own.terminal, all[a.other].terminal+cost)
				}
			}
		}
	}
	return all
}

func (n *network) likelyCost(a arc) float64 {
	if n.sums == 0 {
		return a.cost
	}
	return a.cost + floats.Sum(n.leastExtras[a.edge][:])/float64(n.sums+1)
}
