package roster

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Changes compares a roster with an earlier one, line by line.
type Changes struct {
	// Kept counts the lines that have the id, the type, the days and the hours of an earlier one.
	Kept int `json:"kept"`
	// Changed are the other lines with the id of an earlier one.
	Changed []LineChange `json:"changed"`
	// New and Gone are the ids that only one of the rosters has.
	New  []string `json:"new"`
	Gone []string `json:"gone"`
	// Paid is the paid minutes of the lines less the earlier ones', or nil if those were not recorded.
	Paid *float64 `json:"paid"`
}

// LineChange says how one driver's week differs.
type LineChange struct {
	Line string `json:"line"`
	// EarlierType is set if the line has another type now.
	EarlierType string      `json:"earlier_type,omitempty"`
	Days        []DayChange `json:"days"`
}

// DayChange has the duty that a line had on a weekday, and the one that it has. Nil is a day off. A duty whose
// times are not known has only its id.
type DayChange struct {
	Day Weekday `json:"day"`
	Was *Duty   `json:"was"`
	Now *Duty   `json:"now"`
}

func (c LineChange) String() string {
	describe := func(d *Duty) string {
		switch {
		case d == nil:
			return "off"
		case hoursOf(*d) == hours{}:
			return d.ID
		}
		return fmt.Sprintf("%s %s-%s (work %s)", d.ID, d.SignOn.Clock(), d.SignOff.Clock(), d.Work.Clock())
	}
	var parts []string
	if c.EarlierType != "" {
		parts = append(parts, "it was "+c.EarlierType)
	}
	for _, day := range c.Days {
		parts = append(parts, fmt.Sprintf("%v was %s, and is %s", day.Day, describe(day.Was), describe(day.Now)))
	}
	return strings.Join(parts, "; ")
}

// Compare says how a roster of a week differs from an earlier one. If that records no [Origin], a duty is taken to be the
// same if its id is. A roster that is compared with itself shows how the week has changed since it was made.
func Compare(earlier, now *Roster, week *Week) Changes {
	c := Changes{Changed: []LineChange{}, New: []string{}, Gone: []string{}}
	duties := dutiesByID(week.Days)
	earlierDuties := duties
	if earlier.Origin != nil {
		earlierDuties = dutiesByID(earlier.Origin.Days)
		c.Paid = new(check(week, now).paid() - earlier.Origin.Paid)
	}
	unseen := make(map[string]Line)
	for _, line := range earlier.Lines {
		unseen[line.ID] = line
	}
	for _, line := range now.Lines {
		old, known := unseen[line.ID]
		delete(unseen, line.ID)
		change := LineChange{Line: line.ID, Days: changedDays(old.timed(earlierDuties), line.timed(duties))}
		if old.Type != line.Type {
			change.EarlierType = old.Type
		}
		switch {
		case !known:
			c.New = append(c.New, line.ID)
		case change.EarlierType == "" && len(change.Days) == 0:
			c.Kept++
		default:
			c.Changed = append(c.Changed, change)
		}
	}
	for _, line := range earlier.Lines {
		if _, ok := unseen[line.ID]; ok {
			c.Gone = append(c.Gone, line.ID)
		}
	}
	return c
}

// timed returns the line's duty on each weekday.
func (l Line) timed(duties map[Open]*Duty) (week [daysInWeek]*Duty) {
	for day, id := range l.Duties.ByWeekday() {
		if id != "" {
			week[day] = cmp.Or(duties[Open{Weekday(day), id}], &Duty{ID: id})
		}
	}
	return week
}

func changedDays(was, now [daysInWeek]*Duty) []DayChange {
	days := []DayChange{}
	for day := range Weekday(daysInWeek) {
		isOff := was[day] == nil || now[day] == nil
		if isOff && was[day] != now[day] || !isOff && hoursOf(*was[day]) != hoursOf(*now[day]) {
			days = append(days, DayChange{day, was[day], now[day]})
		}
	}
	return days
}

// name gives each line the id of the earlier line that had most of its duties, so that a driver can see what has
// become of the week. The other lines get ids that no earlier line had.
func name(roster *Roster, earlier []Line) {
	type heir struct {
		line int
		id   string
	}
	holder, used, shared := make(map[Open]string), make(map[string]bool), make(map[heir]int)
	for _, line := range earlier {
		used[line.ID] = true
		for _, key := range line.keys() {
			holder[key] = cmp.Or(holder[key], line.ID)
		}
	}
	for k, line := range roster.Lines {
		roster.Lines[k].ID = ""
		for _, key := range line.keys() {
			if holder[key] != "" {
				shared[heir{k, holder[key]}]++
			}
		}
	}
	given := make(map[string]bool)
	mostFirst := func(a, b heir) int { return cmp.Or(shared[b]-shared[a], a.line-b.line, cmp.Compare(a.id, b.id)) }
	for _, h := range slices.SortedFunc(maps.Keys(shared), mostFirst) {
		if roster.Lines[h.line].ID == "" && !given[h.id] {
			roster.Lines[h.line].ID, given[h.id] = h.id, true
		}
	}
	number := 0
	for k := range roster.Lines {
		for roster.Lines[k].ID == "" {
			number++
			if !used["L"+strconv.Itoa(number)] {
				roster.Lines[k].ID = "L" + strconv.Itoa(number)
			}
		}
	}
}
