package blocks

import (
	"slices"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// CutUp adds to some duties the fewest of one piece that drive the rest of each run of trips
// which one bus must work in turn. It takes linear time, and may leave tasks uncovered.
func CutUp(n *network.Network, duties []spp.Column) []spp.Column {
	covered, stock := cover.By(n.Tasks(), duties), newStock(n, duties)
	for _, numbers := range network.Runs(n.Successors()) {
		for _, run := range stock.choices(numbers) {
			var added []spp.Column
			whole := true
			for _, open := range openParts(n, run, covered) {
				columns := cut(n, run, open)
				added, whole = append(added, columns...), whole && columns != nil
			}
			if whole || len(n.Numbered(numbers[0]).Fleets) == 1 {
				duties = append(duties, added...)
				stock.take(added)
				break
			}
		}
	}
	return duties
}

// nodesOf returns the way of a bus from the depot along some trips, and back.
func nodesOf(n *network.Network, run []int32) []int32 {
	nodes := []int32{n.Trips[run[0]].DepotOut}
	for _, trip := range run {
		for v := n.Trips[trip].FirstStop(); v <= n.Trips[trip].LastStop(); v++ {
			nodes = append(nodes, v)
		}
	}
	return append(nodes, n.Trips[run[len(run)-1]].DepotIn)
}

// openParts returns the longest parts of a run's way that no duty covers.
func openParts(n *network.Network, run []int32, covered cover.Set) (parts [][]int32) {
	nodes, from := nodesOf(n, run), 0
	for k, v := range nodes {
		if k == len(nodes)-1 || covered[n.TaskAfter(v)] {
			if k > from {
				parts = append(parts, nodes[from:k+1])
			}
			from = k + 1
		}
	}
	return parts
}

// cut returns the fewest one-piece duties that drive a part of a run's way, or nil if there are none.
func cut(n *network.Network, run, nodes []int32) (columns []spp.Column) {
	type ending struct {
		network.Duty
		count, from int // a duty of a limited type counts as many
	}
	best, longest := make([]ending, len(nodes)), int32(0)
	for _, t := range n.Day.Rules.DutyTypes {
		longest = max(longest, t.Piece.Max)
	}
	isRelief := func(node int32) bool { return n.Day.Places[n.Nodes[node].Place].Relief }
	for to := 1; to < len(nodes); to++ {
		for from := range to {
			if n.Nodes[nodes[to]].Time-n.Nodes[nodes[from]].Time > longest || !isRelief(nodes[from]) || !isRelief(nodes[to]) {
				continue
			}
			if from > 0 && best[from].count == 0 || best[to].count > 0 && best[to].count <= best[from].count+1 {
				continue
			}
			trips := run[slices.Index(run, n.Nodes[nodes[from]].Trip) : slices.Index(run, n.Nodes[nodes[to]].Trip)+1]
			piece := network.Piece{From: nodes[from], To: nodes[to], Trips: trips}
			if kind := straightType(n, piece); kind >= 0 {
				d, count := network.Duty{Kind: int32(kind), Pieces: []network.Piece{piece}}, best[from].count+1
				if isLimited(&n.Day.Rules, kind) {
					count += len(nodes)
				}
				if (best[to].count == 0 || count < best[to].count) && n.Allows(d) {
					best[to] = ending{d, count, from}
				}
			}
		}
	}
	for at := best[len(nodes)-1]; at.count > 0; at = best[at.from] {
		columns = append(columns, n.Column(at.Duty))
	}
	slices.Reverse(columns)
	return columns
}

// straightType returns a one-piece type that fits a piece whatever pauses it has, or -1.
func straightType(n *network.Network, piece network.Piece) int {
	from, to, lineChanges := &n.Nodes[piece.From], &n.Nodes[piece.To], int32(0)
	for k, trip := range piece.Trips[1:] {
		if n.ChangesLine(piece.Trips[k], trip) {
			lineChanges++
		}
	}
	best, length, types := -1, to.Time-from.Time, n.Day.Rules.DutyTypes
	mayRest := from.Trip != to.Trip && n.Day.Rules.RestLayover < timetable.Never // which takes from the work
	for kind := range types {
		t, resources := &types[kind], n.Resources[kind]
		if t.Pieces.Min > 1 || !t.Piece.Holds(length) || !t.Work.Holds(length) || mayRest && t.Work.Min > 0 ||
			!t.Spread.Holds(to.SignOff-from.SignOn) || !t.Start.Holds(from.SignOn) || !t.End.Holds(to.SignOff) {
			continue
		}
		p := resources.Begin(from.SignOn, to.SignOff)
		p.Work = length
		fits := resources.Drive(&p, length, lineChanges) && resources.Reach(&p, to.Time) && resources.Ends(&p, to.SignOff)
		if fits && (best < 0 || isLimited(&n.Day.Rules, best) && !isLimited(&n.Day.Rules, kind)) {
			best = kind
		}
	}
	return best
}

// isLimited reports whether only some duties may be of a type.
func isLimited(r *timetable.Rules, kind int) bool {
	hasMaximum := func(q timetable.Quota) bool { return q.Count.Max < timetable.Never || q.MaxShare < 1 }
	return hasMaximum(r.DutyTypes[kind].Quota) || slices.ContainsFunc(r.Groups, func(g timetable.Group) bool {
		return g.Has[kind] && hasMaximum(g.Quota) || !g.Has[kind] && g.MinShare > 0
	})
}
