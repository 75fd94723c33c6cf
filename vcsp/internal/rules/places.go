package rules

import (
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// ReliefPlaces are where a piece may begin and end, and BreakPlaces where a driver can rest.
var (
	ReliefPlaces = &Rule{
		Key: "relief_places",
		Binds: func(day *timetable.Day, _ *timetable.DutyType) bool {
			return slices.ContainsFunc(day.Places, func(p timetable.Place) bool { return !p.Relief })
		},
		Waive: func(day *timetable.Day, _ *timetable.DutyType) {
			for k := range day.Places {
				day.Places[k].Relief = true
			}
		},
	}
	BreakPlaces = &Rule{
		Key: "break_places",
		Binds: func(day *timetable.Day, _ *timetable.DutyType) bool {
			return slices.ContainsFunc(day.Places, func(p timetable.Place) bool { return !p.Rest })
		},
		Waive: func(day *timetable.Day, _ *timetable.DutyType) {
			for k := range day.Places {
				day.Places[k].Rest = true
			}
		},
	}
)
