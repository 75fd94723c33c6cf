package labelling

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// levels has a cost for each number of pieces begun, less one.
type levels = [timetable.MaxPieces]float64

var unreachable = levels{infinity, infinity, infinity, infinity}

// lower takes each level down to that of another, with a cost added.
func lower(l, to *levels, plus float64) {
	for level := range l {
		if total := to[level] + plus; total < l[level] {
			l[level] = total
		}
	}
}

// completions bound the rest of a band's duties under one minorant. They keep the number
// of pieces and the lengths of pieces and breaks, and drop the rules that look further back.
type completions struct {
	minorant
	// By vertex, from the band's first: for a piece that begins there, for a break after ending a piece
	// there, and for all that can follow a move to there.
	begin, pause, arrive []levels
	// aged is that last bound for each age of the piece.
	aged  []float64
	ticks []int32
	breakBounds
	// These are the costs of a minute on duty, at work and on foot, and root is the bound on the whole band.
	minute, workMinute, walkMinute, root float64
	// scanned counts the openings that the pass looked at.
	scanned int
}

// arcCost returns a move's cost under the minorant.
func (c *completions) arcCost(s *shape, a *arc) float64 {
	cost := a.cost + c.workMinute*float64(a.work) + c.driving*float64(a.drive) + c.lineChange*float64(a.lineChanges)
	if a.rest {
		return cost + s.spreadMinute*float64(a.wait) + c.paid*s.breakPay[a.wait]
	}
	return cost
}

func (c *completions) reset(g *graph, b *band, m minorant) {
	size := int(b.to - b.from)
	c.minorant, c.minute, c.scanned = m, b.spreadMinute+m.paid+m.onDuty, 0
	c.workMinute, c.walkMinute = c.minute+m.work+b.workMinute, c.minute+b.walkMinute
	c.aged, c.ticks = sized(c.aged, size*len(b.unreached)), sized(c.ticks, size)
	c.begin, c.pause, c.arrive = sized(c.begin, size), sized(c.pause, size), sized(c.arrive, size)
	c.resetBreaks(g, b)
}

// compute is one pass backwards over the band's vertices.
func (c *completions) compute(g *graph, b *band, m minorant) {
	c.reset(g, b, m)
	pieces := b.limits.Pieces
	for v := b.to - 1; v >= b.from; v-- {
		at := &g.vertices[v]
		c.stepBackTo(at.Time)
		c.arrive[v-b.from], c.pause[v-b.from] = c.boundMoves(g, b, v), unreachable
		copy(c.begin[v-b.from][:], c.agedAt(b, v)[:pieces])
		if at.end < infinity {
			c.boundEnd(g, b, v)
		}
		if at.begin < infinity && pieces > 1 {
			c.open(g, b, v)
		}
	}
	c.root = infinity
	for _, v := range b.starts {
		c.root = min(c.root, c.fromStart(g, b, v))
	}
}

// fromStart bounds the duties that begin at a vertex.
func (c *completions) fromStart(g *graph, b *band, v int32) float64 {
	at := &g.vertices[v]
	return b.firstOpening(at) + c.minute*float64(at.Time-at.SignOn) + c.begin[v-b.from][0]
}

// signOff bounds what it costs to end a duty at a vertex.
func (c *completions) signOff(b *band, at *vertex) float64 {
	shortest, longest := at.SignOff-b.latest, b.longest(at)
	if shortest > b.Spread.Max || !b.End.Holds(at.SignOff) || longest < max(b.Spread.Min, b.Work.Min) {
		return infinity
	}
	return b.lastClosing(at) + c.minute*float64(at.SignOff-at.Time) + b.intercept(&c.minorant, shortest, longest)
}

// boundEnd bounds what can follow a piece that ends at a vertex.
func (c *completions) boundEnd(g *graph, b *band, v int32) {
	at, pause, arrive := &g.vertices[v], &c.pause[v-b.from], &c.arrive[v-b.from]
	breaks := b.limits.Pieces - 1
	if breaks > 0 {
		lower(pause, c.boundBreaks(g, b, at), b.closing(at))
	}
	end, signOff := *pause, c.signOff(b, at)
	for level := int(b.Pieces.Min) - 1; level <= breaks; level++ {
		end[level] = min(end[level], signOff)
	}
	lower(arrive, &end, 0)
	c.offerEnd(b, v, &end)
}

func sized[T any](s []T, size int) []T { return slices.Grow(s[:0], size)[:size] }
