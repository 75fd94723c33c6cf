package rules

import (
	"errors"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// MinBreak and MaxBreak limit the time between two pieces, less the walk.
var (
	MinBreak = &Rule{
		Key:   "min_break",
		Binds: hasBreaks,
		CheckType: func(t *timetable.DutyType) error {
			if t.Pieces.Max > 1 && t.Break.Min < 1 {
				return errors.New("min_break must be at least 1 when a duty has several pieces")
			}
			return checkSpan("min_break", "max_break", t.Break)
		},
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Break.Min = min(t.Break.Min, 1) },
	}
	MaxBreak = &Rule{
		Key:   "max_break",
		Binds: hasBreaks,
		Waive: func(_ *timetable.Day, t *timetable.DutyType) { t.Break.Max = max(t.Break.Max, wholeDay) },
	}
)

func hasBreaks(_ *timetable.Day, t *timetable.DutyType) bool { return t.Pieces.Max > 1 }
