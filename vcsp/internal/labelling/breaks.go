package labelling

import "github.com/partita-solver/partita/internal/numeric/simd"

// breakBounds are the part of the completions that looks across a break. Levels are those of the piece before it.
type breakBounds struct {
	// resume bounds a duty that goes on at an opening, and later one that goes on there or later at its place.
	resume, later []levels
	// anywhere is by minute from the band's first: the least of resume from then on, at any place.
	anywhere []levels
	// earliest is that for the minute which the pass has reached.
	earliest             levels
	firstMinute, reached int32
	// working is for a break that is no pause, and so counts as time on duty.
	working, pausing breakCosts
	// lastBreak is by place, since many vertices there have the same time.
	lastBreak []timedLevels
}

type timedLevels struct {
	time   int32
	levels levels
}

// breakCosts are by length: the cost of such a break, and the least of that and any longer one.
type breakCosts struct{ exactly, atLeast []float64 }

func (t *breakCosts) fill(b *band, cost func(length int32) float64) {
	t.exactly, t.atLeast = sized(t.exactly, int(b.limits.MaxBreak)+1), sized(t.atLeast, int(b.limits.MaxBreak)+1)
	for length, least := b.limits.MaxBreak, infinity; length >= b.Break.Min; length-- {
		t.exactly[length] = cost(length)
		least = min(least, t.exactly[length])
		t.atLeast[length] = least
	}
}

func (c *completions) resetBreaks(g *graph, b *band) {
	c.firstMinute, c.reached, c.earliest = g.vertices[b.from].Time, g.vertices[b.to-1].Time, unreachable
	c.resume, c.later = sized(c.resume, len(g.openings)), sized(c.later, len(g.openings))
	c.anywhere, c.lastBreak = sized(c.anywhere, int(c.reached-c.firstMinute+1)), sized(c.lastBreak, len(g.siteOf))
	for place := range c.lastBreak {
		c.lastBreak[place].time = c.reached + 1
	}
	if b.limits.Pieces > 1 {
		c.working.fill(b, func(length int32) float64 { return c.minute * float64(length) })
		c.pausing.fill(b, func(length int32) float64 { return b.spreadMinute*float64(length) + c.paid*b.breakPay[length] })
	}
}

func (c *completions) costsTo(n neighbour) *breakCosts {
	if n.pause {
		return &c.pausing
	}
	return &c.working
}

func (c *completions) stepBackTo(time int32) {
	for ; c.reached > time; c.reached-- {
		c.anywhere[c.reached-c.firstMinute] = c.earliest
	}
}

// open bounds a duty that goes on at a vertex after a break.
func (c *completions) open(g *graph, b *band, v int32) {
	at, resume := &g.vertices[v], unreachable
	opening := b.opening(at)
	for level := 1; level < b.limits.Pieces; level++ {
		resume[(level-1)&3] = opening + c.begin[v-b.from][level&3]
	}
	c.resume[at.opening], c.later[at.opening] = resume, resume
	if s, next := &g.siteOf[at.Place], at.opening+1; next < s.openings+s.count && g.openings[next] < b.to {
		lower(&c.later[at.opening], &c.later[next], 0)
	}
	lower(&c.earliest, &resume, 0)
}

// farther bounds a break, and all after it, for a driver who is at its place no sooner than a time.
func (c *completions) farther(b *band, time int32) (rest *levels, cost float64) {
	if minute := time + b.Break.Min - c.firstMinute; int(minute) < len(c.anywhere) {
		return &c.anywhere[minute], min(c.working.atLeast[b.Break.Min], c.pausing.atLeast[b.Break.Min])
	}
	return &unreachable, 0
}

// boundBreaks bounds a break from a vertex's place and time, and all after it. It takes the
// places by the walk there, and stops once the best of those left cannot do better.
func (c *completions) boundBreaks(g *graph, b *band, at *vertex) *levels {
	last := &c.lastBreak[at.Place]
	best := &last.levels
	if last.time == at.Time {
		return best
	}
	*last = timedLevels{at.Time, unreachable}
	improves := func(l *levels, plus float64) bool {
		return l[0]+plus < best[0] || l[1]+plus < best[1] || l[2]+plus < best[2]
	}
	for _, n := range g.nearest[at.Place] {
		there, walk, costs := at.Time+n.walk, c.walkMinute*float64(n.walk), c.costsTo(n)
		if rest, cost := c.farther(b, there); !improves(rest, walk+cost) {
			break
		}
		from, to := g.openingsFor(b, n.place, there)
		if c.scanned += 15; from < to && improves(&c.later[from], walk+costs.atLeast[g.times[from]-there]) {
			least := simd.MinPlusRows(c.resume[from:to], g.times[from:to], there, costs.exactly)
			lower(best, &least, walk)
			c.scanned += int(to - from)
		}
	}
	return best
}

// breaksFrom lists the vertices at which work can go on, with a completion below a limit.
func (w *sweeper) breaksFrom(at *vertex, level int, limit float64) []choice {
	b, c, list := w.band, &w.bounds[0], &w.shortlist
	list.reset(w.choices, limit)
	shortest, longest, closing := b.pauseClass[b.Break.Min], b.pauseClass[b.limits.MaxBreak], b.closing(at)
	for _, n := range w.nearest[at.Place] {
		there, walk, costs := at.Time+n.walk, closing+c.walkMinute*float64(n.walk), c.costsTo(n)
		if rest, cost := c.farther(b, there); walk+cost+rest[level&3] >= list.widest(shortest, longest) {
			break
		}
		from, to := w.openingsFor(b, n.place, there)
		for k := from; k < to; k++ {
			length := w.times[k] - there
			kind := b.pauseClass[length]
			if w.effort++; walk+costs.atLeast[length]+c.later[k][level&3] >= list.widest(kind, longest) {
				break
			}
			list.add(choice{walk + costs.exactly[length] + c.resume[k][level&3], w.openings[k], length}, kind)
		}
	}
	return list.all()
}
