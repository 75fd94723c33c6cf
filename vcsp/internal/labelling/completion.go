package labelling

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/internal/numeric/simd"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// levels has a cost for each number of pieces begun, less one.
type levels [timetable.MaxPieces]float64

var unreachable = levels{infinity, infinity, infinity, infinity}

func (l *levels) lower(to *levels, plus float64) {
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
	// resume is by level, site and minute of getting there on foot: a break and all after it.
	resume               []float64
	firstMinute, minutes int32
	// These are the costs of a break by falling length, where it is sure to be a pause and where not.
	breakCost, anyBreakCost []float64
	// minute is the cost of one on duty, and root the bound on the whole band.
	minute, root float64
}

func (c *completions) resumeRow(g *graph, level int, site int32) []float64 {
	return c.resume[(int32(level*len(g.sites))+site)*c.minutes:][:c.minutes]
}

// arcCost returns a move's cost under the minorant.
func (c *completions) arcCost(s *shape, a *arc) float64 {
	cost := a.cost + (c.minute+c.work+c.driving)*float64(a.drive)
	if a.rest {
		return cost + s.spreadMinute*float64(a.wait) + c.paid*s.breakPay[a.wait]
	}
	return cost + (c.minute+c.work)*float64(a.wait)
}

func (c *completions) reset(g *graph, b *band, m minorant) {
	size, pieces := int(b.to-b.from), b.limits.Pieces
	c.minorant, c.minute = m, b.spreadMinute+m.paid+m.onDuty
	c.aged, c.ticks = sized(c.aged, size*len(b.unreached)), sized(c.ticks, size)
	c.begin, c.pause, c.arrive = sized(c.begin, size), sized(c.pause, size), sized(c.arrive, size)
	c.firstMinute = g.vertices[b.from].Time
	c.minutes = g.vertices[b.to-1].Time - c.firstMinute + 1
	c.resume = sized(c.resume, (pieces-1)*len(g.sites)*int(c.minutes))
	for k := range c.resume {
		c.resume[k] = infinity
	}
	c.breakCost, c.anyBreakCost = c.breakCost[:0], c.anyBreakCost[:0]
	for length := b.limits.MaxBreak; length >= b.Break.Min && pieces > 1; length-- {
		cost := b.spreadMinute*float64(length) + m.paid*b.breakPay[length]
		c.breakCost, c.anyBreakCost = append(c.breakCost, cost), append(c.anyBreakCost, min(cost, c.minute*float64(length)))
	}
}

// compute is one pass backwards over the band's vertices.
func (c *completions) compute(g *graph, b *band, m minorant, fixed float64) {
	c.reset(g, b, m)
	pieces := b.limits.Pieces
	for v := b.to - 1; v >= b.from; v-- {
		at := &g.vertices[v]
		c.arrive[v-b.from], c.pause[v-b.from] = c.boundMoves(g, b, v), unreachable
		copy(c.begin[v-b.from][:], c.agedAt(b, v)[:pieces])
		if at.end < infinity {
			c.boundEnd(g, b, v)
		}
		if at.begin < infinity && pieces > 1 {
			c.spreadBegin(g, b, at, &c.begin[v-b.from])
		}
	}
	c.root = infinity
	for _, v := range b.starts {
		at := &g.vertices[v]
		c.root = min(c.root, fixed+at.begin+c.minute*float64(at.Time-at.SignOn)+c.begin[v-b.from][0])
	}
}

// boundEnd bounds what can follow a piece that ends at a vertex.
func (c *completions) boundEnd(g *graph, b *band, v int32) {
	at, pause, arrive := &g.vertices[v], &c.pause[v-b.from], &c.arrive[v-b.from]
	walks, breaks, stride := g.net.Walk[at.Place], b.limits.Pieces-1, len(g.sites)*int(c.minutes)
	for k := 0; k < len(g.sites) && breaks > 0; k++ {
		walk := int32(walks[g.sites[k].place])
		if there := at.Time + walk - c.firstMinute; there < c.minutes {
			cost, index := at.end+c.minute*float64(walk), k*int(c.minutes)+int(there)
			for level := range breaks {
				if total := cost + c.resume[index+level*stride]; total < pause[level&3] {
					pause[level&3] = total
				}
			}
		}
	}
	signOff := infinity
	if longest := min(at.SignOff-b.earliest, b.Spread.Max); at.SignOff-b.latest <= b.Spread.Max && b.End.Holds(at.SignOff) && longest >= max(b.Spread.Min, b.Work.Min) {
		signOff = at.end + c.minute*float64(at.SignOff-at.Time) + b.intercept(&c.minorant, longest) + b.Pay.Minute*rules.Premium(b.Pay.SpreadPremium, at.SignOff-b.latest)
	}
	end := *pause
	for level := int(b.Pieces.Min) - 1; level <= breaks; level++ {
		end[level] = min(end[level], signOff)
	}
	arrive.lower(&end, 0)
	c.offerEnd(b, v, &end)
}

// spreadBegin offers a piece that begins at a vertex to each minute from which a break leads there.
func (c *completions) spreadBegin(g *graph, b *band, at *vertex, move *levels) {
	costs := c.anyBreakCost
	if g.sites[at.site].rest {
		costs = c.breakCost
	}
	first, last := at.Time-c.firstMinute-b.limits.MaxBreak, at.Time-c.firstMinute-b.Break.Min
	for level := 1; level < b.limits.Pieces && last >= 0; level++ {
		if move[level] < infinity {
			simd.MinPlus(c.resumeRow(g, level-1, at.site)[max(first, 0):last+1], costs[max(-first, 0):], at.begin+move[level])
		}
	}
}

func sized[T any](s []T, size int) []T { return slices.Grow(s[:0], size)[:size] }
