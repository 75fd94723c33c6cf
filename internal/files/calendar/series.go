package calendar

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"
)

// Series is the dates from one to another that are on the first one's weekday. A calendar that runs to the year 9999
// has millions of dates, and only a few series.
type Series struct{ First, Last time.Time }

const secondsInWeek = 7 * 24 * 3600

// Len counts the dates.
func (s Series) Len() int { return int((s.Last.Unix()-s.First.Unix())/secondsInWeek) + 1 }

// Dates yields them in order.
func (s Series) Dates() iter.Seq[time.Time] {
	return func(yield func(time.Time) bool) {
		for date := s.First; !date.After(s.Last) && yield(date); {
			date = date.AddDate(0, 0, 7)
		}
	}
}

// AllSeries parts the dates on which any of some services runs into series, in order of their first dates. Each service
// runs on all dates of a series or on none, and no series has dates both before one of the borders and from it on.
func AllSeries(services []*Service, borders ...time.Time) (all []Series) {
	isBorder := make(map[time.Time]bool)
	for _, date := range borders {
		isBorder[date] = true
	}
	for _, s := range services {
		for _, p := range s.periods {
			isBorder[p.first], isBorder[p.last.AddDate(0, 0, 1)] = true, true
		}
		for date := range s.exceptions {
			isBorder[date], isBorder[date.AddDate(0, 0, 1)] = true, true
		}
	}
	borders = slices.SortedFunc(maps.Keys(isBorder), time.Time.Compare)
	for k := 1; k < len(borders); k++ {
		last := borders[k].AddDate(0, 0, -1)
		for day := range 7 {
			first := borders[k-1].AddDate(0, 0, day)
			if !first.After(last) && slices.ContainsFunc(services, func(s *Service) bool { return s.RunsOn(first) }) {
				all = append(all, Series{first, first.AddDate(0, 0, 7*(Series{first, last}.Len()-1))})
			}
		}
	}
	return all
}

// Rows are a service as GTFS writes it: a row of calendar.txt, and the exceptions to that.
type Rows struct {
	// Weekdays are by [time.Weekday]. If none is set, the service needs no row of calendar.txt.
	Weekdays       [7]bool
	First, Last    time.Time
	Added, Removed []time.Time
}

// mostExceptions is far more than the dates of any real feed.
const mostExceptions = 100_000

// RowsOf writes the dates of some series that have none in common.
func RowsOf(all []Series) (Rows, error) {
	all = slices.SortedFunc(slices.Values(all), func(a, b Series) int { return a.First.Compare(b.First) })
	r := Rows{First: all[0].First, Last: slices.MaxFunc(all, func(a, b Series) int { return a.Last.Compare(b.Last) }).Last}
	var counts [7]int
	for _, s := range all {
		counts[s.First.Weekday()] += s.Len()
	}
	var next [7]time.Time // the first date of each weekday that no series has reached
	for day := range 7 {
		date := r.First.AddDate(0, 0, day)
		next[date.Weekday()] = date
		r.Weekdays[date.Weekday()] = 2*counts[date.Weekday()] > Series{date, r.Last}.Len()
	}
	var added, removed []Series
	for _, s := range all {
		day := s.First.Weekday()
		if r.Weekdays[day] {
			removed, next[day] = append(removed, Series{next[day], s.First.AddDate(0, 0, -7)}), s.Last.AddDate(0, 0, 7)
		} else {
			added = append(added, s)
		}
	}
	for day, runs := range r.Weekdays {
		if runs {
			removed = append(removed, Series{next[day], r.Last})
		}
	}
	r.Added, r.Removed = FirstDates(added, mostExceptions), FirstDates(removed, mostExceptions)
	if len(r.Added)+len(r.Removed) >= mostExceptions {
		return r, fmt.Errorf("a service would need more than the limit of %d rows of calendar_dates.txt", mostExceptions)
	}
	return r, nil
}

// FirstDates returns the earliest dates of some series, in order, up to a number.
func FirstDates(all []Series, most int) (dates []time.Time) {
	for _, s := range all {
		if limit := s.First.AddDate(0, 0, 7*most); limit.Before(s.Last) {
			s.Last = limit
		}
		dates = slices.AppendSeq(dates, s.Dates())
	}
	slices.SortFunc(dates, time.Time.Compare)
	return dates[:min(len(dates), most)]
}
