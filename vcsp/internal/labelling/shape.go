package labelling

import (
	"slices"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// shape is a duty type as labels meet it. It holds them to its ranges, and leaves all other rules to its resources.
type shape struct {
	*dutycost.Type
	ages ages
	// pauseClass is by length, and tells lengths apart as far as any rule does.
	pauseClass []uint8
	// ticks is by vertex of the present request: the time on the clock of the ages.
	ticks []int32
}

// pauseClasses is the most kinds of pause that a heuristic keeps apart.
const pauseClasses = 4

func newShape(n *network.Network, kind int) *shape {
	s := &shape{Type: dutycost.New(n, kind)}
	s.ages = agesOf(s)
	lengths := s.Resources.Pauses
	for length := range int32(len(s.BreakPay)) {
		reached, _ := slices.BinarySearch(lengths, length+1)
		s.pauseClass = append(s.pauseClass, uint8(max(reached-max(len(lengths)+1-pauseClasses, 0), 0)))
	}
	return s
}

func (s *shape) reprice(g *graph, duals spp.Duals) {
	s.Reprice(g.net, duals)
	s.ticks = s.ticks[:0]
	for k := range g.vertices {
		s.ticks = append(s.ticks, s.ages.ticksAt(g.vertices[k].Time))
	}
}

// opening is the cost of beginning a piece at a vertex, and closing that of ending one. Pay by the clock is the difference between them.
func (s *shape) opening(at *vertex) float64 { return at.begin - rules.ClockCost(&s.Pay, at.Time) }

func (s *shape) closing(at *vertex) float64 { return at.end + rules.ClockCost(&s.Pay, at.Time) }

// firstOpening adds the fixed cost and the walk from the depot, and lastClosing the walk back.
func (s *shape) firstOpening(at *vertex) float64 {
	return s.Fixed + s.opening(at) + s.WalkMinute*float64(at.Time-at.SignOn-s.SignOn)
}

func (s *shape) lastClosing(at *vertex) float64 {
	return s.closing(at) + s.WalkMinute*float64(at.SignOff-at.Time-s.SignOff)
}

func (s *shape) limitsLineChanges() bool { return s.Resources.LineChanges < timetable.Never }
