package calendar

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// Kind is the dates on which the same services run.
type Kind struct {
	Dates []time.Time
	Trips int
}

// Kinds groups the dates within a year of one, given each service's trips. With no date it takes the first two
// years of service. The commonest kind comes first.
func Kinds(trips map[*Service]int, near time.Time) (kinds []Kind) {
	const year = 366
	services, first := slices.Collect(maps.Keys(trips)), near.AddDate(0, 0, -year)
	first = time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, time.UTC)
	if near.IsZero() {
		first = earliest(services)
	}
	numbers, running := make(map[string]int), make([]byte, len(services))
	for day := range 2*year + 1 {
		date, count := first.AddDate(0, 0, day), 0
		for k, s := range services {
			running[k] = 0
			if s.RunsOn(date) {
				running[k], count = 1, count+trips[s]
			}
		}
		if count == 0 {
			continue
		}
		number, known := numbers[string(running)]
		if !known {
			number, numbers[string(running)], kinds = len(kinds), len(kinds), append(kinds, Kind{Trips: count})
		}
		kinds[number].Dates = append(kinds[number].Dates, date)
	}
	slices.SortStableFunc(kinds, func(a, b Kind) int { return len(b.Dates) - len(a.Dates) })
	return kinds
}

func earliest(services []*Service) time.Time {
	dates := []time.Time{time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}
	for _, s := range services {
		for _, p := range s.periods {
			dates = append(dates, p.first)
		}
		for date, runs := range s.exceptions {
			if runs {
				dates = append(dates, date)
			}
		}
	}
	return slices.MinFunc(dates, time.Time.Compare)
}

// usualWeekdays are those that have at least a third as many of some dates as any has.
func usualWeekdays(dates []time.Time) (usual [7]bool) {
	var counts [7]int
	for _, date := range dates {
		counts[date.Weekday()]++
	}
	for day, count := range counts {
		usual[day] = 3*count >= slices.Max(counts[:])
	}
	return usual
}

// Typical returns the first of some dates that is on one of their usual weekdays.
func Typical(dates []time.Time) time.Time {
	usual := usualWeekdays(dates)
	return dates[slices.IndexFunc(dates, func(date time.Time) bool { return usual[date.Weekday()] })]
}

// Weekdays names the usual ones of some dates.
func Weekdays(dates []time.Time) string {
	usual := usualWeekdays(dates)
	return NameWeekdays(func(day time.Weekday) bool { return usual[day] })
}

// NameWeekdays returns a name such as "Monday to Thursday, Saturday".
func NameWeekdays(has func(time.Weekday) bool) string {
	var names []string
	weekday := func(fromMonday int) time.Weekday { return time.Weekday((fromMonday + 1) % 7) }
	for first := 0; first < 7; first++ {
		end := first
		for end < 7 && has(weekday(end)) {
			end++
		}
		if end-first > 2 {
			names, first = append(names, fmt.Sprintf("%v to %v", weekday(first), weekday(end-1))), end
		} else if end > first {
			names = append(names, weekday(first).String())
		}
	}
	return strings.Join(names, ", ")
}

// DescribeDates takes them in order.
func DescribeDates(dates []time.Time) string {
	const few = 3
	usual := usualWeekdays(dates)
	var own, extra, missing []string
	for _, date := range dates {
		own = append(own, date.Format("Mon 2006-01-02"))
		if !usual[date.Weekday()] {
			extra = append(extra, own[len(own)-1])
		}
	}
	if len(dates) <= few {
		return strings.Join(own, ", ")
	}
	first, last := dates[0], dates[len(dates)-1]
	for date := first; date.Before(last); date = date.AddDate(0, 0, 1) {
		if _, has := slices.BinarySearchFunc(dates, date, time.Time.Compare); usual[date.Weekday()] && !has {
			missing = append(missing, date.Format(time.DateOnly))
		}
	}
	text := fmt.Sprintf("%s from %s to %s, %d dates", Weekdays(dates), first.Format(time.DateOnly), last.Format(time.DateOnly), len(dates))
	if extra != nil {
		text += "; also " + textfile.List(extra)
	}
	if missing != nil {
		text += "; not " + textfile.List(missing)
	}
	return text
}
