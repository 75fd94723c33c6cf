package pieces

import (
	"math/bits"

	"github.com/partita-solver/partita/internal/numeric/minplus"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
)

// view is one family of completion bounds. It keeps one of the limits that tie pieces together, and drops the other.
// A row has a lane for each level of that resource so far, and within a level for each minorant.
type view struct {
	layout
	minorants []dutycost.Minorant // their number divides a block
	table     []int32
}

// layout finds the lanes of a view.
type layout struct {
	// One of these has all its bits set, if that resource is kept. The spread is counted by the ticks of one clock, so
	// that rounding does not add up along a duty.
	workMask, spreadMask int32
	// A level is 2^grain minutes, rounded so as to favour the duty. lag is from signing on to the time from which the
	// spread is counted, so that its limit falls at the end of the last level.
	grain, lag int32
	// stride is the lanes of a level, and width those of a row.
	levels, stride, width int32
}

// gauge is one minorant of a view, with the view's table from that minorant's first lane on.
type gauge struct {
	dutycost.Minorant
	layout
	lanes []int32
	scale minplus.Scale
}

// rest returns the bound in a row on the rest of a duty, at a time.
func (g *gauge) rest(row, signOn, time, worked int32) float64 {
	return g.scale.Cost(g.lanes[row*g.width+min(g.elapsed(signOn+g.lag, time, worked), g.levels-1)*g.stride])
}

// chooseViews sets the views for a mean dual of a minute. Where a duty's fixed cost is most of its cost, it works for
// as long as it may, and the levels of work prune best. Where pay is, the slopes do.
func (s *shape) chooseViews(rate float64) {
	const finest, fine, middling, coarse = 767, 255, 127, 63
	byWork, bySpread := layout{workMask: -1}, layout{spreadMask: -1}
	pay, rise := s.Pay.Minute, max(s.OvertimeRate(), 0.75*rate-s.Pay.Minute)
	at := func(share float64) float64 { return pay + share*rise }
	s.views = s.views[:0]
	switch isLong := s.pieces > 2; {
	case s.isPaid:
		s.addView(layout{}, 1, 0, 0.3*pay, 0.5*pay, 0.7*pay, 0.8*pay, 0.9*pay, pay,
			at(0.07), at(0.15), at(0.25), at(0.35), at(0.5), at(0.7), at(1), at(1.4), at(2))
		if isLong {
			s.addView(bySpread, coarse, 0.5*pay, 0.7*pay, 0.85*pay, pay, at(0.15), at(0.3), at(0.6), at(1.1))
			s.addView(byWork, middling, pay, at(0.3))
		} else {
			s.addView(bySpread, fine, at(0.1))
		}
	case isLong: // rounding would add up over the pieces
		s.addView(byWork, finest, pay)
		s.addView(bySpread, middling, pay)
	default:
		s.addView(byWork, fine, pay)
		s.addView(bySpread, fine, pay)
	}
}

// addView adds one that keeps the resource of a layout, in at most so many levels.
func (s *shape) addView(l layout, mostLevels int32, slopes ...float64) {
	limit := s.Limits.MaxWork&l.workMask | s.Spread.Max&l.spreadMask
	l.grain, l.stride = int32(bits.Len32(uint32(limit/mostLevels))), int32(len(slopes))
	l.lag, l.levels = limit%(1<<l.grain)-1<<l.grain, limit>>l.grain+1+1&l.spreadMask
	l.width = minplus.Padded(l.levels * l.stride)
	s.views = scratch.Sized(s.views, len(s.views)+1)
	v := &s.views[len(s.views)-1]
	v.layout, v.minorants = l, v.minorants[:0]
	for _, slope := range slopes {
		v.minorants = append(v.minorants, s.MinorantAt(slope, 0))
	}
}

// elapsed returns the levels that pass between two times, of which some minutes are work.
func (l *layout) elapsed(from, to, worked int32) int32 {
	grain := uint32(l.grain) % 32
	return (worked&l.workMask|to&l.spreadMask)>>grain - from&l.spreadMask>>grain
}

func (v *view) row(k int32) []int32 { return v.table[k*v.width:][:v.width] }

// term offers a row at some levels further on.
func (v *view) term(row, levels, cost int32) minplus.Term {
	return minplus.Term{At: row*v.width + levels*v.stride, Lanes: (v.levels - levels) * v.stride, Cost: cost}
}

// pattern returns the value of some totals in each lane.
func (v *view) pattern(scale minplus.Scale, t totals) (p minplus.Pattern) {
	for k := range v.minorants {
		p[k] = scale.Down(t.under(&v.minorants[k]))
	}
	for k := len(v.minorants); k < len(p); k++ {
		p[k] = p[k-len(v.minorants)]
	}
	return p
}

// reachable returns the lanes of a row that a duty can be in, after at most so much work and spread.
func (v *view) reachable(worked, elapsed int32) int32 {
	levels := v.elapsed(0, elapsed, worked) + 3 // each end of the spread is rounded
	return min(minplus.Padded(levels*v.stride), v.width)
}

// fillIntercepts writes the row of a duty that has signed off.
func (v *view) fillIntercepts(s *shape) {
	row := v.row(interceptRow)
	scratch.Fill(row, minplus.Unreachable)
	for level := range v.levels {
		shortest, longest := int32(0), s.Spread.Max
		if v.spreadMask != 0 {
			middle, doubt := level<<v.grain+v.lag, int32(1)<<v.grain-1
			shortest, longest = max(middle-doubt, 0), min(middle+doubt, longest)
		}
		for k := 0; k < len(v.minorants) && longest >= max(shortest, s.Spread.Min, s.Work.Min); k++ {
			row[int(level)*len(v.minorants)+k] = s.scale.Down(s.Intercept(&v.minorants[k], shortest, longest))
		}
	}
}

// Every table begins with a row that is unreachable, and that of the intercepts.
const unreachedRow, interceptRow, firstRow = 0, 1, 2

// rows numbers the others, alike in all of a shape's views. Each bounds the rest of a duty that has done so many
// pieces.
type rows struct{ pieces, ranges, ends, openings int32 }

// afterPiece is for a piece that stops at an event. It holds the piece's since, so that a stop's cost is all to add.
func (r *rows) afterPiece(done, event int32) int32 { return firstRow + (done-1)*r.ends + event }

// beforePiece is for a piece that begins at an opening, and whose since has been taken off.
func (r *rows) beforePiece(done, position int32) int32 {
	return r.afterPiece(r.pieces+1, 0) + (done-1)*(1+2*r.ranges)*r.openings + position
}

// head is for a break of a range that ends at an opening, or later at its place and in its period. The levels count
// from the opening's time, and the row holds the break's totals since midnight.
func (r *rows) head(done int32, breakRange int, position int32) int32 {
	return r.beforePiece(done, position) + (1+2*int32(breakRange))*r.openings
}

// tail is like head, for the openings from the start of the period. The levels count from that start.
func (r *rows) tail(done int32, breakRange int, position int32) int32 {
	return r.head(done, breakRange, position) + r.openings
}
