package rules

import (
	"cmp"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Meal is a pause that a duty with a long spread needs, within a window after signing on.
var Meal = &Rule{
	Key: "meal",
	Binds: func(day *timetable.Day, _ *timetable.DutyType) bool {
		return day.Rules.Meal.AfterSpread != timetable.Never
	},
	CheckRules: func(r *timetable.Rules) error {
		return cmp.Or(checkOptional("meal: after_spread", r.Meal.AfterSpread), CheckMinutes("meal: length", r.Meal.Length),
			checkSpan("meal: earliest", "latest", r.Meal.Begins))
	},
	Waive:    func(day *timetable.Day, _ *timetable.DutyType) { day.Rules.Meal.AfterSpread = timetable.Never },
	Resource: func(r *timetable.Rules, _ *timetable.DutyType) Resource { return (*meal)(&r.Meal) },
}

type meal timetable.Meal

// settled is the state of a duty that has had its meal, or must end too soon to need one.
var settled = State{Flags: 1}

func (m *meal) Outline() Outline {
	return Outline{Pauses: []timetable.Minutes{m.Length}, Driving: timetable.Never}
}

func (m *meal) Extend(s State, d Duty, begin, length timetable.Minutes) (State, Allowance) {
	a := unlimited
	switch since := begin - d.SignOn; {
	case s == settled, d.SignOffBy-d.SignOn <= m.AfterSpread, length >= max(m.Length, 1) && m.Begins.Holds(since):
		return settled, a
	case since > m.Begins.Max:
		a.SignOffBy = d.SignOn + m.AfterSpread
		return settled, a
	}
	a.Time = min(d.SignOn+m.Begins.Max, timetable.Never-1)
	return s, a
}

func (m *meal) Ends(s State, d Duty, signOff timetable.Minutes) bool {
	return s == settled || signOff-d.SignOn <= m.AfterSpread
}

// Dominates needs a's window to be open no later than b's, and to close no sooner.
func (m *meal) Dominates(a, b State, dutyA, dutyB Duty, time, _ timetable.Minutes) bool {
	if a == settled || b == settled {
		return a == settled
	}
	return dutyA.SignOn == dutyB.SignOn || dutyA.SignOn > dutyB.SignOn && time-dutyA.SignOn >= m.Begins.Min
}
