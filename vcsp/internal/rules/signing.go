package rules

import (
	"cmp"
	"fmt"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Signing is the minutes at the depot at each end of a duty.
var Signing = &Rule{
	Key:   "sign_on",
	Binds: always,
	CheckRules: func(r *timetable.Rules) error {
		return cmp.Or(CheckMinutes("sign_on", r.SignOn), CheckMinutes("sign_off", r.SignOff))
	},
	CheckType: func(t *timetable.DutyType) error {
		return cmp.Or(checkWindow("start", t.Start), checkWindow("end", t.End))
	},
}

// These are the windows for signing on and off.
var (
	EarliestStart = &Rule{
		Key:   "earliest_start",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Start.Min != -timetable.Never },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Start.Min = -timetable.Never },
	}
	LatestStart = &Rule{
		Key:   "latest_start",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.Start.Max != timetable.Never },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Start.Max = timetable.Never },
	}
	EarliestEnd = &Rule{
		Key:   "earliest_end",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.End.Min != -timetable.Never },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.End.Min = -timetable.Never },
	}
	LatestEnd = &Rule{
		Key:   "latest_end",
		Binds: func(_ *timetable.Day, t *timetable.DutyType) bool { return t.End.Max != timetable.Never },
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.End.Max = timetable.Never },
	}
)

// checkWindow allows times before midnight.
func checkWindow(key string, window timetable.Span) error {
	near := timetable.Span{Min: -MostMinutes, Max: MostMinutes}
	switch {
	case window.Min != -timetable.Never && !near.Holds(window.Min), window.Max != timetable.Never && !near.Holds(window.Max):
		return fmt.Errorf("earliest_%s and latest_%s must be within %d minutes of midnight", key, key, MostMinutes)
	case window.Min > window.Max:
		return fmt.Errorf("earliest_%s, %s, is after latest_%s, %s", key, timetable.Clock(window.Min), key, timetable.Clock(window.Max))
	}
	return nil
}
