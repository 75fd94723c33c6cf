package labelling

import (
	"github.com/partita-solver/partita/internal/numeric/simd"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// ages are the lengths of a piece that completions tell apart. An age counts the ticks of
// one clock since the piece began, so that rounding does not add up along it.
type ages struct {
	tick, count int32
	// A piece may end from minAge on. If open, the last age stands for all greater ones.
	minAge int32
	open   bool
	// A wait of at least restartPause begins a new age, as a new piece does.
	restartPause int32
}

func (a *ages) restart(move *arc) bool { return move.wait >= a.restartPause && move.pause }

// agesOf leaves out the longest length where it seldom binds, and then ticks faster. If a
// rule asks for a pause sooner than a piece must end, it counts the time since a pause instead.
func agesOf(s *shape) ages {
	const mostOpen, mostClosed, slack = 8, 36, 60
	length, a := s.Piece, ages{restartPause: timetable.Never}
	neverBinds := min(s.Work.Max, s.Spread.Max) - slack
	if s.resources.Stint < min(s.Piece.Max, neverBinds) {
		length, a.restartPause = timetable.Span{Max: s.resources.Stint}, s.resources.StintPause
	}
	a.open = length.Max > neverBinds
	if a.open {
		a.tick = length.Min/mostOpen + 1
		a.count = length.Min/a.tick + 1
	} else {
		a.tick = length.Max/mostClosed + 1
		a.count = (length.Max+a.tick-1)/a.tick + 1
	}
	a.minAge = length.Min / a.tick
	return a
}

func (a *ages) ticksAt(time int32) int32 {
	const beforeAll = 1 << 20
	return (time + beforeAll) / a.tick
}

// agedAt returns a vertex's completions by age, and within that by level.
func (c *completions) agedAt(b *band, v int32) []float64 {
	size := b.ages.count * int32(b.limits.Pieces)
	return c.aged[(v-b.from)*size:][:size]
}

// boundMoves bounds moving on from a vertex at each age, and returns the bound for any.
func (c *completions) boundMoves(g *graph, b *band, v int32) levels {
	at, pieces, aged, move := &g.vertices[v], int32(b.limits.Pieces), c.agedAt(b, v), unreachable
	copy(aged, b.unreached)
	c.ticks[v-b.from] = b.ages.ticksAt(at.Time)
	// past is by age, for the moves that lead from there beyond the last.
	var past [9]levels
	for age := int32(0); b.ages.open && age < b.ages.count; age++ {
		past[age] = unreachable
	}
	for k := at.arcs; k < at.lastArc; k++ {
		a := &g.arcs[k]
		if a.to >= b.to {
			continue
		}
		cost, next, older := c.arcCost(b.shape, a), &c.arrive[a.to-b.from], c.ticks[a.to-b.from]-c.ticks[v-b.from]
		if b.ages.restart(a) {
			c.boundRestart(g, b, v, a, cost)
		} else if older < b.ages.count {
			simd.MinPlus(aged[:(b.ages.count-older)*pieces], c.agedAt(b, a.to)[older*pieces:], cost)
		}
		if b.ages.open {
			lower(&past[max(b.ages.count-1-older, 0)], next, cost)
		} else {
			lower(&move, next, cost)
		}
	}
	for age := int32(0); b.ages.open && age < b.ages.count; age++ {
		lower(&move, &past[age], 0)
		for level := range pieces {
			if total := move[level&3]; total < aged[age*pieces+level] {
				aged[age*pieces+level] = total
			}
		}
	}
	return move
}

// boundRestart bounds a move that ends with a pause, at each age that lasts until then.
func (c *completions) boundRestart(g *graph, b *band, v int32, a *arc, cost float64) {
	pieces, aged, fresh := int32(b.limits.Pieces), c.agedAt(b, v), c.agedAt(b, a.to)
	older := b.ages.ticksAt(g.vertices[a.to].Time-a.wait) - c.ticks[v-b.from]
	for level := range pieces {
		total := cost + fresh[level]
		// A younger age has every way on that an older has, so its bound is no higher.
		for k := (b.ages.count-older-1)*pieces + level; k >= 0 && total < aged[k]; k -= pieces {
			aged[k] = total
		}
	}
}

// offerEnd lets a piece end at a vertex, at each age at which it may.
func (c *completions) offerEnd(b *band, v int32, end *levels) {
	pieces, aged := b.limits.Pieces, c.agedAt(b, v)
	for level := range pieces {
		for k := int(b.ages.minAge)*pieces + level; k < len(aged) && end[level&3] < infinity; k += pieces {
			if total := end[level&3]; total < aged[k] {
				aged[k] = total
			}
		}
	}
}

// after bounds the rest of a label's duty, once it has moved to a vertex.
func (c *completions) after(b *band, l *label, v, age int32) float64 {
	return c.agedAt(b, v)[min(age, b.ages.count-1)*int32(b.limits.Pieces)+int32(l.pieces)-1]
}
