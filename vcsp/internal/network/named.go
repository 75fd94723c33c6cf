package network

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// namedPairs yields the number of each trip that names a block, with that of the one after it there.
func (n *Network) namedPairs() iter.Seq2[int32, int32] {
	return func(yield func(int32, int32) bool) {
		last := make(map[string]int32)
		for number := range int32(len(n.Day.Trips)) {
			block := n.Numbered(number).Block
			if before, seen := last[block]; seen && block != "" && !yield(before, number) {
				return
			}
			last[block] = number
		}
	}
}

// Linked reports whether a bus of some fleet can go from one trip to another, by their numbers.
func (n *Network) Linked(before, after int32) bool {
	for from, end := n.ChainsOf(before); from < end; from++ {
		if to, found := n.Find(after, n.Trips[from].Fleet); found {
			if _, linked := n.FindLink(from, to); linked {
				return true
			}
		}
	}
	return false
}

// Successors returns for each trip the number of the one that must follow it, or -1.
func (n *Network) Successors() []int32 {
	next := make([]int32, len(n.Day.Trips))
	for _, chain := range n.Trips {
		next[chain.Number] = chain.Successor
	}
	return next
}

// namedSuccessors returns for each trip the one that must follow it, or else the next
// of its block if there is a link to that, or else -1.
func (n *Network) namedSuccessors() []int32 {
	next := n.Successors()
	for before, trip := range n.namedPairs() {
		if n.Linked(before, trip) {
			next[before] = trip
		}
	}
	for _, block := range Runs(next) {
		fleets := n.Numbered(block[0]).Fleets
		for k, trip := range block[1:] {
			own := n.Numbered(trip).Fleets
			if fleets = slices.DeleteFunc(slices.Clone(fleets), func(fleet int32) bool { return !slices.Contains(own, fleet) }); len(fleets) == 0 {
				next[block[k]], fleets = -1, own
			}
		}
	}
	return next
}

// Cut is a place at which a named block cannot be kept whole.
type Cut struct {
	// Cause is the key of the rule that forbids the link, or else a few words.
	Cause    string
	Sentence string
}

// Cuts says where the named blocks cannot be kept whole, and why.
func (n *Network) Cuts() (cuts []Cut) {
	for before, trip := range n.namedPairs() {
		if n.Linked(before, trip) {
			continue
		}
		from, to, rules := n.Numbered(before), n.Numbered(trip), n.Day.Rules
		gap := to.First().Time - from.Last().Time
		wait := gap - timetable.Minutes(n.Day.Drive[n.Nodes[from.LastStop()].Place][n.Nodes[to.FirstStop()].Place])
		var cause, why string
		switch {
		case gap < 0:
			cause, why = "trips that overlap", fmt.Sprintf("they overlap by %d minutes", -gap)
		case wait < 0:
			cause, why = "the driving times", fmt.Sprintf("the bus would be %d minutes late", -wait)
		case from.Next != "" || to.Predecessor >= 0 && n.Numbered(to.Predecessor).Next != "":
			cause, why = "next", "next ties one of them to another trip"
		case wait > rules.Layover.Max:
			cause = "max_layover"
			why = fmt.Sprintf("the wait of %d minutes is above the max_layover of %d", wait, rules.Layover.Max)
		case rules.KeepLines && from.Line != to.Line:
			cause, why = "keep_lines", "keep_lines forbids its change of line"
		case wait >= n.LeastLayover(from.Trip):
			cause, why = "fleets", "no fleet may run the whole block"
		default:
			cause = "min_layover and layover_percent"
			why = fmt.Sprintf("the wait of %d minutes is below the least layover of %d", wait, n.LeastLayover(from.Trip))
		}
		const sentence = "Block %q is cut between trips %q and %q, and its bus goes to the depot: %s."
		cuts = append(cuts, Cut{cause, fmt.Sprintf(sentence, from.Block, from.ID, to.ID, why)})
	}
	return cuts
}

// restrict makes each of the held trips go on to its successor, or else to the depot.
func (n *Network) restrict(next []int32, held func(*Chain) bool) {
	for number, successor := range next {
		if successor >= 0 {
			n.join(int32(number), successor)
		}
	}
	for k := range n.Trips {
		n.Trips[k].Held = n.Trips[k].Held || held(&n.Trips[k])
	}
	n.listDepartures()
}

func (n *Network) join(number, next int32) {
	for k, end := n.ChainsOf(number); k < end; k++ {
		n.Trips[k].Successor = next
	}
	for k, end := n.ChainsOf(next); k < end; k++ {
		n.Trips[k].Predecessor = number
	}
}

// HoldBlock keeps a block of linked trips as it is, by their numbers.
func (n *Network) HoldBlock(block []int32) {
	for k, number := range block[1:] {
		n.join(block[k], number)
	}
	for _, number := range block {
		for k, end := n.ChainsOf(number); k < end; k++ {
			n.Trips[k].Held, n.departures[k].fleet = true, -1
		}
	}
}

// Clone returns a network whose blocks can be fixed apart from this one's.
func (n *Network) Clone() *Network {
	clone := *n
	clone.Trips, clone.departures = slices.Clone(n.Trips), slices.Clone(n.departures)
	return &clone
}

// KeepBlocks leaves only the links and depot runs of the blocks that the trips name.
func (n *Network) KeepBlocks() error {
	if !slices.ContainsFunc(n.Trips, func(t Chain) bool { return t.Block != "" }) {
		return errors.New("no trip names a block, so there are none to keep; plan sequentially instead")
	}
	n.keepsBlocks = true
	n.restrict(n.namedSuccessors(), func(chain *Chain) bool { return chain.Block != "" })
	return nil
}

// FixBlocks makes each trip go on to its successor, or to the depot if that is -1.
func (n *Network) FixBlocks(next []int32) { n.restrict(next, func(*Chain) bool { return true }) }
