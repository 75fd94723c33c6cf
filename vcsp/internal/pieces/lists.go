package pieces

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// pieceLists have the cheapest piece from each event of the opposite direction to each event of this one.
type pieceLists struct {
	sources []source
	// within is by starting event: the pieces that keep to one trip. fans are all that event's pieces.
	within []source
	fans   [][]fan
}

// source is one search of a sweep, with the pieces that it finds.
type source struct {
	seeds []minplus.Arc // each is the cost of an exit's vertex
	// earliest and latest are the times of the events that start with it.
	earliest, latest int32
	// front leaves out of all the stops those that no duty need end at. Both are in order of time.
	all, front []stop
	// exits are the distances of the live trips' exits, from the rank firstExit on.
	exits     []float64
	firstExit int32
	// largest is the greatest size of a stop's cost.
	largest float64
}

// fan is the pieces from an event that one source has found. Each costs the offset more than its stop.
type fan struct {
	*source
	offset float64
}

// stop is the far end of a piece.
type stop struct {
	cost float64
	// beatenBy is an earlier event whose stop is no dearer and signs off no later, or -1.
	event, beatenBy int32
}

// lengths are what all the duty types ask of the lists.
type lengths struct {
	// minimums are the types' shortest pieces, in increasing order.
	minimums []int32
	longest  int32
	// all is true if some type may need a piece that another beats.
	all bool
}

// stopsFrom returns a source's stops from an event on: all, or only the front.
func (s *source) stopsFrom(event int32, all bool) []stop {
	stops := s.front
	if all {
		stops = s.all
	}
	low, high := 0, len(stops)
	for low < high && stops[low].event < event {
		if middle := (low + high) / 2; stops[middle].event < event {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return stops[low:]
}

// listSources gives each starting event its fans. Pieces that leave a trip all do so at one node, so a source can
// serve either all the nodes of an event, or all the events of a trip. It takes the way that makes less work.
func (p *pricedNetwork) listSources(d *direction) {
	const eventsPerTrip = 2
	origins := d.opposite.events
	byEvent, count := len(origins) < eventsPerTrip*len(d.live), len(d.live)
	if byEvent {
		count = len(origins)
	}
	d.sources, d.within = scratch.Sized(d.sources, count), scratch.Sized(d.within, len(origins))
	d.fans = scratch.Sized(d.fans, len(origins))
	for k := range d.sources {
		s := &d.sources[k]
		s.seeds, s.earliest, s.latest = s.seeds[:0], timetable.Never, -timetable.Never
	}
	for k, origin := range origins {
		d.fans[k] = append(d.fans[k][:0], fan{source: p.listWithin(d, &d.within[k], origin.nodes)})
		for _, v := range origin.nodes {
			if !p.leaves(d, v) {
				continue
			}
			trip := p.Nodes[v].Trip
			cost := d.opposite.stopCost[v] + d.potential[d.exit[trip]] - d.potential[v]
			f, seed := fan{offset: cost}, minplus.Arc{From: d.exitVertex(trip)}
			if byEvent {
				f, seed.Cost = fan{source: &d.sources[count-1-k]}, cost
			} else {
				f.source = &d.sources[d.rank[trip]]
			}
			if !byEvent || len(f.seeds) == 0 {
				d.fans[k] = append(d.fans[k], f)
			}
			if byEvent || len(f.seeds) == 0 {
				f.seeds = append(f.seeds, seed)
			}
			f.earliest, f.latest = min(f.earliest, d.time[v]), max(f.latest, d.time[v])
		}
	}
}

// listWithin fills a source with the pieces from some nodes that take no link, the cheapest for each event.
func (p *pricedNetwork) listWithin(d *direction, s *source, nodes []int32) *source {
	s.all, s.largest = s.all[:0], 0
	for _, u := range nodes {
		for v := u + d.step; v >= 0 && int(v) < len(p.Nodes) && p.stretchOf[v] == p.stretchOf[u]; v += d.step {
			if d.stopCost[v] < infinity {
				cost := d.opposite.stopCost[u] + d.potential[v] - d.potential[u] + d.stopCost[v]
				s.all = append(s.all, stop{cost, d.eventOf[v], -1})
				s.largest = max(s.largest, math.Abs(cost))
			}
		}
	}
	if len(nodes) > 1 {
		slices.SortFunc(s.all, func(a, b stop) int { return cmp.Or(int(a.event-b.event), cmp.Compare(a.cost, b.cost)) })
		s.all = slices.CompactFunc(s.all, func(a, b stop) bool { return a.event == b.event })
	}
	s.front = s.all
	return s
}

// sweeper is one worker's memory for sweeps. Between them, every distance is infinite.
type sweeper struct {
	distances []minplus.Distances
	steps     staircase
}

var unreached = minplus.Distances(slices.Repeat([]float64{infinity}, minplus.Sources))

// sweep lists the stops of a few sources, and returns its work.
func (w *sweeper) sweep(d *direction, sources []source, wanted lengths) (spent int) {
	for len(w.distances) < len(d.starts) {
		w.distances = append(w.distances, unreached)
	}
	first, earliest, until := d.eventVertex(0), timetable.Never, -timetable.Never
	for lane, s := range sources {
		for _, seed := range s.seeds {
			w.distances[seed.From][lane] = min(w.distances[seed.From][lane], seed.Cost)
			first = min(first, seed.From)
		}
		earliest, until = min(earliest, s.earliest), max(until, s.latest+wanted.longest)
	}
	end := 2 * int32(sort.Search(len(d.live), func(k int) bool { return d.time[d.entry[d.live[k]]] > until }))
	for _, s := range sources {
		for _, seed := range s.seeds {
			end = max(end, seed.From+1)
		}
	}
	end = max(end, first)
	firstEvent, endEvent := d.eventVertex(d.eventFrom(earliest)), d.eventVertex(d.eventFrom(max(until+1, earliest)))
	minplus.Sweep(w.distances, first, end, d.starts, d.arcs)
	minplus.Sweep(w.distances, firstEvent, endEvent, d.starts, d.arcs)
	for lane := range sources {
		s := &sources[lane]
		spent += w.listStops(d, s, lane, wanted)
		s.exits, s.firstExit = s.exits[:0], first/2
		for v := first | 1; v < end && d.step > 0; v += 2 {
			s.exits = append(s.exits, w.distances[v][lane])
		}
	}
	scratch.Fill(w.distances[first:end], unreached)
	scratch.Fill(w.distances[firstEvent:endEvent], unreached)
	return spent + int(d.starts[end]-d.starts[first]+10*(end-first)+5*(endEvent-firstEvent))
}

// listStops reads a source's stops from its lane of the distances, and returns its work. A stop is left out of the
// front if the stop that beats it is long enough for every type that it is itself long enough for.
func (w *sweeper) listStops(d *direction, s *source, lane int, wanted lengths) (spent int) {
	all, front, largest := s.all[:0], s.front[:0], 0.0
	distances, end := w.distances[d.eventVertex(0):], d.eventFrom(s.latest+wanted.longest+1)
	w.steps.reset(s.earliest)
	for k, least := range wanted.minimums {
		from, to, safe := d.eventFrom(s.earliest+least), end, d.eventFrom(s.latest+least)
		if k+1 < len(wanted.minimums) {
			to = min(to, d.eventFrom(s.earliest+wanted.minimums[k+1]))
		}
		for event := from; event < to; event++ {
			e, cost := &d.events[event], distances[event][lane]
			if cost == infinity {
				continue
			}
			best := w.steps.at(e.reach)
			if cost+e.outerCost < best.cost {
				w.steps.lower(e.reach, stair{cost + e.outerCost, event})
				front = append(front, stop{cost, event, -1})
			} else if best.event < safe {
				front = append(front, stop{cost, event, best.event})
			}
			if wanted.all {
				all = append(all, stop{cost, event, -1})
			}
			if size := math.Abs(cost); size > largest {
				largest = size
			}
		}
		spent += 5 * int(max(to-from, 0))
	}
	s.all, s.front, s.largest = all, front, largest
	return spent
}

// staircase knows, for each time to sign off by, the cheapest of the stops so far.
type staircase struct {
	firstMinute int32
	steps       []stair
}

type stair struct {
	cost  float64
	event int32
}

func (s *staircase) reset(firstMinute int32) {
	s.firstMinute, s.steps = firstMinute, append(s.steps[:0], stair{infinity, -1})
}

func (s *staircase) at(signOff int32) stair {
	return s.steps[min(int(signOff-s.firstMinute), len(s.steps)-1)]
}

func (s *staircase) lower(signOff int32, to stair) {
	minute, steps := int(signOff-s.firstMinute), s.steps
	for last := steps[len(steps)-1]; len(steps) <= minute; {
		steps = append(steps, last)
	}
	for ; minute < len(steps) && steps[minute].cost > to.cost; minute++ {
		steps[minute] = to
	}
	s.steps = steps
}
