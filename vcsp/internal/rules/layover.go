package rules

import (
	"cmp"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Layover and KeepLines say which links the network has. RestLayover makes a long wait in one a break.
var (
	Layover = &Rule{
		Key:   "max_layover",
		Binds: always,
		CheckRules: func(r *timetable.Rules) error {
			return cmp.Or(checkSpan("min_layover", "max_layover", r.Layover), CheckNumber("layover_percent", r.LayoverPercent, 1000))
		},
	}
	KeepLines = &Rule{
		Key:   "keep_lines",
		Binds: func(day *timetable.Day, _ *timetable.DutyType) bool { return day.Rules.KeepLines },
		Waive: func(day *timetable.Day, _ *timetable.DutyType) { day.Rules.KeepLines = false },
	}
	RestLayover = &Rule{
		Key:        "rest_layover",
		Binds:      func(day *timetable.Day, _ *timetable.DutyType) bool { return day.Rules.RestLayover != timetable.Never },
		CheckRules: func(r *timetable.Rules) error { return checkOptional("rest_layover", r.RestLayover) },
	}
)
