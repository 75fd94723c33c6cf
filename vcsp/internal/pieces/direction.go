package pieces

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

var infinity = math.Inf(1)

// direction is the network read forwards, or backwards with its times negated, so that one piece of code finds both
// the ends and the beginnings of pieces.
type direction struct {
	*network.Network
	// opposite has the events at which this direction's pieces start.
	opposite    *direction
	step        int32   // from a node to the next on its trip
	time        []int32 // by node
	entry, exit []int32 // by trip: the nodes at which links arrive and leave
	order       []int32 // the trips by time of entry
	byTime      []int32 // the nodes at relief places, by time and then by place

	// The rest depends on the request.
	potential []float64 // by node: the reduced cost along its stretch
	stopCost  []float64 // by node: for stopping there; infinite where a piece cannot
	events    []event
	eventOf   []int32 // by node
	stopping  []int32 // the events' nodes
	firstAt   []int32 // by minute from the first event's: the first event that is no earlier
	// live are the trips with a free entry or exit, in order, and rank is each trip's place there.
	live, rank []int32
	// The graph of the sweeps has the vertices 2k and 2k+1 for the entry and exit of live trip k, and then the events.
	starts []int32
	arcs   []minplus.Arc
	pieceLists
}

// event is the nodes of one place and minute at which a piece can stop.
type event struct {
	// reach is when a duty that stops here signs off.
	time, reach, place int32
	nodes              []int32
	// outerCost is what every type pays for that time and for the walk to the depot, less a constant.
	outerCost float64
}

func (d *direction) moveTo(n *network.Network) {
	nodes := len(n.Nodes)
	d.Network, d.potential, d.stopCost = n, scratch.Sized(d.potential, nodes), scratch.Sized(d.stopCost, nodes)
	d.eventOf, d.rank = scratch.Sized(d.eventOf, nodes), scratch.Sized(d.rank, len(n.Trips))
	d.time, d.byTime, d.entry, d.exit, d.order = d.time[:0], d.byTime[:0], d.entry[:0], d.exit[:0], d.order[:0]
	for v, node := range n.Nodes {
		d.time = append(d.time, d.step*node.Time)
		if n.Day.Places[node.Place].Relief {
			d.byTime = append(d.byTime, int32(v))
		}
	}
	for trip, chain := range n.Trips {
		entry, exit := chain.FirstStop(), chain.LastStop()
		if d.step < 0 {
			entry, exit = exit, entry
		}
		d.entry, d.exit, d.order = append(d.entry, entry), append(d.exit, exit), append(d.order, int32(trip))
	}
	slices.SortFunc(d.byTime, func(u, v int32) int {
		return int(cmp.Or(d.time[u]-d.time[v], n.Nodes[u].Place-n.Nodes[v].Place, u-v))
	})
	slices.SortFunc(d.order, func(a, b int32) int { return int(cmp.Or(d.time[d.entry[a]]-d.time[d.entry[b]], a-b)) })
}

// listEvents merges the nodes at which a piece can stop.
func (d *direction) listEvents() {
	d.events, d.stopping = d.events[:0], slices.Grow(d.stopping[:0], len(d.byTime))
	for _, v := range d.byTime {
		if d.stopCost[v] == infinity {
			continue
		}
		node, last := &d.Nodes[v], len(d.events)-1
		if last < 0 || d.events[last].time != d.time[v] || d.events[last].place != node.Place {
			e := event{time: d.time[v], reach: node.SignOff, place: node.Place, nodes: d.stopping[len(d.stopping):]}
			if d.step < 0 {
				e.reach = -node.SignOn
			}
			e.outerCost = d.Day.Costs.SpreadMinute*float64(e.reach) + d.Day.Costs.WalkMinute*float64(e.reach-e.time)
			d.events, last = append(d.events, e), last+1
		}
		e := &d.events[last]
		d.stopping, d.eventOf[v] = append(d.stopping, v), int32(last)
		e.nodes = e.nodes[:len(e.nodes)+1]
	}
	d.firstAt = d.firstAt[:0]
	for k, e := range d.events {
		for len(d.firstAt) <= int(e.time-d.events[0].time) {
			d.firstAt = append(d.firstAt, int32(k))
		}
	}
}

// eventFrom returns the first event that is no earlier than a time.
func (d *direction) eventFrom(time int32) int32 {
	if len(d.events) == 0 || int(time-d.events[0].time) >= len(d.firstAt) {
		return int32(len(d.events))
	}
	return d.firstAt[max(time-d.events[0].time, 0)]
}

func (d *direction) entryVertex(trip int32) int32 { return 2 * d.rank[trip] }
func (d *direction) exitVertex(trip int32) int32  { return 2*d.rank[trip] + 1 }
func (d *direction) eventVertex(e int32) int32    { return 2*int32(len(d.live)) + e }

// arcsInto returns those of the sweeps' graph.
func (d *direction) arcsInto(vertex int32) []minplus.Arc {
	return d.arcs[d.starts[vertex]:d.starts[vertex+1]]
}
