package rules

import "github.com/partita-solver/partita/vcsp/internal/timetable"

// MaxDriving limits a duty's minutes at the wheel.
var MaxDriving = &Rule{
	Key:       "max_driving",
	Binds:     func(_ *timetable.Day, t *timetable.DutyType) bool { return t.MaxDriving != timetable.Never },
	CheckType: func(t *timetable.DutyType) error { return checkOptional("max_driving", t.MaxDriving) },
	Waive:     func(_ *timetable.Day, t *timetable.DutyType) { t.MaxDriving = timetable.Never },
	Resource:  func(t *timetable.DutyType) Resource { return &driving{t.MaxDriving} },
}

type driving struct{ most timetable.Minutes }

func (r *driving) Outline(o *Outline) (remembers bool) {
	o.Driving = r.most
	return false
}

func (r *driving) Extend(s State, _ Duty, _, _ timetable.Minutes) (State, Allowance) {
	return s, Allowance{r.most, timetable.Never, timetable.Never}
}

func (*driving) Ends(State, Duty, timetable.Minutes) bool { return true }

func (r *driving) Dominates(_, _ State, a, b Duty, _, left timetable.Minutes) bool {
	return a.Driving <= b.Driving || a.Driving+left <= r.most
}
