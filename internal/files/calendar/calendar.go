// Package calendar says on which dates the services of GTFS and TODS run.
package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
)

// ParseDate reads a date as 2022-02-01 or 20220201.
func ParseDate(text string) (time.Time, error) {
	plain := strings.TrimSpace(text)
	if number, err := textfile.ParseInteger(plain); err == nil {
		plain = fmt.Sprint(number) // a spreadsheet may have made it a decimal
	}
	for _, layout := range []string{"20060102", "2006-1-2", "2006/1/2"} {
		if date, err := time.Parse(layout, plain); err == nil {
			return date, nil
		}
	}
	return time.Time{}, fmt.Errorf("%s is not a date such as 2022-02-01 or 20220201", textfile.Quote(text))
}

// Calendar holds the services by id.
type Calendar map[string]*Service

// Service is the dates of one service_id.
type Service struct {
	periods      []period
	exceptions   map[time.Time]bool // whether it runs
	contradicted []time.Time
}

type period struct {
	first, last time.Time
	weekdays    [7]bool
}

// RunsOn is false for a nil service.
func (s *Service) RunsOn(date time.Time) bool {
	if s == nil {
		return false
	}
	if runs, excepted := s.exceptions[date]; excepted {
		return runs
	}
	for _, p := range s.periods {
		if p.weekdays[date.Weekday()] && !date.Before(p.first) && !date.After(p.last) {
			return true
		}
	}
	return false
}

// mark notes the days, counted from the first, on which the service runs.
func (s *Service) mark(served []bool, first time.Time) {
	const day = 24 * time.Hour
	markAll := func(from, to time.Time) {
		for k := max(int(from.Sub(first)/day), 0); k <= min(int(to.Sub(first)/day), len(served)-1); k++ {
			served[k] = served[k] || s.RunsOn(first.Add(time.Duration(k)*day))
		}
	}
	for _, p := range s.periods {
		markAll(p.first, p.last)
	}
	for date := range s.exceptions {
		markAll(date, date)
	}
}

func (c Calendar) service(id string) *Service {
	if c[id] == nil {
		c[id] = &Service{exceptions: make(map[time.Time]bool)}
	}
	return c[id]
}

var weekdays = []string{"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"}

// These are the columns of calendar.txt and of calendar_dates.txt.
var (
	PeriodColumns    = slices.Concat([]string{"service_id"}, weekdays[1:], weekdays[:1], []string{"start_date", "end_date"})
	ExceptionColumns = []string{"service_id", "date", "exception_type"}
)

// AddPeriod takes a row of calendar.txt.
func (c Calendar) AddPeriod(row table.Row) error {
	first, firstErr := ParseDate(row.Get("start_date"))
	last, err := ParseDate(row.Get("end_date"))
	p := period{first: first, last: last}
	for day := 0; day < len(weekdays) && err == nil; day++ {
		p.weekdays[day], err = choice(row, weekdays[day], 1, 0)
	}
	s := c.service(row.Name("service_id"))
	s.periods = append(s.periods, p)
	return errors.Join(firstErr, err)
}

// AddException takes a row of calendar_dates.txt. Of two rows for one date, the later holds.
func (c Calendar) AddException(row table.Row) error {
	date, dateErr := ParseDate(row.Get("date"))
	runs, err := choice(row, "exception_type", 1, 2)
	s := c.service(row.Name("service_id"))
	if before, repeated := s.exceptions[date]; repeated && before != runs {
		s.contradicted = append(s.contradicted, date)
	}
	s.exceptions[date] = runs
	return cmp.Or(dateErr, err)
}

// Contradicted reports whether a date is both added to a service and removed from it.
func (s *Service) Contradicted(date time.Time) bool { return slices.Contains(s.contradicted, date) }

// RulesOut reports whether a service is known not to run. One that only has dates removed from it
// may have its period in another file.
func (s *Service) RulesOut(date time.Time) bool {
	if s == nil || s.RunsOn(date) {
		return false
	}
	_, removed := s.exceptions[date]
	return removed || s.periods != nil || slices.Contains(slices.Collect(maps.Values(s.exceptions)), true)
}

// choice reads a cell that must be one of two numbers.
func choice(row table.Row, name string, yes, no float64) (bool, error) {
	value, err := row.Number(name)
	if err == nil && value != yes && value != no {
		err = fmt.Errorf("%s is %v, and must be %v or %v", name, value, min(yes, no), max(yes, no))
	}
	return value == yes, err
}

// DescribeNear names dates on which some of the services run.
func (c Calendar) DescribeNear(used map[string]int, wanted time.Time) string {
	const searchDays = 40 * 366
	served := make([]bool, 2*searchDays+1)
	for id := range used {
		if s := table.Find(c, id); s != nil {
			s.mark(served, wanted.AddDate(0, 0, -searchDays))
		}
	}
	var dates []time.Time
	for day, runs := range served {
		if runs {
			dates = append(dates, wanted.AddDate(0, 0, day-searchDays))
		}
	}
	if len(dates) == 0 {
		return "nor has any date within 40 years"
	}
	next := 0
	for next < len(dates) && dates[next].Before(wanted) {
		next++
	}
	var near []string
	for _, date := range dates[max(next-3, 0):min(next+3, len(dates))] {
		near = append(near, date.Format("Mon 2006-01-02"))
	}
	return fmt.Sprintf("%d dates from %s to %s have some, and the nearest are %s",
		len(dates), dates[0].Format(time.DateOnly), dates[len(dates)-1].Format(time.DateOnly), strings.Join(near, ", "))
}

// DropPeriods forgets the rows of calendar.txt that a service has had.
func (c Calendar) DropPeriods(id string) {
	if c[id] != nil {
		c[id].periods = nil
	}
}

// EndsBeforeItStarts reports whether one of a service's periods does, and so has no date.
func (s *Service) EndsBeforeItStarts() bool {
	return slices.ContainsFunc(s.periods, func(p period) bool { return p.last.Before(p.first) })
}

// Describe says when there is service, given each service's number of trips.
func (c Calendar) Describe(trips map[string]int) string {
	byService := make(map[*Service]int)
	for id, count := range trips {
		if s := table.Find(c, id); s != nil {
			byService[s] += count
		}
	}
	kinds := Kinds(byService, time.Time{})
	if kinds == nil {
		return "and no trip has a service with a date in the calendar"
	}
	var dates []time.Time
	var served [7]bool
	for _, kind := range kinds {
		dates = append(dates, kind.Dates...)
	}
	for _, date := range dates {
		served[date.Weekday()] = true
	}
	var names []string
	for day := range time.Weekday(7) {
		if served[(day+1)%7] {
			names = append(names, ((day + 1) % 7).String()[:3])
		}
	}
	last := slices.MaxFunc(dates, time.Time.Compare)
	for _, series := range AllSeries(slices.Collect(maps.Keys(byService))) {
		if series.Last.After(last) {
			last = series.Last
		}
	}
	busiest := slices.MaxFunc(kinds, func(a, b Kind) int { return cmp.Or(a.Trips-b.Trips, b.Dates[0].Compare(a.Dates[0])) })
	return fmt.Sprintf("there is service from %s to %s, on %s; a date with the most trips, %d, is %s",
		slices.MinFunc(dates, time.Time.Compare).Format(time.DateOnly), last.Format(time.DateOnly),
		strings.Join(names, ", "), busiest.Trips, busiest.Dates[0].Format("Mon 2006-01-02"))
}
