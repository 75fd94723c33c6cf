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

// Kinds groups the dates within a year of one, given each service's trips. With no date it takes the two
// years that have the most trips. The commonest kind comes first.
func Kinds(trips map[*Service]int, near time.Time) (kinds []Kind) {
	const year = 366
	services, first := slices.Collect(maps.Keys(trips)), near.AddDate(0, 0, -year)
	first = time.Date(first.Year(), first.Month(), first.Day(), 0, 0, 0, 0, time.UTC)
	if near.IsZero() {
		first = busiestYears(trips, 2*year)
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

// busiestYears returns the first date of the earliest span of some days that has about as many trips as any. A stray
// date, years before the rest, is then passed over.
func busiestYears(trips map[*Service]int, days int) (first time.Time) {
	const nearlyAll = 0.9
	all := AllSeries(slices.Collect(maps.Keys(trips)))
	daily, totals := make([]int, len(all)), make([]int, len(all))
	for k, series := range all {
		for service, count := range trips {
			if service.RunsOn(series.First) {
				daily[k] += count
			}
		}
	}
	for k, series := range all {
		end := series.First.AddDate(0, 0, days)
		for n := k; n < len(all) && !all[n].First.After(end); n++ {
			totals[k] += daily[n] * min(all[n].Len(), Series{all[n].First, end}.Len())
		}
	}
	most := slices.Max(append(totals, 0))
	for k, series := range all {
		if float64(totals[k]) >= nearlyAll*float64(most) {
			return series.First
		}
	}
	return first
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
