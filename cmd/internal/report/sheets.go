package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

type sheet struct {
	Key, Title, Summary string
	Rows                []sheetRow
	// Zoom fits the sheet on one printed page.
	Zoom    float64
	Changed bool
	Faults  []string
}

type sheetRow struct {
	Kind                                vcsp.ActivityKind
	Start, End, What, From, To, Vehicle string
}

func sheets(p Plan, plan int) (all []sheet) {
	name, fleetOf := placeNames(p.Instance), p.fleets()
	for k, duty := range p.Duties {
		s := sheet{Key: dutyKey(plan, k), Title: duty.ID, Summary: summary(duty)}
		if len(p.Instance.Fleets) > 0 {
			s.Summary += ", from " + name(vcsp.Visit{At: duty.Depot})
		}
		for _, a := range duty.Activities {
			if a.Kind == vcsp.Layover && restOf(a) == "" || a.Start == a.End && a.Piece == 0 {
				continue
			}
			row := sheetRow{shownKind(a), a.Start.Time.Clock(), a.End.Time.Clock(), describe(a), name(a.Start), name(a.End), strings.TrimSpace(a.Bus + " " + fleetOf[a.Bus])}
			if (a.Piece == 0 || a.Kind == vcsp.Layover) && a.Start.At == a.End.At {
				row.To = ""
			}
			s.Rows = append(s.Rows, row)
		}
		s.Zoom = zoomOf(s.Rows)
		all = append(all, s)
	}
	return all
}

// zoomOf allows for A4 and for letter paper, and for text that wraps.
func zoomOf(rows []sheetRow) float64 {
	const linesOnPage, lettersInLine = 35.0, 70
	lines := 0
	for _, row := range rows {
		lines += 1 + len(row.What+row.From+row.To+row.Vehicle)/lettersInLine
	}
	return math.Floor(100*min(linesOnPage/float64(lines), 1)) / 100
}

func summary(duty vcsp.Itinerary) string {
	return fmt.Sprintf("%s, %s to %s, work %s, paid %s", duty.Type, duty.SignOn.Clock(), duty.SignOff.Clock(), duty.Work.Clock(), vcsp.Minutes(math.Round(duty.Paid.Total())).Clock())
}

// restOf says whether an activity is the meal, or a break with the bus parked.
func restOf(a vcsp.Activity) string {
	switch {
	case a.Meal:
		return "meal"
	case a.Break && a.Kind == vcsp.Layover:
		return "rest"
	}
	return ""
}

func shownKind(a vcsp.Activity) vcsp.ActivityKind {
	return cmp.Or(vcsp.ActivityKind(restOf(a)), a.Kind)
}

func describe(a vcsp.Activity) string {
	if a.Kind == vcsp.Checking {
		return "check the bus"
	}
	if a.Kind != vcsp.InService {
		return string(shownKind(a))
	}
	text := "trip " + a.Trip.ID
	if a.Trip.Line != "" {
		text = "line " + a.Trip.Line + ", " + text
	}
	if a.FromStop > 0 {
		text += ", take over"
	}
	if a.ToStop < len(a.Trip.Stops)-1 {
		text += ", hand over"
	}
	return text
}
