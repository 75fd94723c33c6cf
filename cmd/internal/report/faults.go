package report

import (
	"regexp"
	"slices"
	"strconv"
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
	for _, violation := range vcsp.BrokenRules(p.Violations) {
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
		for _, message := range own {
			from, to := placeOf(message, duty)
			row.Marks = append(row.Marks, x.bar(from, to, ""))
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

// The verifier's messages begin with the part of the duty that they are about.
var partAtFault = regexp.MustCompile(`^(piece|the break after piece) (\d+)`)

// placeOf returns the times of the piece, break or link that a message names, or else of the whole duty.
func placeOf(message string, duty vcsp.Itinerary) (from, to vcsp.Minutes) {
	end := func(moves []vcsp.TimedMove) vcsp.Minutes { return moves[len(moves)-1].End.Time }
	if part := partAtFault.FindStringSubmatch(message); part != nil {
		number, _ := strconv.Atoi(part[2])     // the pattern allows only digits
		number = min(number, len(duty.Pieces)) // two duties may share an id
		from, to = duty.Pieces[number-1][0].Start.Time, end(duty.Pieces[number-1])
		if part[1] != "piece" && number < len(duty.Pieces) {
			from, to = to, duty.Pieces[number][0].Start.Time
		}
		return min(from, to), max(from, to)
	}
	for _, move := range slices.Concat(duty.Pieces...) {
		if move.Kind == vcsp.Link && strings.Contains(message, strconv.Quote(move.Trip)) && strings.Contains(message, strconv.Quote(move.To)) {
			return min(move.Start.Time, move.End.Time), max(move.Start.Time, move.End.Time)
		}
	}
	return duty.SignOn, duty.SignOff
}
