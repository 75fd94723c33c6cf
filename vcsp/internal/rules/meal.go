package rules

import (
	"cmp"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Meal is a pause that a duty with a long spread needs, within a window after signing on.
var Meal = &Rule{
	Key:   "meal",
	Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Meal != nil },
	CheckRest: func(r *timetable.Rest) error {
		if r.Meal == nil {
			return nil
		}
		return cmp.Or(CheckMinutes("meal: after_spread", r.Meal.AfterSpread), CheckMinutes("meal: length", r.Meal.Length),
			checkSpan("meal: earliest", "latest", r.Meal.Begins))
	},
	Waive:    func(_ *timetable.Day, t *timetable.DutyType) { t.Meal = nil },
	Resource: func(t *timetable.DutyType) Resource { return (*meal)(t.Meal) },
}

type meal timetable.Meal

// settled is the state of a duty that has had its meal, or must end too soon to need one.
var settled = State{Flags: 1}

func (m *meal) Outline(o *Outline) (remembers bool) {
	o.Pauses = append(o.Pauses, m.Length)
	return true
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
