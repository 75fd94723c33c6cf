package gtfs

import (
	"fmt"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/calendar"
)

// DayKind is the dates on which a feed runs the same trips.
type DayKind struct {
	// Dates are in order.
	Dates []time.Time
	// Trips counts one with frequencies once.
	Trips int
}

// String names the usual weekdays and the season, and the first few dates that differ from those.
func (k DayKind) String() string { return calendar.DescribeDates(k.Dates) }

// timetable is the trips of one route on one service.
type timetable struct {
	service *calendar.Service
	route   route
}

// kinds tells days apart only by some routes.
func (d *day) kinds(near time.Time, wanted func(route) bool) (kinds []DayKind) {
	trips := make(map[*calendar.Service]int)
	for t, count := range d.timetables {
		if wanted(t.route) {
			trips[t.service] += count
		}
	}
	for _, kind := range calendar.Kinds(trips, near) {
		kinds = append(kinds, DayKind(kind))
	}
	return kinds
}

func (d *day) kindsFor(opts Options) []DayKind {
	b := &builder{day: d, opts: opts}
	if b.checkFilters() != nil { // an import says what is wrong with them
		b.opts = Options{}
	}
	return d.kinds(opts.Date, func(r route) bool { return b.unwanted(r) == "" })
}

// listKinds continues a message.
func listKinds(kinds []DayKind) string {
	const most = 40
	var text strings.Builder
	if kinds != nil {
		text.WriteString(". Solve one date of each kind of day:")
	}
	for _, kind := range kinds[:min(len(kinds), most)] {
		fmt.Fprintf(&text, "\n  --date %s  %d trips, %v", calendar.Typical(kind.Dates).Format(time.DateOnly), kind.Trips, kind)
	}
	if len(kinds) > most {
		fmt.Fprintf(&text, "\n  and %d rarer ones, which --json lists with any date", len(kinds)-most)
	}
	return text.String()
}
