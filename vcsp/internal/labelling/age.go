package labelling

import (
	"math/bits"
	"slices"

	"github.com/partita-solver/partita/internal/numeric/minplus"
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

	// A vertex's row of bounds has stride lanes for each age, one for each number of pieces begun. If the ages are open
	// or can restart, it goes on with as many copies of the last age or the first.
	stride, lanes, width int32
	// mayEnd is a row that is zero at the ages at which a piece may end, and zeros one that is zero at all.
	mayEnd, zeros []int32
}

func (a *ages) restart(move *arc) bool { return move.wait >= a.restartPause && move.pause }

// agesOf leaves out the longest length where it seldom binds, and then ticks faster. If a
// rule asks for a pause sooner than a piece must end, it counts the time since a pause instead.
func agesOf(s *shape) ages {
	const mostOpen, mostClosed, slack = 8, 31, 60
	length, a := s.Piece, ages{restartPause: timetable.Never}
	neverBinds := min(s.Work.Max, s.Spread.Max) - slack
	if s.Resources.Stint < min(s.Piece.Max, neverBinds) {
		length, a.restartPause = timetable.Span{Max: s.Resources.Stint}, s.Resources.StintPause
	}
	a.open = length.Max > neverBinds
	if a.open {
		a.tick = length.Min/mostOpen + 1
		a.count = length.Min/a.tick + 1
	} else {
		a.tick = length.Max/mostClosed + 1
		a.count = (length.Max+a.tick-1)/a.tick + 1
	}
	a.minAge, a.stride = length.Min/a.tick, strideFor(s.Limits.Pieces)
	a.lanes = a.count * a.stride
	a.width = minplus.Padded(a.lanes)
	a.zeros = make([]int32, a.width+minplus.Slack)
	a.mayEnd = slices.Concat(minplus.Unreached(int(a.minAge*a.stride)), a.zeros)
	if a.hasCopies() {
		a.width *= 2
	}
	return a
}

// strideFor returns the least number of lanes that holds so many levels, and divides a block.
func strideFor(levels int) int32 { return 1 << bits.Len(uint(max(levels, 1)-1)) }

func (a *ages) hasCopies() bool { return a.open || a.restartPause < timetable.Never }

func (a *ages) ticksAt(time int32) int32 {
	const beforeAll = 1 << 20
	return (time + beforeAll) / a.tick
}
