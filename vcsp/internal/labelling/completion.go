package labelling

import (
	"math"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// levels has a bound for each number of pieces begun, less one.
type levels = [timetable.MaxPieces]int32

var unreachable = levels(minplus.Unreached(timetable.MaxPieces))

// plus returns the levels with a cost added.
func plus(l *levels, cost int32) levels {
	const most = minplus.Unreachable - 1 // so that it can be a pattern
	return levels{min(l[0]+cost, most), min(l[1]+cost, most), min(l[2]+cost, most), min(l[3]+cost, most)}
}

// repeat fills a pattern with the first levels, as many as a stride.
func repeat(p *minplus.Pattern, l levels, stride int32) *minplus.Pattern {
	last := stride - 1
	l = levels{l[0], l[1&last&3], l[2&last&3], l[3&last&3]}
	for k := 0; k < len(p); k += len(l) {
		*(*levels)(p[k:]) = l
	}
	return p
}

// completions bound the rest of a band's duties under one minorant. They keep the number
// of pieces and the lengths of pieces and breaks, and drop the rules that look further back.
type completions struct {
	dutycost.Minorant
	scale minplus.Scale
	// By vertex, from the band's first: for a piece that begins there, for a break after ending a piece
	// there, and for all that can follow a move to there.
	begin, pause, arrive []levels
	// aged has that last bound in a row for each vertex, by the age of the piece.
	aged []int32
	breakBounds
	// These are the costs of a minute on duty, at work and on foot, and root is the bound on the whole band.
	minute, workMinute, walkMinute, root float64
	// intercepts are by the minute of signing off, from the band's earliest sign-on. NaN is for one not yet known.
	intercepts []float64

	unreached []int32
	terms     []minplus.Term
	pattern   minplus.Pattern
	spent     int
}

// arcCost returns a move's cost under the minorant.
func (c *completions) arcCost(s *shape, a *arc) float64 {
	cost := a.cost + c.workMinute*float64(a.work) + c.Driving*float64(a.drive) + c.LineChange*float64(a.lineChanges)
	if a.rest {
		return cost + s.SpreadMinute*float64(a.wait) + c.Paid*s.BreakPay[a.wait]
	}
	return cost
}

// value returns a label's cost with the minorant so far.
func (c *completions) value(s *shape, l *label, time int32) float64 {
	spread := float64(time - l.SignOn)
	onDuty := spread - float64(l.breaks)
	return l.cost + s.SpreadMinute*spread + c.Paid*(onDuty+l.paidBreaks) + c.OnDuty*onDuty +
		c.Work*float64(l.Work) + c.Driving*float64(l.Driving) + c.LineChange*float64(l.LineChanges)
}

// after bounds the rest of a label's duty, once it has moved to a vertex.
func (c *completions) after(b *band, l *label, v, age int32) float64 {
	return c.scale.Cost(c.aged[(v-b.from)*b.ages.width+min(age, b.ages.count-1)*b.ages.stride+int32(l.pieces)-1])
}

func (c *completions) reset(g *graph, b *band, m dutycost.Minorant) {
	size, minutes := int(b.to-b.from), b.latest+b.Spread.Max-b.earliest+1
	c.Minorant, c.minute, c.spent = m, b.SpreadMinute+m.Paid+m.OnDuty, 0
	c.workMinute, c.walkMinute = c.minute+m.Work+b.WorkMinute, c.minute+b.WalkMinute
	// Every sum is of some moves, and of a few terms that each are at most the rates over the band's minutes.
	const terms = 6
	rates := c.workMinute + c.walkMinute + m.Driving + m.Paid*b.PaidRate
	changes := m.LineChange * float64(min(int32(len(g.net.Trips)), minutes)+b.Resources.LineChanges)
	byClock := 2 * timetable.MaxPieces * rules.ClockCost(&b.Pay, b.last)
	c.scale = minplus.NewScale(g.largestPath + terms*rates*float64(minutes) + changes + byClock + b.LeastPay(b.Spread.Max))
	c.aged = scratch.Sized(c.aged, size*int(b.ages.width)+minplus.Slack)
	c.begin, c.pause, c.arrive = scratch.Sized(c.begin, size), scratch.Sized(c.pause, size), scratch.Sized(c.arrive, size)
	c.intercepts = scratch.Filled(c.intercepts, int(minutes), math.NaN())
	if lanes := int(max(b.ages.width, timetable.MaxPieces*g.minutes)); len(c.unreached) < lanes {
		c.unreached = minplus.Unreached(lanes)
	}
	c.resetBreaks(g, b)
}

// compute is one pass backwards over the band's vertices.
func (c *completions) compute(g *graph, b *band, m dutycost.Minorant) {
	c.reset(g, b, m)
	ages := &b.ages
	for v := b.to - 1; v >= b.from; v-- {
		at, row := &g.vertices[v], c.aged[(v-b.from)*ages.width:]
		aged := row[:minplus.Padded(ages.lanes)]
		c.stepBackTo(at.Time)
		minplus.Lower(aged, c.unreached, c.aged, c.moves(g, b, v), &nothing)
		c.begin[v-b.from], c.pause[v-b.from] = levels(aged), unreachable
		if at.end < infinity {
			c.offer(aged, aged, ages.mayEnd, c.boundEnd(g, b, v), ages)
		}
		c.arrive[v-b.from] = ages.least(aged)
		if ages.hasCopies() {
			copied := levels(aged)
			if ages.open {
				copied = c.arrive[v-b.from]
			}
			c.offer(row[ages.lanes:][:len(aged)], c.unreached, ages.zeros, copied, ages)
		}
		if at.begin < infinity && b.Limits.Pieces > 1 {
			c.open(g, b, v)
		}
	}
	arcs := int(g.vertices[b.to-1].lastArc - g.vertices[b.from].arcs)
	c.root, c.spent = infinity, c.spent+arcs*(3+int(ages.lanes)/32)+int(b.to-b.from)*70
	for _, v := range b.starts {
		c.root = min(c.root, c.fromStart(g, b, v))
	}
}

var nothing minplus.Pattern

// offer sets a row to the lesser of a start, and of some levels at the ages at which a mask is zero.
func (c *completions) offer(row, start, mask []int32, l levels, a *ages) {
	minplus.Lower(row, start, mask, []minplus.Term{{Lanes: a.lanes}}, repeat(&c.pattern, plus(&l, 0), a.stride))
}

// moves returns a term for each arc that leaves a vertex within the band.
func (c *completions) moves(g *graph, b *band, v int32) []minplus.Term {
	ages, arcs, now := &b.ages, g.arcs[g.vertices[v].arcs:g.vertices[v].lastArc], b.ticks[v]
	c.terms = scratch.Sized(c.terms, len(arcs))
	count := 0
	for k := range arcs {
		a := &arcs[k]
		if a.to >= b.to {
			continue
		}
		older := b.ticks[a.to] - now
		shift, lanes := older*ages.stride, (ages.count-older)*ages.stride
		if ages.open {
			shift, lanes = min(shift, ages.lanes), ages.lanes
		} else if ages.restart(a) {
			shift, lanes = ages.lanes, (ages.count-ages.ticksAt(g.vertices[a.to].Time-a.wait)+now)*ages.stride
		}
		c.terms[count] = minplus.Term{
			At: (a.to-b.from)*ages.width + shift, Lanes: lanes, Cost: c.scale.Down(c.arcCost(b.shape, a)),
		}
		count++
	}
	return c.terms[:count]
}

// least returns the least bounds of a row over all ages. Until a piece may end, an older one has more ways on, and
// from then on it has fewer.
func (a *ages) least(row []int32) levels {
	l := levels(row[a.minAge*a.stride:][:timetable.MaxPieces])
	for k := int32(0); k < a.minAge*a.stride && !a.open; k += a.stride {
		younger := levels(row[k:][:timetable.MaxPieces])
		l = levels{min(l[0], younger[0]), min(l[1], younger[1]), min(l[2], younger[2]), min(l[3], younger[3])}
	}
	return l
}

// fromStart bounds the duties that begin at a vertex.
func (c *completions) fromStart(g *graph, b *band, v int32) float64 {
	at := &g.vertices[v]
	return b.firstOpening(at) + c.minute*float64(at.Time-at.SignOn) + c.scale.Cost(c.begin[v-b.from][0])
}

// signOff bounds what it costs to end a duty at a vertex.
func (c *completions) signOff(b *band, at *vertex) float64 {
	shortest, longest := at.SignOff-b.latest, b.longest(at)
	if shortest > b.Spread.Max || !b.End.Holds(at.SignOff) || longest < max(b.Spread.Min, b.Work.Min) {
		return infinity
	}
	intercept := &c.intercepts[at.SignOff-b.earliest]
	if math.IsNaN(*intercept) {
		*intercept = b.Intercept(&c.Minorant, shortest, longest)
	}
	return b.lastClosing(at) + c.minute*float64(at.SignOff-at.Time) + *intercept
}

// boundEnd bounds what can follow a piece that ends at a vertex.
func (c *completions) boundEnd(g *graph, b *band, v int32) levels {
	at, breaks := &g.vertices[v], b.Limits.Pieces-1
	if breaks > 0 {
		c.pause[v-b.from] = c.boundBreaks(g, b, at)
	}
	end := c.pause[v-b.from]
	if signOff := c.signOff(b, at); signOff < infinity {
		for level, cost := int(b.Pieces.Min)-1, c.scale.Down(signOff); level <= breaks; level++ {
			end[level&3] = min(end[level&3], cost)
		}
	}
	return end
}
