package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// fault is a broken rule in the page's list. Duty is the key of its duty's sheet, if it has one.
type fault struct{ Subject, Message, Duty string }

// markFaults lists a plan's broken rules, and marks them on the rows and sheets of their duties
// and buses. A trip at fault is marked on every row that has it.
func (v *planView) markFaults(p Plan, plan int, x axis) {
	messages, sheetOf := make(map[string][]string), make(map[string]string)
	for k, duty := range p.Duties {
		sheetOf["duty "+duty.ID] = dutyKey(plan, k)
	}
	times := make(map[string][]*[2]vcsp.Minutes)
	for _, violation := range vcsp.BrokenRules(p.Violations) {
		times[violation.Subject] = append(times[violation.Subject], violation.During)
		messages[violation.Subject] = append(messages[violation.Subject], violation.Message)
		v.Faults = append(v.Faults, fault{violation.Subject, violation.Message, sheetOf[violation.Subject]})
	}
	busRow := make(map[string]*ganttRow)
	for k := range v.Buses.Rows {
		row := &v.Buses.Rows[k]
		row.Faults, busRow[row.Label] = strings.Join(messages["bus "+row.Label], "\n"), row
	}
	for k, duty := range p.Duties {
		row, own := &v.Duties.Rows[k], messages["duty "+duty.ID]
		for _, during := range times["duty "+duty.ID] {
			during = cmp.Or(during, &[2]vcsp.Minutes{duty.SignOn, duty.SignOff})
			row.Marks = append(row.Marks, x.bar(during[0], during[1], ""))
		}
		for _, a := range duty.Activities {
			if a.Kind != vcsp.InService || messages["trip "+a.Trip.ID] == nil {
				continue
			}
			mark := x.bar(a.Start.Time, a.End.Time, "")
			row.Marks, own = append(row.Marks, mark), append(slices.Clip(own), "trip "+a.Trip.ID+": "+strings.Join(messages["trip "+a.Trip.ID], "; "))
			if bus := busRow[a.Bus]; bus != nil {
				bus.Marks = append(bus.Marks, mark)
			}
		}
		row.Faults, v.Sheets[k].Faults = strings.Join(own, "\n"), own
	}
}
