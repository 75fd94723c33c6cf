package network

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Schedule spells out columns that cover every task once.
func (n *Network) Schedule(columns []spp.Column) timetable.Plan {
	duties := make([]Duty, len(columns))
	for k, column := range n.InOrder(columns) {
		duties[k] = DutyOf(column)
	}
	s, blocks := timetable.Plan{Cost: n.Whole(columns).Cost}, n.blocksOf(duties)
	for k, fleet := range n.Day.Fleets {
		own := slices.DeleteFunc(slices.Clone(blocks), func(block []int32) bool { return int(n.Trips[block[0]].Fleet) != k })
		for _, bus := range n.assignBuses(own) {
			bus.ID, bus.Fleet = "B"+strconv.Itoa(len(s.Buses)+1), fleet.Name
			s.Buses = append(s.Buses, bus)
		}
	}
	for k, d := range duties {
		spelt := n.Spell(d)
		spelt.ID = "D" + strconv.Itoa(k+1)
		s.Duties = append(s.Duties, spelt)
	}
	return s
}

// Spell returns a duty's moves, with no id.
func (n *Network) Spell(d Duty) timetable.Duty {
	spelt := timetable.Duty{Type: n.Day.Rules.DutyTypes[d.Kind].Name}
	if n.Day.HasFleets() {
		spelt.Depot = n.Day.Places[n.Depot(d.Pieces[0].Trips[0])].Name
	}
	for _, p := range d.Pieces {
		spelt.Pieces = append(spelt.Pieces, n.moves(p))
	}
	return spelt
}

// InOrder returns duties by their time of signing on.
func (n *Network) InOrder(columns []spp.Column) []spp.Column {
	return slices.SortedFunc(slices.Values(columns), func(a, b spp.Column) int {
		u, v := DutyOf(a).Pieces[0].From, DutyOf(b).Pieces[0].From
		return cmp.Or(cmp.Compare(n.Nodes[u].SignOn, n.Nodes[v].SignOn), cmp.Compare(u, v))
	})
}

func (n *Network) moves(p Piece) []timetable.Move {
	var moves []timetable.Move
	for k, trip := range p.Trips {
		chain := &n.Trips[trip]
		if k > 0 {
			moves = append(moves, timetable.Move{Kind: timetable.Link, Trip: n.Trips[p.Trips[k-1]].ID, To: chain.ID, Index: -1})
		}
		for v, to := n.span(p, k); v < to; v++ {
			switch v {
			case chain.DepotOut:
				moves = append(moves, timetable.Move{Kind: timetable.PullOut, Trip: chain.ID, Index: -1})
			case chain.LastStop():
				moves = append(moves, timetable.Move{Kind: timetable.PullIn, Trip: chain.ID, Index: -1})
			default:
				moves = append(moves, timetable.Move{Kind: timetable.Segment, Trip: chain.ID, Index: int(v - chain.FirstStop())})
			}
		}
	}
	return moves
}

// blocksOf follows the links that the duties drive.
func (n *Network) blocksOf(duties []Duty) [][]int32 {
	next, driven := slices.Repeat([]int32{-1}, len(n.Trips)), make([]bool, len(n.Trips))
	for _, d := range duties {
		for _, p := range d.Pieces {
			for k, trip := range p.Trips {
				if driven[trip] = true; k > 0 {
					next[p.Trips[k-1]] = trip
				}
			}
		}
	}
	return slices.DeleteFunc(Runs(next), func(block []int32) bool { return !driven[block[0]] })
}

// Runs returns the longest runs of a successor array whose entries point forwards, or are -1.
func Runs(next []int32) [][]int32 {
	var runs [][]int32
	seen := make([]bool, len(next))
	for first := range int32(len(next)) {
		var run []int32
		for k := first; k >= 0 && !seen[k]; k = next[k] {
			run, seen[k] = append(run, k), true
		}
		if run != nil {
			runs = append(runs, run)
		}
	}
	return runs
}

// assignBuses takes the blocks by pull-out, and gives each to the bus that has
// stood longest, or to a new one if all are out. That needs the fewest buses.
func (n *Network) assignBuses(blocks [][]int32) []timetable.Bus {
	leaves := func(block []int32) int32 { return n.Nodes[n.Trips[block[0]].DepotOut].Time }
	slices.SortStableFunc(blocks, func(a, b []int32) int { return cmp.Compare(leaves(a), leaves(b)) })
	var buses []timetable.Bus
	var back []int32
	var named []string // by bus: the block that its last trip names
	for _, block := range blocks {
		bus := len(buses)
		if bus > 0 && slices.Min(back) <= leaves(block) {
			bus = slices.Index(back, slices.Min(back))
			if own := slices.Index(named, n.Trips[block[0]].Block); n.keepsBlocks && own >= 0 && back[own] <= leaves(block) {
				bus = own
			}
		} else {
			buses, back, named = append(buses, timetable.Bus{}), append(back, 0), append(named, "")
		}
		named[bus] = n.Trips[block[len(block)-1]].Block
		ids := make([]string, len(block))
		for k, trip := range block {
			ids[k] = n.Trips[trip].ID
		}
		buses[bus].Blocks, back[bus] = append(buses[bus].Blocks, ids), n.FreeAgain(&n.Trips[block[len(block)-1]])
	}
	return buses
}

// Allows reports whether a legal duty also keeps to the blocks that are fixed.
func (n *Network) Allows(d Duty) bool {
	for _, p := range d.Pieces {
		first, last := &n.Trips[p.Trips[0]], &n.Trips[p.Trips[len(p.Trips)-1]]
		if p.From == first.DepotOut && first.Predecessor >= 0 || p.To == last.DepotIn && last.Successor >= 0 {
			return false
		}
		for k, trip := range p.Trips[1:] {
			if _, exists := n.FindLink(p.Trips[k], trip); !exists {
				return false
			}
		}
	}
	return true
}
