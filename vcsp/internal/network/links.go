package network

import (
	"math"
	"slices"
	"sort"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Link leads to a later chain of the same fleet, at a cost. Links grow with the square of
// the trips, so the network works them out when asked and stores none.
type Link struct {
	To int32
	// Wait is the minutes that the bus stands, once it has driven there.
	Wait int32
	Cost float64
}

// departure is what a link needs to know of the chain that it leads to.
type departure struct {
	time, place, line int32
	// fleet is -1 if only one link may come.
	fleet int32
	// next is the next chain of its trip's fleet, or the number of chains.
	next int32
	rest bool
}

func (n *Network) listDepartures() {
	n.departures = make([]departure, len(n.Trips))
	next := slices.Repeat([]int32{int32(len(n.Trips))}, len(n.Day.Fleets))
	for k, chain := range slices.Backward(n.Trips) {
		first := chain.First()
		n.departures[k] = departure{
			first.Time, first.Place, chain.line, chain.Fleet, next[chain.Fleet], n.Day.Places[first.Place].Rest,
		}
		if chain.Held || chain.Predecessor >= 0 {
			n.departures[k].fleet = -1
		}
		next[chain.Fleet] = int32(k)
	}
}

// AppendLinks appends the links that leave a chain, in the order of where they lead.
func (n *Network) AppendLinks(links []Link, from int32) []Link {
	chain, rules := &n.Trips[from], &n.Day.Rules
	if chain.Successor >= 0 || chain.Held {
		if to, found := n.Find(chain.Successor, chain.Fleet); found {
			links = append(links, n.linkBetween(from, to))
		}
		return links
	}
	last, least := chain.Last(), n.LeastLayover(chain.Trip)
	if least > rules.Layover.Max {
		return links
	}
	drives, latest, leeway := n.Day.Drive[last.Place], last.Time+n.longestDrive[last.Place]+rules.Layover.Max, uint32(rules.Layover.Max-least)
	first := sort.Search(len(n.departures), func(k int) bool { return n.departures[k].time >= last.Time+least })
	for to := first; to < len(n.departures) && n.departures[to].time <= latest; to++ {
		d := &n.departures[to]
		empty := int32(drives[d.place])
		if wait := d.time - last.Time - empty; uint32(wait-least) <= leeway && d.fleet == chain.Fleet && (!rules.KeepLines || d.line == chain.line) {
			links = append(links, Link{int32(to), wait, n.linkCost(chain.line, d, empty, wait)})
		}
		if int(d.next) > to+1 && d.fleet == chain.Fleet {
			to = int(d.next) - 1
		}
	}
	return links
}

// FindLink returns the link from one chain to another, if there is one.
func (n *Network) FindLink(from, to int32) (Link, bool) {
	a, b, l := &n.Trips[from], &n.Trips[to], n.linkBetween(from, to)
	if a.Successor >= 0 || a.Held {
		return l, a.Successor == b.Number && a.Fleet == b.Fleet
	}
	return l, n.departures[to].fleet == a.Fleet && l.Wait >= n.LeastLayover(a.Trip) && l.Wait <= n.Day.Rules.Layover.Max && (!n.Day.Rules.KeepLines || a.line == b.line)
}

// linkBetween does not ask whether the link exists.
func (n *Network) linkBetween(from, to int32) Link {
	last, d := n.Trips[from].Last(), &n.departures[to]
	empty := int32(n.Day.Drive[last.Place][d.place])
	wait := d.time - last.Time - empty
	return Link{to, wait, n.linkCost(n.Trips[from].line, d, empty, wait)}
}

func (n *Network) linkCost(line int32, to *departure, empty, wait int32) float64 {
	costs, work := &n.Day.Costs, empty+wait
	if to.rest && wait >= n.Day.Rules.RestLayover {
		work = empty
	}
	cost := costs.WorkMinute*float64(work) + costs.DeadheadMinute*float64(empty)
	if line != to.line {
		cost += costs.LineChange
	}
	return cost
}

// Departs returns the time at which a link ends.
func (n *Network) Departs(l Link) int32 { return n.departures[l.To].time }

// ChangesLine reports whether two chains are of different lines.
func (n *Network) ChangesLine(from, to int32) bool {
	return n.departures[from].line != n.departures[to].line
}

// IsPause reports whether the driver can rest while a link waits.
func (n *Network) IsPause(l Link) bool { return l.Wait > 0 && n.departures[l.To].rest }

// IsRest reports whether a link's wait is a break.
func (n *Network) IsRest(l Link) bool { return l.Wait >= n.Day.Rules.RestLayover && n.IsPause(l) }

// LeastLayover returns the least wait after a trip.
func (n *Network) LeastLayover(trip *timetable.Trip) int32 {
	if trip.MinLayover >= 0 {
		return trip.MinLayover
	}
	return max(n.Day.Rules.Layover.Min, int32(math.Ceil(float64(trip.Last().Time-trip.First().Time)*n.Day.Rules.LayoverPercent/100)))
}

// EstimateLinks returns about their number, from a sample of the chains.
func (n *Network) EstimateLinks() (count int) {
	const samples = 500
	var links []Link
	stride := len(n.Trips)/samples + 1
	for from := 0; from < len(n.Trips); from += stride {
		links = n.AppendLinks(links[:0], int32(from))
		count += stride * len(links)
	}
	return count
}

// LinkToTask returns the link from a chain to the trip that begins with a task, if there is one.
func (n *Network) LinkToTask(from, task int32) (Link, bool) {
	if first := n.TripOf(task); int(first) < len(n.Trips) && n.Trips[first].StartTask == task {
		if to, found := n.Find(n.Trips[first].Number, n.Trips[from].Fleet); found {
			return n.FindLink(from, to)
		}
	}
	return Link{}, false
}
