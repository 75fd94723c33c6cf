package report

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/partita-solver/partita/gtfs"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/roster"
)

// Tables returns a legal roster for a spreadsheet: a row for each line, and one for each duty of each weekday.
func (s SignUp) Tables() []Table {
	header := strings.Fields("line type depot")
	for day := range roster.Weekday(daysInWeek) {
		header = append(header, day.String(), day.String()+"_sign_on", day.String()+"_sign_off")
	}
	lines := [][]string{append(header, "work_minutes", "paid_minutes", "start_change_minutes", "cost")}
	for _, line := range s.Lines {
		row := []string{table.Text(line.ID), table.Text(line.Type), table.Text(s.depotOf(line))}
		for _, duty := range line.Duties {
			if duty == nil {
				row = append(row, "", "", "")
			} else {
				row = append(row, table.Text(duty.ID), table.Text(duty.SignOn.Clock()), table.Text(duty.SignOff.Clock()))
			}
		}
		lines = append(lines, append(row, strconv.Itoa(int(line.Work)), table.Number(line.Paid), strconv.Itoa(int(line.StartChange)), table.Number(line.Cost)))
	}
	duties := [][]string{strings.Fields("day duty type sign_on sign_off work_minutes paid_minutes line")}
	for day := range roster.Weekday(daysInWeek) {
		lineOf := s.linesOn(day)
		for _, d := range s.Week.On(day) {
			duties = append(duties, []string{
				day.String(), table.Text(d.ID), table.Text(d.Type), table.Text(d.SignOn.Clock()), table.Text(d.SignOff.Clock()),
				strconv.Itoa(int(d.Work)), table.Number(float64(d.Paid)), table.Text(lineOf[d.ID]),
			})
		}
	}
	return []Table{{"lines.csv", lines}, {"week-duties.csv", duties}}
}

// linesOn returns the line of each duty of a weekday that is not open.
func (s SignUp) linesOn(day roster.Weekday) map[string]string {
	lineOf := make(map[string]string)
	for _, line := range s.Lines {
		if duty := line.Duties[day]; duty != nil {
			lineOf[duty.ID] = line.ID
		}
	}
	return lineOf
}

// Season returns the week as gtfs.ExportSeason takes it.
func (s SignUp) Season() (gtfs.Week, error) {
	week := gtfs.Week{MinRest: s.Week.Rules.MinRest}
	if len(s.Plans) == 0 {
		return week, errors.New("it has no days")
	}
	for k, plan := range s.Plans {
		if plan.Instance == nil {
			const listed = "days[%d]: it lists its duties, and TODS needs their trips; name an instance and a schedule"
			return week, fmt.Errorf(listed, k)
		}
		day := gtfs.Rostered{Plan: gtfs.Plan{Instance: plan.Instance, Schedule: plan.Schedule}}
		day.Lines = make(map[time.Weekday]map[string]string)
		for _, weekday := range s.Week.Days[k].Weekdays {
			day.Lines[weekday.Time()] = s.linesOn(weekday)
		}
		week.Days = append(week.Days, day)
	}
	return week, nil
}
