package rules

import (
	"cmp"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Checks lengthen each pull-out and pull-in, and DepotLayover keeps a bus between two blocks. The network's times hold both.
var (
	Checks = &Rule{
		Key: "pull_out_check",
		Binds: func(day *timetable.Day, _ *timetable.DutyType) bool {
			return day.Rules.PullOutCheck+day.Rules.PullInCheck > 0
		},
		CheckRules: func(r *timetable.Rules) error {
			return cmp.Or(CheckMinutes("pull_out_check", r.PullOutCheck), CheckMinutes("pull_in_check", r.PullInCheck))
		},
	}
	DepotLayover = &Rule{
		Key:        "depot_layover",
		Binds:      func(day *timetable.Day, _ *timetable.DutyType) bool { return day.Rules.DepotLayover > 0 },
		CheckRules: func(r *timetable.Rules) error { return CheckMinutes("depot_layover", r.DepotLayover) },
	}
)
