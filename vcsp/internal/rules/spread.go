package rules

import "github.com/partita-solver/partita/vcsp/internal/timetable"

// MinSpread and MaxSpread limit the time from signing on to signing off.
var (
	MinSpread = &Rule{
		Key:   "min_spread",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Spread.Min > 0 },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Spread.Min = 0 },
	}
	MaxSpread = &Rule{
		Key:       "max_spread",
		Binds:     always,
		CheckType: func(t *timetable.DutyType) error { return checkSpan("min_spread", "max_spread", t.Spread) },
		Waive:     func(_ *timetable.Day, t *timetable.DutyType) { t.Spread.Max = max(t.Spread.Max, wholeDay) },
	}
)
