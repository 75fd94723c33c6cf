package labelling

import "github.com/partita-solver/partita/vcsp/internal/rules"

// slopes are shares of the mean dual of a minute.
var slopes = [...]float64{0, 0.2, 0.4, 0.55, 0.65, 0.75, 0.82, 0.9, 1, 1.15, 1.4}

// minorant is a linear function that is nowhere above a duty's pay, which is convex, with
// Lagrangian terms for the limits on work and driving. Its rates are by the minute.
type minorant struct{ paid, onDuty, work, driving float64 }

// minorantAt spreads a rate over the terms, in the order in which they bind as a duty grows.
func (s *shape) minorantAt(rate float64) (m minorant) {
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
	return l.cost + s.spreadMinute*spread + m.paid*(onDuty+l.paidBreaks) + m.onDuty*onDuty + m.work*float64(l.Work) + m.driving*float64(l.Driving)
}

// intercept returns the least by which pay is above the minorant's rates, in a duty of at most a spread.
func (s *shape) intercept(m *minorant, spread int32) float64 {
	guarantee := s.leastPaid()
	overtime := func(onDuty int32) float64 {
		return s.Pay.Minute*rules.Premium(s.Pay.Overtime, onDuty) - m.onDuty*float64(onDuty)
	}
	least := min(overtime(spread), 0)
	for _, step := range s.Pay.Overtime {
		least = min(least, overtime(min(step.After, spread)))
	}
	return least + s.Pay.Minute*guarantee - m.paid*min(guarantee, s.paidRate*float64(spread)) -
		m.work*float64(min(s.Work.Max, spread)) - m.driving*float64(min(s.resources.Driving, spread))
}

// leastPaid is the minutes that every duty is paid for.
func (s *shape) leastPaid() float64 { return float64(max(s.Pay.Guarantee, s.Work.Min)) }
