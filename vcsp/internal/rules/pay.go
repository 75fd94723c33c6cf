package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// TypeCost is charged for each duty of a type, and Pay for its paid minutes.
var (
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
	if max(len(p.Overtime), len(p.SpreadPremium), len(p.Breaks)) > mostRows {
		return fmt.Errorf("pay: overtime, spread_premium and breaks take up to %d rows each", mostRows)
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
		err = cmp.Or(err, CheckMinutes("pay: breaks: from", row.From), CheckMinutes("pay: breaks: minutes", row.Minutes),
			CheckNumber("pay: breaks: share", row.Share, mostTimes))
		if err == nil && k > 0 && row.From <= p.Breaks[k-1].From {
			err = fmt.Errorf("pay: breaks: from must rise, but %d follows %d", row.From, p.Breaks[k-1].From)
		}
	}
	return err
}

// BreakPay returns the paid minutes of a break.
func BreakPay(pay *timetable.Pay, length timetable.Minutes) float64 {
	for _, row := range slices.Backward(pay.Breaks) {
		if length >= row.From {
			return float64(row.Minutes) + row.Share*float64(length)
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

// PayCost returns what a duty's paid minutes cost.
func PayCost(pay *timetable.Pay, spread, onDuty timetable.Minutes, paidBreaks float64) float64 {
	basic := max(float64(pay.Guarantee), float64(onDuty)+paidBreaks)
	return pay.Minute * (basic + Premium(pay.Overtime, onDuty) + Premium(pay.SpreadPremium, spread))
}
