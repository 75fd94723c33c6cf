package rules

import (
	"fmt"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// MaxLineChanges limits a duty's links between different lines.
var MaxLineChanges = &Rule{
	Key:   "max_line_changes",
	Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.MaxLineChanges != timetable.Never },
	CheckType: func(t *timetable.DutyType) error {
		if t.MaxLineChanges < 0 {
			return fmt.Errorf("max_line_changes is %d, and cannot be negative", t.MaxLineChanges)
		}
		return nil
	},
	Waive:    func(_ *timetable.Day, t *timetable.DutyType) { t.MaxLineChanges = timetable.Never },
	Resource: func(t *timetable.DutyType) Resource { return &lineChanges{t.MaxLineChanges} },
}

type lineChanges struct{ most int32 }

func (r *lineChanges) Outline(o *Outline) (remembers bool) {
	o.LineChanges = r.most
	return false
}

func (*lineChanges) Extend(s State, _ Duty, _, _ timetable.Minutes) (State, Allowance) {
	return s, unlimited
}

func (*lineChanges) Ends(State, Duty, timetable.Minutes) bool { return true }

func (*lineChanges) Dominates(_, _ State, a, b Duty, _, _ timetable.Minutes) bool {
	return a.LineChanges <= b.LineChanges
}
