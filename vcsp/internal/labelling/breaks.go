package labelling

import (
	"sort"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/sites"
)

// breakBounds are the part of the completions that looks across a break. Levels are those of the piece before it.
type breakBounds struct {
	// resume is by an opening's position, and bounds a duty that goes on there.
	resume []levels
	// arrivals has, for each site and each minute from the band's first, a bound on a driver who arrives there for a
	// break. Each opening lowers the minutes that can lead to it. A bound holds the cost of walking until its minute, so
	// that those of all sites compare as they are.
	arrivals []int32
	stride   int32
	// anywhere is by minute from the band's first: the least of resume from then on, at any place.
	anywhere []levels
	// earliest is that for the minute which the pass has reached.
	earliest             levels
	firstMinute, reached int32
	// costs are those of a break that is a pause, and of one that is not and so counts as time on duty.
	costs [2]breakCosts
	// lastBreak is by place, since many vertices there have the same time.
	lastBreak []timedLevels
}

type timedLevels struct {
	time   int32
	levels levels
}

// breakCosts has the cost of a break by its length. window has them as a row of arrivals takes them, the longest first.
type breakCosts struct {
	byLength []float64
	least    float64
	window   []int32
}

func (c *completions) fillCosts(t *breakCosts, b *band, longest int32, cost func(length int32) float64) {
	t.byLength, t.least = scratch.Sized(t.byLength, int(longest)+1), infinity
	t.window = scratch.Sized(t.window, int(max(longest-b.Break.Min+1, 0)*c.stride)+minplus.Slack)
	for length := b.Break.Min; length <= longest; length++ {
		t.byLength[length] = cost(length)
		t.least = min(t.least, t.byLength[length])
		lanes := t.window[(longest-length)*c.stride:][:c.stride]
		scratch.Fill(lanes, c.scale.Down(t.byLength[length]-c.walkMinute*float64(length)))
	}
}

func (c *completions) resetBreaks(g *graph, b *band) {
	c.firstMinute, c.reached, c.earliest = g.vertices[b.from].Time, g.vertices[b.to-1].Time, unreachable
	minutes := c.reached - c.firstMinute + 1
	c.anywhere = scratch.Sized(c.anywhere, int(minutes))
	if b.Limits.Pieces == 1 {
		return
	}
	c.resume, c.stride = scratch.Sized(c.resume, len(g.openings.IDs)), strideFor(b.Limits.Pieces-1)
	c.lastBreak = scratch.Filled(c.lastBreak, len(g.rowOf), timedLevels{time: c.reached + 1})
	c.arrivals = scratch.Sized(c.arrivals, int(g.kinds*g.sites*g.minutes*c.stride)+minplus.Slack)
	for row := range g.kinds * g.sites {
		copy(c.arrivals[row*g.minutes*c.stride:], c.unreached[:minutes*c.stride])
	}
	c.fillCosts(&c.costs[pausing], b, b.Limits.MaxBreak, func(length int32) float64 {
		return b.SpreadMinute*float64(length) + c.Paid*b.BreakPay[length]
	})
	c.costs[working].least = infinity
	if g.kinds > working {
		c.fillCosts(&c.costs[working], b, b.Limits.MaxBreak, func(length int32) float64 { return c.minute * float64(length) })
	}
	c.spent += int(g.kinds*g.sites*minutes*c.stride/16 + 5*b.Limits.MaxBreak)
}

func (c *completions) stepBackTo(time int32) {
	for ; c.reached > time; c.reached-- {
		c.anywhere[c.reached-c.firstMinute] = c.earliest
	}
}

// open bounds a duty that goes on at a vertex after a break, and lowers the arrivals that can lead to it.
func (c *completions) open(g *graph, b *band, v int32) {
	at, begin, resume := &g.vertices[v], &c.begin[v-b.from], unreachable
	copy(resume[:], begin[1:b.Limits.Pieces])
	resume = plus(&resume, c.scale.Down(b.opening(at)))
	c.resume[at.opening] = resume
	for level := range resume {
		c.earliest[level] = min(c.earliest[level], resume[level])
	}
	minute := at.Time - c.firstMinute
	first := max(minute-b.Limits.MaxBreak, 0)
	lanes := (minute - b.Break.Min + 1 - first) * c.stride
	if lanes <= 0 || min(resume[0], resume[1], resume[2]) >= minplus.Unreachable/2 {
		return
	}
	repeat(&c.pattern, plus(&resume, c.scale.Down(c.walkMinute*float64(minute))), c.stride)
	term := minplus.Term{At: (first - minute + b.Limits.MaxBreak) * c.stride, Lanes: lanes}
	for kind := range g.kinds {
		window := c.arrivals[(g.rowOf[at.Place]+kind*g.sites*g.minutes+first)*c.stride:][:minplus.Padded(lanes)]
		minplus.Lower(window, window, c.costs[kind].window, []minplus.Term{term}, &c.pattern)
	}
	c.spent += 20 + int(lanes)/8
}

// farther bounds a break, and all after it, for a driver who is at its place no sooner than a minute of the band. The
// cost is to be added to each level, and is in the terms of the arrivals.
func (c *completions) farther(b *band, minute int32) (rest *levels, cost float64) {
	return &c.anywhere[minute+b.Break.Min],
		min(c.costs[pausing].least, c.costs[working].least) + c.walkMinute*float64(minute)
}

// inReach returns the neighbours of a vertex's place at which a break can still end within the band.
func (c *completions) inReach(g *graph, b *band, at *vertex) []sites.Neighbour {
	nearest, longest := g.openings.Nearest(at.Place), int32(len(c.anywhere))-1-(at.Time-c.firstMinute)-b.Break.Min
	if len(nearest) == 0 || nearest[len(nearest)-1].Walk <= longest {
		return nearest
	}
	return nearest[:sort.Search(len(nearest), func(k int) bool { return nearest[k].Walk > longest })]
}

// placesPerCheck are looked at, between two checks of whether those farther off could do better.
const placesPerCheck = 24

// boundBreaks bounds ending a piece at a vertex for a break, and all after it.
func (c *completions) boundBreaks(g *graph, b *band, at *vertex) levels {
	last, minute := &c.lastBreak[at.Place], at.Time-c.firstMinute
	if last.time != at.Time {
		best, nearest := unreachable, c.inReach(g, b, at)
		for k := 0; k < len(nearest) && (k == 0 || c.mayImprove(b, &best, minute+nearest[k].Walk)); k += placesPerCheck {
			places := g.arrivalsFrom[at.Place][k:min(k+placesPerCheck, len(nearest))]
			least := minplus.Least(c.arrivals[minute*c.stride:], places, int(c.stride))
			for level := range b.Limits.Pieces - 1 {
				best[level&3] = min(best[level&3], least[level&3])
			}
			c.spent += 10 + len(places)
		}
		*last = timedLevels{at.Time, best}
	}
	return plus(&last.levels, c.scale.Down(b.closing(at)-c.walkMinute*float64(minute)))
}

func (c *completions) mayImprove(b *band, best *levels, minute int32) bool {
	rest, cost := c.farther(b, minute)
	least := plus(rest, c.scale.Down(cost))
	return least[0] < best[0] || least[1] < best[1] || least[2] < best[2]
}

// breaksFrom lists the vertices at which work can go on, with a completion below a limit.
func (w *sweeper) breaksFrom(at *vertex, level int, limit float64) []choice {
	b, c, list, minute := w.band, &w.bounds[0], &w.shortlist, at.Time-w.bounds[0].firstMinute
	list.reset(w.choices, limit)
	shortest, longest := b.pauseClass[b.Break.Min], b.pauseClass[b.Limits.MaxBreak]
	closing, arrivals := b.closing(at)-c.walkMinute*float64(minute), c.arrivals[minute*c.stride+int32(level):]
	for k, n := range c.inReach(w.graph, b, at) {
		if k%placesPerCheck == placesPerCheck-1 {
			if rest, cost := c.farther(b, minute+n.Walk); closing+cost+c.scale.Cost(rest[level&3]) >= limit {
				break
			}
		}
		if w.spent += 3; closing+c.scale.Cost(arrivals[w.arrivalsFrom[at.Place][k]*c.stride]) >= limit {
			continue
		}
		there, costs, walk := at.Time+n.Walk, c.costs[kindOf(n)].byLength, closing+c.walkMinute*float64(minute+n.Walk)
		from, to := w.openings.From(n.Place, there+b.Break.Min),
			w.openings.From(n.Place, min(there+b.Limits.MaxBreak, b.last)+1)
		for position := from; position < to; position++ {
			length := w.openings.Times[position] - there
			cost := walk + costs[length] + c.scale.Cost(c.resume[position][level&3])
			list.add(choice{cost, w.openings.IDs[position], length}, b.pauseClass[length])
		}
		limit, w.spent = list.widest(shortest, longest), w.spent+15+4*int(max(to-from, 0))
	}
	return list.all()
}
