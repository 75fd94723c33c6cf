package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// TypeCost is charged for each duty of a type, Pay for its paid minutes, and WalkCost for its walks.
var (
	WalkCost = &Rule{
		Key:   "walk_minute",
		Binds: func(day *timetable.Day, _ *timetable.DutyType) bool { return day.Costs.WalkMinute > 0 },
	}
	TypeCost = &Rule{
		Key:       "cost",
		Binds:     func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Cost > 0 },
		CheckType: func(t *timetable.DutyType) error { return CheckNumber("cost", t.Cost, MostCost) },
	}
	Pay = &Rule{
		Key:       "pay",
		Binds:     func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Pay.Minute > 0 },
		CheckType: func(t *timetable.DutyType) error { return checkPay(&t.Pay) },
	}
)

func checkPay(p *timetable.Pay) error {
	const mostRows, mostTimes = 16, 100
	if max(len(p.Overtime), len(p.SpreadPremium), len(p.Breaks), len(p.Hours)) > mostRows {
		return fmt.Errorf("pay: overtime, spread_premium, breaks and hours take up to %d rows each", mostRows)
	}
	err := cmp.Or(CheckNumber("pay: minute", p.Minute, MostCost/mostTimes), CheckMinutes("pay: guarantee", p.Guarantee))
	checkSteps := func(key string, steps []timetable.Premium) {
		for _, step := range steps {
			err = cmp.Or(err, CheckMinutes(key+"after", step.After), CheckNumber(key+"extra", step.Extra, mostTimes))
		}
	}
	checkSteps("pay: overtime: ", p.Overtime)
	checkSteps("pay: spread_premium: ", p.SpreadPremium)
	for k, row := range p.Breaks {
		err = cmp.Or(err, CheckMinutes("pay: breaks: from", row.From), checkTime("pay: breaks: minutes", row.Minutes),
			CheckNumber("pay: breaks: share", row.Share, mostTimes))
		if shortest := max(row.From, 1); err == nil && float64(row.Minutes)+row.Share*float64(shortest) < -1e-9 {
			err = fmt.Errorf("pay: breaks: minutes is %d, so the pay for a break of %d would be negative", row.Minutes, shortest)
		}
		if err == nil && k > 0 && row.From <= p.Breaks[k-1].From {
			err = fmt.Errorf("pay: breaks: from must rise, but %d follows %d", row.From, p.Breaks[k-1].From)
		}
	}
	for _, row := range p.Hours {
		err = cmp.Or(err, checkTime("pay: hours: from", row.From), checkTime("pay: hours: to", row.To), CheckNumber("pay: hours: extra", row.Extra, mostTimes))
		if err == nil && row.From > row.To {
			err = fmt.Errorf("pay: hours: from, %s, is after to, %s; write a time after midnight with hours past 24",
				timetable.Clock(row.From), timetable.Clock(row.To))
		}
	}
	return err
}

// checkTime allows minutes of either sign.
func checkTime(key string, value timetable.Minutes) error {
	if value < -MostMinutes || value > MostMinutes {
		return fmt.Errorf("%s is %d, not within the limit of %d minutes from 0", key, value, MostMinutes)
	}
	return nil
}

// BreakPay returns the paid minutes of a break.
func BreakPay(pay *timetable.Pay, length timetable.Minutes) float64 {
	for _, row := range slices.Backward(pay.Breaks) {
		if length >= row.From {
			return max(float64(row.Minutes)+row.Share*float64(length), 0) // against rounding
		}
	}
	return 0
}

// Premium returns the paid minutes that some steps add.
func Premium(steps []timetable.Premium, minutes timetable.Minutes) (paid float64) {
	for _, step := range steps {
		if minutes > step.After {
			paid += step.Extra * float64(minutes-step.After)
		}
	}
	return paid
}

// Premiums returns what is paid of some overtime and some spread premium.
func Premiums(pay *timetable.Pay, overtime, spread float64) float64 {
	if pay.GreaterPremium {
		return max(overtime, spread)
	}
	return overtime + spread
}

// PayCost returns what a duty's paid minutes cost, but for those by the clock.
func PayCost(pay *timetable.Pay, spread, onDuty timetable.Minutes, paidBreaks float64) float64 {
	basic := max(float64(pay.Guarantee), float64(onDuty)+paidBreaks)
	return pay.Minute * (basic + Premiums(pay, Premium(pay.Overtime, onDuty), Premium(pay.SpreadPremium, spread)))
}

// ClockCost returns what the rates by the clock add to a piece that has always gone on, until a time. A real
// piece costs the difference between its ends.
func ClockCost(pay *timetable.Pay, time timetable.Minutes) (cost float64) {
	for _, row := range pay.Hours {
		cost += pay.Minute * row.Extra * float64(min(max(time, row.From), row.To)-row.From)
	}
	return cost
}
