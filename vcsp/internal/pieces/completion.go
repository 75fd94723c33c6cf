package pieces

import (
	"cmp"
	"context"
	"math"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// bounder is one worker's memory for filling completion bounds.
type bounder struct {
	*pricedNetwork
	terms   []minplus.Term
	pieces  []roundedPiece
	windows []window
	spent   int
}

var nothing minplus.Pattern

// boundCompletions fills a shape's tables, backwards from its last piece, for the duties that sign on within a band.
func (o *engine) boundCompletions(ctx context.Context, s *shape, band timetable.Span) (err error) {
	s.keepTo(o.pricedNetwork, band)
	s.rows = rows{
		int32(s.Limits.Pieces), int32(len(s.breaks)), int32(len(o.forward.events)), int32(len(o.backward.events)),
	}
	if s.pieces == 1 {
		return nil
	}
	o.layTables(s)
	ends, openings := len(o.forward.events), len(o.backward.events)
	each := func(loop countedLoop, count int, fill func(b *bounder, k int32)) {
		err = cmp.Or(err, loop(ctx, len(o.workers), count, func(worker, k int) int {
			b := &o.workers[worker].bounder
			b.spent = 0
			fill(b, int32(k))
			return b.spent
		}))
	}
	periods := o.listPeriods(s)
	each(parallel.CountedBatches, ends, func(b *bounder, e int32) { b.boundSignOff(s, e) })
	for done := s.pieces - 1; done > 0; done-- {
		each(parallel.CountedBatches, openings, func(b *bounder, k int32) { b.boundPiece(s, done, k) })
		each(parallel.Counted, len(periods), func(b *bounder, k int32) { b.boundPeriod(s, done, periods[k]) })
		each(parallel.CountedBatches, ends, func(b *bounder, k int32) { b.boundBreak(s, done, o.endsByPlace[k]) })
	}
	return err
}

type countedLoop func(ctx context.Context, workers, n int, body func(worker, index int) int) error

// layTables chooses a shape's views and its scale, and makes room for their rows.
func (o *engine) layTables(s *shape) {
	s.chooseViews(o.rate)
	// Every sum in a table has some pieces, and the totals of a few stretches of time that begin at midnight.
	const stretches = 8
	horizon, largest := max(o.lastSignOff, -o.firstSignOn, 0)+s.Spread.Max+s.Limits.MaxBreak, 0.0
	steepest := s.since(horizon).plus(s.walking, horizon)
	for _, r := range s.breaks {
		steepest = steepest.plus(r.rate, horizon).plus(totals{paid: math.Abs(r.base.paid)}, 1)
	}
	for _, v := range s.views {
		for _, m := range v.minorants {
			largest = max(largest, stretches*steepest.under(&m)+s.LeastPay(s.Spread.Max))
		}
	}
	s.scale, s.gauges = minplus.NewScale(largest+2*float64(s.pieces)*o.largestPiece), s.gauges[:0]
	for k := range s.views {
		v := &s.views[k]
		v.table = scratch.Sized(v.table, int(s.beforePiece(s.pieces, 0)*v.width)+minplus.Slack)
		scratch.Fill(v.row(unreachedRow), minplus.Unreachable)
		v.fillIntercepts(s)
		for lane, m := range v.minorants {
			s.gauges = append(s.gauges, gauge{m, v.layout, v.table[lane:], s.scale})
		}
	}
}

func (b *bounder) lower(v *view, dst []int32, start int32, terms []minplus.Term, plus *minplus.Pattern) {
	minplus.Lower(dst, v.row(start), v.table, terms, plus)
	b.spent += 15 + len(terms)*(2+len(dst)/32)
}

// boundSignOff fills the rows of a last piece that ends at an event.
func (b *bounder) boundSignOff(s *shape, end int32) {
	e, finish := &b.forward.events[end], s.finishes[end]
	for k := range s.views {
		v, plus := &s.views[k], nothing
		b.terms = b.terms[:0]
		if finish.cost < infinity && e.reach-e.time <= s.Spread.Max {
			b.terms, plus = append(b.terms, v.term(interceptRow, v.elapsed(e.time, e.reach, 0), 0)), v.pattern(s.scale, finish)
		}
		b.lower(v, v.row(s.afterPiece(s.pieces, end)), unreachedRow, b.terms, &plus)
	}
}

func (b *bounder) boundPiece(s *shape, done, position int32) {
	d, time, all := b.forward, b.openings.Times[position], s.needsAll || done+1 < s.pieces
	if time < s.band.Min {
		return
	}
	first, end := d.eventFrom(time+s.Piece.Min), d.eventFrom(min(time+s.Limits.MaxPiece, s.deadline())+1)
	rowOfFirst := s.afterPiece(done+1, 0)
	pieces := b.pieces[:0]
	for _, f := range d.fans[b.openings.IDs[position]] {
		for _, stop := range f.stopsFrom(first, all) {
			if stop.event >= end {
				break
			}
			if stop.beatenBy < first {
				pieces = append(pieces, roundedPiece{
					rowOfFirst + stop.event, d.events[stop.event].time, s.scale.Down(f.offset + stop.cost),
				})
			}
		}
	}
	b.pieces, b.terms, b.spent = pieces, scratch.Sized(b.terms, len(pieces)), b.spent+3*len(pieces)
	for k := range s.views {
		v, terms := &s.views[k], b.terms
		for j, piece := range pieces {
			terms[j] = v.term(piece.row, v.elapsed(time, piece.end, piece.end-time), piece.cost)
		}
		lanes := v.reachable(done*s.Limits.MaxPiece, s.Spread.Max)
		b.lower(v, v.row(s.beforePiece(done, position))[:lanes], unreachedRow, terms, &nothing)
	}
}

// roundedPiece has the row and the time at which a piece ends, and its cost in the tables' unit.
type roundedPiece struct{ row, end, cost int32 }

// period is the openings of one place in one period of a range of breaks, by their positions.
type period struct {
	breakRange int
	from, to   int32
}

func (o *engine) listPeriods(s *shape) (periods []period) {
	for k := range s.breaks {
		for from, r := int32(0), &s.breaks[k]; from < s.openings; {
			place, end := o.backward.events[o.openings.IDs[from]].place, r.periodStart(o.openings.Times[from])+r.Max-r.Min+1
			to := o.openings.From(place, end)
			if end > s.band.Min {
				periods = append(periods, period{k, from, to})
			}
			from = to
		}
	}
	return periods
}

// boundPeriod fills the running minima of a period, from both its ends.
func (b *bounder) boundPeriod(s *shape, done int32, p period) {
	r, times := &s.breaks[p.breakRange], b.openings.Times
	start := r.periodStart(times[p.from])
	for k := range s.views {
		v := &s.views[k]
		lanes, tailBefore := v.reachable(done*s.Limits.MaxPiece, s.Spread.Max), int32(unreachedRow)
		for position := p.from; position < p.to; position++ {
			head, tail := s.head(done, p.breakRange, position), s.tail(done, p.breakRange, position)
			plus := v.pattern(s.scale, totals{}.plus(r.rate, times[position]).plus(s.sinceOpening[position], -1))
			b.lower(v, v.row(head)[:lanes], unreachedRow, []minplus.Term{v.term(s.beforePiece(done, position), 0, 0)}, &plus)
			own := v.term(head, v.elapsed(start, times[position], 0), 0)
			b.lower(v, v.row(tail)[:lanes], tailBefore, []minplus.Term{own}, &nothing)
			tailBefore = tail
		}
		for position := p.to - 2; position >= p.from; position-- {
			head := s.head(done, p.breakRange, position)
			later := v.term(head+1, v.elapsed(times[position], times[position+1], 0), 0)
			b.lower(v, v.row(head)[:lanes], head, []minplus.Term{later}, &nothing)
		}
	}
}

// boundBreak fills the rows of a piece that ends at an event, and is not the last that its type allows.
func (b *bounder) boundBreak(s *shape, done, end int32) {
	e, row, elapsed := &b.forward.events[end], s.afterPiece(done, end), s.Spread.Max
	if e.time < s.band.Min {
		return
	}
	if done == 1 {
		elapsed = min(elapsed, b.longestLead+s.Limits.MaxPiece)
	}
	for k := range s.views {
		v, start := &s.views[k], int32(unreachedRow)
		if done >= s.Pieces.Min {
			start = s.afterPiece(s.pieces, end)
		}
		copy(v.row(row), v.row(start)[:v.reachable(done*s.Limits.MaxPiece, elapsed)])
	}
	for kind := range s.breaks {
		r := &s.breaks[kind]
		b.windows = r.windows(b.windows[:0], b.openings, e, min(e.time+s.Spread.Max, s.deadline())-s.Piece.Min)
		b.spent += 8 * len(b.openings.Nearest(e.place))
		base := s.since(e.time).plus(s.through(r, e, 0), 1)
		perWalk := s.walking.plus(r.rate, -1)
		for k := range s.views {
			v, terms := &s.views[k], b.terms[:0]
			dst := v.row(row)[:v.reachable(done*s.Limits.MaxPiece, elapsed)]
			first, walkRate := base.under(&v.minorants[0]), perWalk.under(&v.minorants[0])
			for _, w := range b.windows {
				var cost int32
				if len(v.minorants) == 1 {
					cost = s.scale.Down(first + walkRate*float64(w.walk))
				}
				if w.from < w.middle {
					terms = append(terms, v.term(s.head(done, kind, w.from), v.elapsed(e.time, b.openings.Times[w.from], 0), cost))
				}
				if w.middle < w.to {
					terms = append(terms, v.term(s.tail(done, kind, w.to-1), v.elapsed(e.time, w.border, 0), cost))
				}
				if len(v.minorants) > 1 { // the walk costs each lane its own
					plus := v.pattern(s.scale, base.plus(perWalk, w.walk))
					b.lower(v, dst, row, terms, &plus)
					terms = terms[:0]
				}
			}
			if len(terms) > 0 {
				b.lower(v, dst, row, terms, &nothing)
			}
			b.terms = terms
		}
	}
}
