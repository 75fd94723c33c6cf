package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/vcsp"
)

// SignUp is a roster with its week.
type SignUp struct {
	Week   *roster.Week
	Roster *roster.Roster
	*roster.Verification
	// Plans are by entry of the week's days, and have no instance where that lists its duties.
	Plans []Plan
	// Earlier, if set, is the roster since which changes are marked.
	Earlier *roster.Roster
}

const daysInWeek = 7

type bidSheet struct {
	Depot string
	Lines []bidLine
}

type bidLine struct {
	ID, Type, Work, Paid, Faults string
	// Change is a word for one that the earlier roster does not have as it is.
	Change string
	Days   [daysInWeek]bid
}

// bid is a duty in a bid sheet. Sheet is the key of its own, if it has one.
type bid struct{ ID, Type, Times, Sheet string }

type dayView struct {
	Name   string
	Sheets []sheet
}

// Write writes the week's page: its totals, the bid sheet, and the sheets of the duties that have a schedule.
func (s SignUp) Write(w io.Writer) error {
	page := struct {
		Title     string
		Faults    []vcsp.Violation
		Headlines []headline
		Tables    []Table
		Weekdays  []time.Weekday
		BidSheets []bidSheet
		Open      [][daysInWeek]bid
		Days      []dayView
		Changes   *roster.Changes
	}{Title: cmp.Or(s.Week.Name, "Week"), Faults: vcsp.BrokenRules(s.Violations), Headlines: s.headlines(), Tables: []Table{s.byType(), s.byDay()}}
	for day := range roster.Weekday(daysInWeek) {
		page.Weekdays = append(page.Weekdays, day.Time())
	}
	for k, day := range s.Week.Days {
		name := calendar.NameWeekdays(func(weekday time.Weekday) bool {
			return slices.ContainsFunc(day.Weekdays, func(own roster.Weekday) bool { return own.Time() == weekday })
		})
		if s.Plans[k].Instance != nil {
			page.Days = append(page.Days, dayView{name, sheets(s.Plans[k], k, name)})
		}
	}
	changeOf := make(map[string]string)
	if s.Earlier != nil {
		page.Changes = new(roster.Compare(s.Earlier, s.Roster, s.Week))
		for _, change := range page.Changes.Changed {
			changeOf[change.Line] = "changed"
		}
		for _, id := range page.Changes.New {
			changeOf[id] = "new"
		}
	}
	bids := s.bids()
	page.BidSheets, page.Open = s.bidSheets(bids, changeOf), s.openBids(bids)
	return pages.ExecuteTemplate(w, "week.html", page)
}

func (s SignUp) bids() map[roster.Open]bid {
	bids := make(map[roster.Open]bid)
	for k, day := range s.Week.Days {
		for number, duty := range day.Duties {
			own := bid{ID: duty.ID, Type: duty.Type, Times: duty.SignOn.Clock() + "–" + duty.SignOff.Clock()}
			if s.Plans[k].Instance != nil {
				own.Sheet = dutyKey(k, number)
			}
			for _, weekday := range day.Weekdays {
				bids[roster.Open{Day: weekday, Duty: duty.ID}] = own
			}
		}
	}
	return bids
}

// bidSheets has one for each depot.
func (s SignUp) bidSheets(bids map[roster.Open]bid, changeOf map[string]string) (all []bidSheet) {
	faults := make(map[string][]string)
	for _, violation := range s.Violations {
		faults[violation.Subject] = append(faults[violation.Subject], violation.Message)
	}
	for k, line := range s.Lines {
		row := bidLine{ID: line.ID, Type: line.Type, Work: line.Work.Clock(), Paid: hoursOf(line.Paid), Faults: strings.Join(faults["line "+line.ID], "\n")}
		row.Change = changeOf[line.ID]
		for day, id := range s.Roster.Lines[k].Duties.ByWeekday() {
			row.Days[day] = cmp.Or(bids[roster.Open{Day: roster.Weekday(day), Duty: id}], bid{ID: id})
		}
		depot := s.depotOf(line)
		at := slices.IndexFunc(all, func(sheet bidSheet) bool { return sheet.Depot == depot })
		if at < 0 {
			at, all = len(all), append(all, bidSheet{Depot: depot})
		}
		all[at].Lines = append(all[at].Lines, row)
	}
	return all
}

// depotOf returns its name for people, or "".
func (s SignUp) depotOf(line roster.TimedLine) string {
	depot := cmp.Or(cmp.Or(line.Duties[:]...), &roster.Duty{}).Depot
	for _, plan := range s.Plans {
		if plan.Instance == nil || depot == "" {
			continue
		}
		if k := slices.IndexFunc(plan.Instance.Places, func(p vcsp.Place) bool { return p.ID == depot }); k >= 0 {
			return cmp.Or(plan.Instance.Places[k].Name, depot)
		}
	}
	return depot
}

func (s SignUp) openBids(bids map[roster.Open]bid) (rows [][daysInWeek]bid) {
	var counts [daysInWeek]int
	for _, open := range s.Roster.Open {
		if counts[open.Day] == len(rows) {
			rows = append(rows, [daysInWeek]bid{})
		}
		rows[counts[open.Day]][open.Day] = cmp.Or(bids[open], bid{ID: open.Duty})
		counts[open.Day]++
	}
	return rows
}

// makeUp is what the guarantee adds to a line's pay.
func makeUp(line roster.TimedLine) float64 {
	earned := 0.0
	for _, duty := range line.Duties {
		earned += float64(cmp.Or(duty, &roster.Duty{}).Paid)
	}
	return line.Paid - earned
}

func (s SignUp) headlines() (lines []headline) {
	add := func(label string, decimals int, unit string, value float64) {
		lines = append(lines, headlineOf([]Plan{{}}, label, decimals, unit, func(Plan) float64 { return value }))
	}
	paid, guaranteed, bound := 0.0, 0.0, math.NaN()
	for _, line := range s.Lines {
		paid, guaranteed = paid+line.Paid, guaranteed+makeUp(line)
	}
	if proved := s.Roster.BoundFor(s.Week); proved != nil && vcsp.BrokenRules(s.Violations) == nil {
		bound = *proved
	}
	add("Lines", 0, "", float64(len(s.Lines)))
	add("Open duties", 0, "", float64(len(s.Roster.Open)))
	add("Paid hours of the lines", 1, "", paid/60)
	add("Of those, guarantee", 1, "", guaranteed/60)
	add("Cost", 0, "", s.Cost)
	add("Lower bound", 0, "", bound)
	add("Gap", 2, "%", 100*(s.Cost-bound)/cmp.Or(s.Cost, 1))
	return lines
}

func (s SignUp) byType() Table {
	rows := [][]string{{"", "Lines", "Share", "Mean work", "Most work", "Mean paid", "Mean changes of start", "Weekends off"}}
	for _, t := range s.Week.Rules.LineTypes {
		var count, work, most, paid, changes, weekends float64
		for _, line := range s.Lines {
			if line.Type != t.Name {
				continue
			}
			count, work, most = count+1, work+float64(line.Work), max(most, float64(line.Work))
			paid, changes = paid+line.Paid, changes+float64(line.StartChange)
			if line.Duties[daysInWeek-2] == nil && line.Duties[daysInWeek-1] == nil {
				weekends++
			}
		}
		mean := func(sum float64) string { return hoursOf(sum / max(count, 1)) }
		share := chart.Grouped(100*count/float64(max(len(s.Lines), 1)), 0) + "%"
		rows = append(rows, []string{t.Name, fmt.Sprint(count), share, mean(work), hoursOf(most), mean(paid), mean(changes), fmt.Sprint(weekends)})
	}
	return Table{"The mix of lines", rows}
}

func (s SignUp) byDay() Table {
	rows := [][]string{{""}, {"Duties"}, {"Open"}, {"Lines off"}}
	for day := range roster.Weekday(daysInWeek) {
		open, off := 0, 0
		for _, duty := range s.Roster.Open {
			if duty.Day == day {
				open++
			}
		}
		for _, line := range s.Lines {
			if line.Duties[day] == nil {
				off++
			}
		}
		for k, cell := range []string{day.Time().String(), fmt.Sprint(len(s.Week.On(day))), fmt.Sprint(open), fmt.Sprint(off)} {
			rows[k] = append(rows[k], cell)
		}
	}
	return Table{"Through the week", rows}
}
