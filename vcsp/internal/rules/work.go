package rules

import "github.com/partita-solver/partita/vcsp/internal/timetable"

// MinWork and MaxWork limit the minutes of the pieces, less the waits that are breaks.
var (
	MinWork = &Rule{
		Key:   "min_work",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Work.Min > 0 },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Work.Min = 0 },
	}
	MaxWork = &Rule{
		Key:       "max_work",
		Binds:     always,
		CheckType: func(t *timetable.DutyType) error { return checkSpan("min_work", "max_work", t.Work) },
		Waive:     func(_ *timetable.Day, t *timetable.DutyType) { t.Work.Max = max(t.Work.Max, wholeDay) },
	}
)
