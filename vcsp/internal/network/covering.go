package network

import (
	"cmp"
	"iter"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// DutiesCovering yields the paths of the whole day that cover just some tasks, which are in increasing order. Those
// differ in their type, their fleets, and where they are cut into pieces. Whether each is legal is for the verifier.
func (n *Network) DutiesCovering(tasks []int32) iter.Seq[Duty] {
	return func(yield func(Duty) bool) {
		c := covering{Network: n, stretches: n.stretchesOf(tasks), shortestBreak: timetable.Never, yield: yield}
		for _, t := range n.Day.Rules.DutyTypes {
			c.mostPieces = max(c.mostPieces, int(t.Pieces.Max))
			if t.Pieces.Max > 1 {
				c.shortestBreak = min(c.shortestBreak, t.Break.Min)
			}
		}
		if len(tasks) > 0 {
			c.begin(nil, 0, c.stretches[0].from)
		}
	}
}

// stretch is consecutive tasks of the trip with some number. Its ends count nodes from the start of a chain.
type stretch struct{ number, from, to int32 }

// stretchesOf returns those of some tasks, in the order in which a driver would do them.
func (n *Network) stretchesOf(tasks []int32) (stretches []stretch) {
	for k, task := range tasks {
		chain := &n.Trips[n.TripOf(task)]
		offset := task - chain.StartTask
		if k == 0 || offset == 0 || tasks[k-1] != task-1 {
			stretches = append(stretches, stretch{number: chain.Number, from: offset})
		}
		stretches[len(stretches)-1].to = offset + 1
	}
	// A first or a last task may be a link, so only the times at stops are sure.
	time := func(s stretch, offset int32) int32 {
		chain := n.Numbered(s.number)
		return n.Nodes[min(max(chain.DepotOut+offset, chain.FirstStop()), chain.LastStop())].Time
	}
	slices.SortStableFunc(stretches, func(a, b stretch) int {
		return int(cmp.Or(time(a, a.from)-time(b, b.from), time(a, a.to)-time(b, b.to)))
	})
	return stretches
}

// covering is a depth-first search over the ways to join stretches. Its steps return false once yield has.
type covering struct {
	*Network
	stretches     []stretch
	mostPieces    int
	shortestBreak int32
	yield         func(Duty) bool
}

// begin follows some pieces with one that starts at an offset of the k-th stretch, in each fleet.
func (c *covering) begin(done []Piece, k int, offset int32) bool {
	for chain, end := c.ChainsOf(c.stretches[k].number); chain < end && len(done) < c.mostPieces; chain++ {
		p := Piece{From: c.Trips[chain].DepotOut + offset, Trips: []int32{chain}}
		if c.mayFollow(done, p) && !c.extend(done, p, k, offset) {
			return false
		}
	}
	return true
}

func (c *covering) mayFollow(done []Piece, p Piece) bool {
	if len(done) == 0 {
		return true
	}
	last := done[len(done)-1]
	return c.Depot(p.Trips[0]) == c.Depot(last.Trips[0]) && c.Nodes[p.From].Time-c.Nodes[last.To].Time >= c.shortestBreak
}

// extend goes on with a piece that has reached an offset of the k-th stretch.
func (c *covering) extend(done []Piece, p Piece, k int, offset int32) bool {
	own, last := c.stretches[k], p.Trips[len(p.Trips)-1]
	chain := &c.Trips[last]
	endedAt := func(offset int32) []Piece {
		return append(slices.Clip(done), Piece{From: p.From, To: chain.DepotOut + offset, Trips: p.Trips})
	}
	for cut := offset + 1; cut < own.to && c.shortestBreak <= 0; cut++ {
		if !c.begin(endedAt(cut), k, cut) {
			return false
		}
	}
	if k == len(c.stretches)-1 {
		return c.inEachType(endedAt(own.to))
	}
	next := c.stretches[k+1]
	to, isInFleet := c.Find(next.number, chain.Fleet)
	if isInFleet && next.from == 0 && chain.DepotOut+own.to == chain.DepotIn {
		_, isLinked := c.FindLink(last, to)
		if isLinked && !c.extend(done, Piece{From: p.From, Trips: append(slices.Clip(p.Trips), to)}, k+1, 0) {
			return false
		}
	}
	return c.begin(endedAt(own.to), k+1, next.from)
}

func (c *covering) inEachType(pieces []Piece) bool {
	count := int32(len(pieces))
	for kind, t := range c.Day.Rules.DutyTypes {
		if count >= t.Pieces.Min && count <= t.Pieces.Max && !c.yield(Duty{int32(kind), pieces}) {
			return false
		}
	}
	return true
}
