package dutycost

import (
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Slopes are the shares of the mean dual of a minute at which a minorant is worth trying.
var Slopes = [...]float64{0, 0.2, 0.4, 0.55, 0.65, 0.75, 0.82, 0.9, 1, 1.15, 1.4}

// Minorant is the rates of a linear function that is nowhere above a duty's pay, which is convex, with Lagrangian terms
// for the limits on work, driving and changes of line. [Type.Intercept] is its constant.
type Minorant struct{ Paid, OnDuty, Work, Driving, LineChange float64 }

// MinorantAt spreads the rate of a minute over the terms, in the order in which they bind as a duty grows.
func (t *Type) MinorantAt(rate, lineChange float64) Minorant {
	m := Minorant{Paid: min(rate, t.Pay.Minute), LineChange: lineChange}
	if t.Pay.Guarantee == 0 {
		m.Paid = t.Pay.Minute
	}
	rate = max(rate-m.Paid, 0)
	m.OnDuty = min(rate, t.OvertimeRate())
	rate -= m.OnDuty
	if 10*t.Resources.Driving < 9*t.Work.Max {
		m.Driving = rate
	} else if t.Work.Max < t.Spread.Max {
		m.Work = rate
	}
	return m
}

// OvertimeRate returns the most that overtime adds to the cost of a minute.
func (t *Type) OvertimeRate() float64 { return t.Pay.Minute * t.overtime }

// Intercept returns the least by which pay is above a minorant's rates, in a duty whose spread lies in a range.
func (t *Type) Intercept(m *Minorant, shortest, longest int32) float64 {
	excused := t.ExcusedAt(shortest)
	overtime := func(onDuty int32) float64 {
		paid := rules.Premium(t.Pay.Overtime, max(onDuty, excused)) - rules.Premium(t.Pay.Overtime, excused)
		return t.Pay.Minute*paid - m.OnDuty*float64(onDuty)
	}
	least := min(overtime(longest), 0)
	for _, step := range t.Pay.Overtime {
		least = min(least, overtime(min(max(step.After, excused), longest)))
	}
	limits := m.Work*float64(min(t.Work.Max, longest)) + m.Driving*float64(min(t.Resources.Driving, longest)) +
		m.LineChange*float64(t.Resources.LineChanges)
	return least + t.LeastPay(shortest) - m.Paid*min(t.LeastPaid(), t.PaidRate*float64(longest)) - limits
}

// LeastPay is what every duty of at least some spread costs in pay.
func (t *Type) LeastPay(spread int32) float64 {
	return t.Pay.Minute * (t.LeastPaid() + rules.Premium(t.Pay.SpreadPremium, spread))
}

// LeastPaid is the minutes that every duty is paid for.
func (t *Type) LeastPaid() float64 { return float64(max(t.Pay.Guarantee, t.Work.Min)) }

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

// ExcusedAt returns the time on duty that costs no overtime beside the premium for a spread.
func (t *Type) ExcusedAt(spread int32) int32 {
	if t.excused == nil {
		return 0
	}
	return t.excused[max(spread, 0)]
}
