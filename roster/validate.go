package roster

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// The limits keep sums of costs exact enough, and the tables of pricing to a few hundred megabytes.
const (
	mostDuties, mostLineTypes, mostDepots = 10_000, 16, 32
	mostMinutes, mostCost                 = 100_000, 1e9
)

// Validate reports the first thing in the week that makes no sense.
func (w *Week) Validate() error {
	if w == nil {
		return errors.New("there is no week")
	}
	for k, day := range w.Days {
		if day.Duties == nil && day.Schedule != "" {
			return fmt.Errorf("days[%d]: the duties of %s have not been read", k, textfile.Quote(day.Schedule))
		}
	}
	return cmp.Or(w.validate(), w.validateDepots())
}

// validate allows for days whose files have not been read.
func (w *Week) validate() error {
	var named []Weekday
	for k, day := range w.Days {
		named = append(named, day.Weekdays...)
		if err := cmp.Or(checkWeekdays(named), day.validate()); err != nil {
			return fmt.Errorf("days[%d]: %w", k, err)
		}
	}
	if err := w.Rules.validate(); err != nil {
		return fmt.Errorf("roster: %w", err)
	}
	return nil
}

func checkWeekdays(weekdays []Weekday) error {
	for k, weekday := range weekdays {
		if weekday < 0 || weekday >= daysInWeek {
			return fmt.Errorf("there is no %v", weekday)
		}
		if slices.Contains(weekdays[:k], weekday) {
			return fmt.Errorf("%v is named twice in the week", weekday)
		}
	}
	return nil
}

func (d Day) validate() error {
	switch {
	case len(d.Weekdays) == 0:
		return errors.New("it has no weekdays")
	case d.Duties == nil && (d.Instance == "" || d.Schedule == ""):
		return errors.New("it needs duties, or else both an instance and a schedule")
	case len(d.Duties) > mostDuties:
		return fmt.Errorf("it has %d duties, and the limit is %d", len(d.Duties), mostDuties)
	}
	seen := make(map[string]bool)
	for _, duty := range d.Duties {
		if seen[duty.ID] || duty.ID == "" {
			return fmt.Errorf("the duty id %s is blank or repeated", textfile.Quote(duty.ID))
		}
		seen[duty.ID] = true
		if err := duty.validate(); err != nil {
			return fmt.Errorf("duty %s: %w", textfile.Quote(duty.ID), err)
		}
	}
	return nil
}

func (d Duty) validate() error {
	err := cmp.Or(within("sign_on", &d.SignOn, -mostMinutes, mostMinutes), within("sign_off", &d.SignOff, -mostMinutes, mostMinutes))
	if err == nil && d.SignOff < d.SignOn {
		return fmt.Errorf("sign_off, %s, is before sign_on, %s; a time after midnight is written like 25:10", d.SignOff.Clock(), d.SignOn.Clock())
	}
	return cmp.Or(err, within("work", &d.Work, 0, mostMinutes), within("paid", &d.Paid, 0, mostCost))
}

func (r Rules) validate() error {
	if len(r.LineTypes) == 0 || len(r.LineTypes) > mostLineTypes {
		return fmt.Errorf("there are %d line_types; at least 1 is needed and the limit is %d", len(r.LineTypes), mostLineTypes)
	}
	for k, t := range r.LineTypes {
		if t.Name == "" || slices.ContainsFunc(r.LineTypes[:k], func(other LineType) bool { return other.Name == t.Name }) {
			return fmt.Errorf("the name %s of a line type is blank or repeated", textfile.Quote(t.Name))
		}
		if err := t.validate(); err != nil {
			return fmt.Errorf("line type %s: %w", textfile.Quote(t.Name), err)
		}
	}
	return cmp.Or(
		within("min_rest", &r.MinRest, 0, mostMinutes),
		within("start_change_minute", &r.StartChangeMinute, 0, mostCost/mostMinutes),
		within("open_duty", r.OpenDuty, 0, mostCost))
}

func (t LineType) validate() error {
	const mostLines = daysInWeek * mostDuties
	return cmp.Or(
		within("days", &t.Days, 1, daysInWeek), within("min_days", t.MinDays, 1, t.Days),
		within("off_together", &t.OffTogether, 0, daysInWeek-t.minDays()),
		within("min_work", &t.MinWork, 0, mostMinutes), within("max_work", t.MaxWork, t.MinWork, mostMinutes),
		within[vcsp.Minutes]("max_start_change", t.MaxStartChange, 0, mostMinutes),
		within("guarantee", &t.Guarantee, 0, mostMinutes), within("cost", &t.Cost, 0, mostCost),
		within("min_count", &t.MinCount, 0, mostLines), within("max_count", t.MaxCount, t.MinCount, mostCost),
		within("min_share", &t.MinShare, 0, 1), within("max_share", t.MaxShare, t.MinShare, 1))
}

// within passes a value that is nil. To cmp.Less, NaN is below all others.
func within[N ~int | ~float64](key string, value *N, least, most N) error {
	if value != nil && (cmp.Less(*value, least) || *value > most) {
		return fmt.Errorf("%s is %v, and must be from %v to %v", key, *value, least, most)
	}
	return nil
}

func (w *Week) validateDepots() error {
	switch depots := w.depots(); {
	case len(depots) > mostDepots:
		return fmt.Errorf("the duties have %d depots, and the limit is %d", len(depots), mostDepots)
	case len(depots) > 1 && depots[0] == "":
		return fmt.Errorf("some duties are of the depot %s, and others of none; give each its depot", textfile.Quote(depots[1]))
	}
	return nil
}

// depots returns those of the duties, in order.
func (w *Week) depots() (depots []string) {
	for _, day := range w.Days {
		for _, duty := range day.Duties {
			depots = append(depots, duty.Depot)
		}
	}
	slices.Sort(depots)
	return slices.Compact(depots)
}
