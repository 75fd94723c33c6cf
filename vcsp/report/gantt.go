package report

import (
	"fmt"
	"math"
	"strconv"

	"github.com/partita-solver/partita/vcsp"
)

// axis is the whole hours that the plans span.
type axis struct{ first, last vcsp.Minutes }

type gantt struct {
	Hours []bar
	Rows  []ganttRow
	// HourWidth spaces the grid, in percent.
	HourWidth string
}

type ganttRow struct {
	Label, Duty, Tip string
	Changed          bool
	// Faults are the rules that it breaks, and Marks where.
	Faults string
	Marks  []bar
	// Pieces are the brackets above the bars, named for who or what works them.
	Pieces, Bars []bar
}

// bar is placed in percent of the axis.
type bar struct {
	Left, Width      string
	Kind             vcsp.ActivityKind
	Label, Duty, Tip string
}

func axisOf(plans []Plan) axis {
	first, last := math.Inf(1), math.Inf(-1)
	for _, p := range plans {
		for _, duty := range p.Duties {
			first, last = min(first, float64(duty.SignOn)), max(last, float64(duty.SignOff))
		}
	}
	return axisAround(first, last)
}

func axisAround(first, last float64) axis {
	return axis{vcsp.Minutes(60 * math.Floor(first/60)), vcsp.Minutes(60 * math.Floor(last/60+1))}
}

func (x axis) share(minutes vcsp.Minutes) float64 {
	return 100 * float64(minutes) / float64(x.last-x.first)
}

// bar leaves out a label that would not fit, at about a page's width.
func (x axis) bar(from, to vcsp.Minutes, label string) bar {
	const percentPerLetter, margin = 0.7, 0.4
	if x.share(to-from) < percentPerLetter*float64(len([]rune(label)))+margin {
		label = ""
	}
	return bar{Left: percent(x.share(from - x.first)), Width: percent(x.share(to - from)), Label: label}
}

func percent(value float64) string { return strconv.FormatFloat(value, 'f', 3, 64) }

func (x axis) empty() gantt {
	g := gantt{HourWidth: percent(x.share(60))}
	step := 60 * ((x.last-x.first)/60/30 + 1)
	for hour := x.first; hour < x.last; hour += step {
		g.Hours = append(g.Hours, bar{Left: percent(x.share(hour - x.first)), Label: hour.Clock()})
	}
	return g
}

// charts draws the same bars twice: in each bus's row, and in each duty's.
func (x axis) charts(p Plan, plan int) (buses, duties gantt) {
	buses, duties = x.empty(), x.empty()
	busRow, name := make(map[string]*ganttRow), placeNames(p.Instance)
	buses.Rows = make([]ganttRow, len(p.Schedule.Buses))
	for k, bus := range p.Schedule.Buses {
		buses.Rows[k].Label, buses.Rows[k].Tip, busRow[bus.ID] = bus.ID, bus.Fleet, &buses.Rows[k]
	}
	if busRow[""] == nil {
		busRow[""] = &ganttRow{} // not shown: it takes the trips that are in no block
	}
	for k, duty := range p.Duties {
		row := ganttRow{Label: duty.ID, Duty: dutyKey(plan, k), Tip: "Duty " + duty.ID + ": " + summary(duty)}
		busOf := make([]string, len(duty.Pieces))
		for _, a := range duty.Activities {
			label, who := "", "Duty "+duty.ID
			if a.Kind == vcsp.InService {
				label = a.Trip.Line
			} else if a.Meal {
				label = "meal"
			}
			if a.Piece > 0 {
				busOf[a.Piece-1], who = a.Bus, who+", bus "+a.Bus
			}
			if a.Start.Time == a.End.Time {
				continue
			}
			b := x.bar(a.Start.Time, a.End.Time, label)
			b.Kind, b.Duty = shownKind(a), row.Duty
			from, to := endNames(a, name)
			b.Tip = fmt.Sprintf("%s: %s\n%s %s\n%s %s", who, describe(a), a.Start.Time.Clock(), from, a.End.Time.Clock(), to)
			if row.Bars = append(row.Bars, b); a.Piece > 0 {
				busRow[a.Bus].Bars = append(busRow[a.Bus].Bars, b)
			}
		}
		for number, moves := range duty.Pieces {
			bracket := func(label string) bar {
				b := x.bar(moves[0].Start.Time, moves[len(moves)-1].End.Time, label)
				b.Duty, b.Tip = row.Duty, fmt.Sprintf("%s\nPiece %d, on bus %s", row.Tip, number+1, busOf[number])
				return b
			}
			row.Pieces = append(row.Pieces, bracket(busOf[number]))
			busRow[busOf[number]].Pieces = append(busRow[busOf[number]].Pieces, bracket(duty.ID))
		}
		duties.Rows = append(duties.Rows, row)
	}
	return buses, duties
}
