package labelling

import (
	"slices"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// shape is a duty type as labels meet it. It holds them to its ranges, and leaves all other rules to its resources.
type shape struct {
	*timetable.DutyType
	resources       *rules.Resources
	signOn, signOff int32 // the minutes that they take
	limits          network.Ranges
	kind            int32
	ages            ages
	// unreached has an infinite cost for each age and level.
	unreached []float64
	// breakPay is by length, and pauseClass tells lengths apart as far as any rule does.
	breakPay   []float64
	pauseClass []uint8
	overtime   float64 // the sum of its steps
	// paidRate is the most that a minute of the spread is paid, premiums aside.
	paidRate float64
	// excused is by spread: the time on duty whose overtime the spread premium covers, if only the greater is paid.
	excused []int32
	// These costs are those of the present request. That of work is beyond what the arcs hold.
	fixed, spreadMinute, workMinute, walkMinute float64
}

// pauseClasses is the most kinds of pause that a heuristic keeps apart.
const pauseClasses = 4

func newShape(n *network.Network, kind int) *shape {
	s := &shape{
		DutyType: &n.Day.Rules.DutyTypes[kind], resources: n.Resources[kind], signOn: n.Day.Rules.SignOn, signOff: n.Day.Rules.SignOff,
		limits: n.Ranges(kind), kind: int32(kind), paidRate: 1, walkMinute: n.Day.Costs.WalkMinute,
	}
	s.ages = agesOf(s)
	s.unreached = slices.Repeat([]float64{infinity}, int(s.ages.count)*s.limits.Pieces)
	lengths := s.resources.Pauses
	// A wait is looked up before the spread is checked, and a band is wider than that.
	for length := range max(s.Spread.Max+beamBand, s.limits.MaxBreak) + 1 {
		reached, _ := slices.BinarySearch(lengths, length+1)
		s.breakPay, s.pauseClass = append(s.breakPay, rules.BreakPay(&s.Pay, length)), append(s.pauseClass, uint8(max(reached-max(len(lengths)+1-pauseClasses, 0), 0)))
		s.paidRate = max(s.paidRate, s.breakPay[length]/float64(max(length, 1)))
	}
	for _, step := range s.Pay.Overtime {
		s.overtime += step.Extra
	}
	s.excused = excusedOvertime(&s.Pay, s.Spread.Max)
	return s
}

// reprice adds to the costs what the rows of the type and of the means ask.
func (s *shape) reprice(n *network.Network, duals spp.Duals) {
	s.fixed, s.spreadMinute, s.workMinute = n.Day.Costs.Duty+s.Cost-duals.Side[n.Rows.TypeRow(s.kind)], n.Day.Costs.SpreadMinute, 0
	for k, mean := range n.Rows.Means {
		if !mean.Types[s.kind] {
			continue
		}
		rate := -duals.Side[n.Rows.MeanRow(k)] / network.MeanMinutes
		s.fixed -= rate * mean.Value
		if mean.Key == network.MaxMeanWork {
			s.workMinute += rate
		} else {
			s.spreadMinute += rate
		}
	}
}

// opening is the cost of beginning a piece at a vertex, and closing that of ending one. Pay by the clock is the difference between them.
func (s *shape) opening(at *vertex) float64 { return at.begin - rules.ClockCost(&s.Pay, at.Time) }

func (s *shape) closing(at *vertex) float64 { return at.end + rules.ClockCost(&s.Pay, at.Time) }

// firstOpening adds the fixed cost and the walk from the depot, and lastClosing the walk back.
func (s *shape) firstOpening(at *vertex) float64 {
	return s.fixed + s.opening(at) + s.walkMinute*float64(at.Time-at.SignOn-s.signOn)
}

func (s *shape) lastClosing(at *vertex) float64 {
	return s.closing(at) + s.walkMinute*float64(at.SignOff-at.Time-s.signOff)
}

func (s *shape) limitsLineChanges() bool { return s.resources.LineChanges < timetable.Never }
