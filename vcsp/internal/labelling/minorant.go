package labelling

import (
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// slopes are shares of the mean dual of a minute.
var slopes = [...]float64{0, 0.2, 0.4, 0.55, 0.65, 0.75, 0.82, 0.9, 1, 1.15, 1.4}

// changeSlopes are prices of a change of line, in minutes of service.
var changeSlopes = [...]float64{0, 1.5, 4, 9, 20, 50}

// minorant is a linear function that is nowhere above a duty's pay, which is convex, with
// Lagrangian terms for the limits on work, driving and changes of line. Its other rates are by the minute.
type minorant struct{ paid, onDuty, work, driving, lineChange float64 }

// minorantAt spreads a rate over the terms, in the order in which they bind as a duty grows.
func (s *shape) minorantAt(rate, lineChange float64) (m minorant) {
	m.lineChange = lineChange
	m.paid = min(rate, s.Pay.Minute)
	if s.Pay.Guarantee == 0 {
		m.paid = s.Pay.Minute
	}
	rate = max(rate-m.paid, 0)
	m.onDuty = min(rate, s.Pay.Minute*s.overtime)
	if rate -= m.onDuty; 10*s.resources.Driving < 9*s.Work.Max {
		m.driving = rate
	} else if s.Work.Max < s.Spread.Max {
		m.work = rate
	}
	return m
}

// value returns a label's cost with its minorant so far.
func (s *shape) value(m *minorant, l *label, time int32) float64 {
	spread := float64(time - l.SignOn)
	onDuty := spread - float64(l.breaks)
	return l.cost + s.spreadMinute*spread + m.paid*(onDuty+l.paidBreaks) + m.onDuty*onDuty +
		m.work*float64(l.Work) + m.driving*float64(l.Driving) + m.lineChange*float64(l.LineChanges)
}

// intercept returns the least by which pay is above the minorant's rates, in a duty whose spread lies in a range.
func (s *shape) intercept(m *minorant, shortest, longest int32) float64 {
	excused := s.excusedAt(shortest)
	overtime := func(onDuty int32) float64 {
		paid := rules.Premium(s.Pay.Overtime, max(onDuty, excused)) - rules.Premium(s.Pay.Overtime, excused)
		return s.Pay.Minute*paid - m.onDuty*float64(onDuty)
	}
	least := min(overtime(longest), 0)
	for _, step := range s.Pay.Overtime {
		least = min(least, overtime(min(max(step.After, excused), longest)))
	}
	return least + s.leastPay(shortest) - m.paid*min(s.leastPaid(), s.paidRate*float64(longest)) - m.work*float64(min(s.Work.Max, longest)) -
		m.driving*float64(min(s.resources.Driving, longest)) - m.lineChange*float64(s.resources.LineChanges)
}

// leastPay is what every duty of at least some spread costs in pay.
func (s *shape) leastPay(spread int32) float64 {
	return s.Pay.Minute * (s.leastPaid() + rules.Premium(s.Pay.SpreadPremium, spread))
}

// excusedOvertime returns, by spread, the time on duty at which the overtime reaches the spread premium. If only
// the greater is paid, that is the same as paying both, with no overtime until then. It returns nil for their sum.
func excusedOvertime(pay *timetable.Pay, longest int32) (excused []int32) {
	for spread, onDuty := int32(0), int32(0); pay.GreaterPremium && spread <= longest; spread++ {
		for onDuty < longest && rules.Premium(pay.Overtime, onDuty) < rules.Premium(pay.SpreadPremium, spread) {
			onDuty++
		}
		excused = append(excused, onDuty)
	}
	return excused
}

func (s *shape) excusedAt(spread int32) int32 {
	if s.excused == nil {
		return 0
	}
	return s.excused[max(spread, 0)]
}

// leastPaid is the minutes that every duty is paid for.
func (s *shape) leastPaid() float64 { return float64(max(s.Pay.Guarantee, s.Work.Min)) }
