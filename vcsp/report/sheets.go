package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/internal/geo"
	"github.com/partita-solver/partita/vcsp"
)

type sheet struct {
	Key, Title, Day, Summary string
	Rows                     []sheetRow
	// Zoom fits the sheet on one printed page.
	Zoom    float64
	Changed bool
	Faults  []string
}

type sheetRow struct {
	Kind                                vcsp.ActivityKind
	Start, End, What, From, To, Vehicle string
	// Relieves and RelievedBy name duties.
	Relieves, RelievedBy string
	Timepoints           []timepoint
}

type timepoint struct{ Time, Name string }

// sheets says that they are for a kind of day.
func sheets(p Plan, plan int, day string) (all []sheet) {
	name, fleetOf, kilometres, drivers := placeNames(p.Instance), p.fleets(), emptyKilometres(p.Instance), driversOf(p.Duties)
	for k, duty := range p.Duties {
		s := sheet{Key: dutyKey(plan, k), Title: duty.ID, Day: day, Summary: summary(duty)}
		if len(p.Instance.Fleets) > 0 {
			s.Summary += ", from " + name(vcsp.Visit{At: duty.Depot})
		}
		if empty := kilometres(duty.Activities...); empty > 0 {
			s.Summary += fmt.Sprintf(", about %.1f km empty", empty)
		}
		for _, shown := range drivers.shownActivities(duty) {
			a := shown.Activity
			from, to := endNames(a, name)
			row := sheetRow{
				Kind: shownKind(a), Start: a.Start.Time.Clock(), End: a.End.Time.Clock(), What: p.instruction(a, name),
				From: from, To: to, Vehicle: strings.TrimSpace(a.Bus + " " + fleetOf[a.Bus]),
				Relieves: shown.relieves, RelievedBy: shown.relievedBy, Timepoints: p.timepoints(a, name),
			}
			if empty := kilometres(a); empty >= 0.05 {
				row.What += fmt.Sprintf(", %.1f km", empty)
			}
			if (a.Piece == 0 || a.Kind == vcsp.Layover) && from == to {
				row.To = ""
			}
			s.Rows = append(s.Rows, row)
		}
		s.Zoom = zoomOf(s.Rows)
		all = append(all, s)
	}
	return all
}

// kindOfDay names the weekdays that run the plan's trips, or failing a feed the one of its date.
func (p Plan) kindOfDay() string {
	if p.Details != nil {
		return calendar.Weekdays(p.Details.Dates)
	}
	if date, err := calendar.ParseDate(p.Instance.Date); err == nil {
		return date.Weekday().String()
	}
	return ""
}

// instruction is an activity in a driver's words. With no headsign, a trip is called after its last stop.
func (p Plan) instruction(a vcsp.Activity, name func(vcsp.Visit) string) string {
	if a.Kind != vcsp.InService {
		return describe(a)
	}
	sign := name(vcsp.Visit{At: a.Trip.Stops[len(a.Trip.Stops)-1].At})
	if p.Details != nil {
		sign = cmp.Or(p.Details.Trips[a.Trip.ID].Headsign, sign)
	}
	if a.Trip.Line == "" {
		return "in service: " + sign
	}
	return "line " + a.Trip.Line + ": " + sign
}

// timepoints are the feed's, or else the relief points, between the ends of an activity.
func (p Plan) timepoints(a vcsp.Activity, name func(vcsp.Visit) string) (points []timepoint) {
	if a.Kind != vcsp.InService {
		return nil
	}
	if p.Details == nil {
		for _, stop := range a.Trip.Stops[a.FromStop+1 : a.ToStop] {
			points = append(points, timepoint{stop.Time.Clock(), cmp.Or(stop.Name, name(vcsp.Visit{At: stop.At}))})
		}
		return points
	}
	for _, stop := range p.Details.Trips[a.Trip.ID].Timepoints {
		if stop.Time > a.Start.Time && stop.Time < a.End.Time {
			points = append(points, timepoint{stop.Time.Clock(), stop.At})
		}
	}
	return points
}

// emptyKilometres returns a function that sums the instance's, or else estimates them. It gives NaN if a place
// then has no coordinates.
func emptyKilometres(in *vcsp.Instance) func(...vcsp.Activity) float64 {
	points, numbers := make(map[string]*geo.Point), make(map[string]int)
	for k, id := range in.Locations {
		numbers[id] = k
	}
	for _, p := range in.Places {
		points[p.ID] = geo.At(p.Latitude, p.Longitude)
	}
	return func(activities ...vcsp.Activity) (sum float64) {
		for _, a := range activities {
			if a.Kind != vcsp.PullingOut && a.Kind != vcsp.PullingIn && a.Kind != vcsp.Deadhead || a.Start.At == a.End.At {
				continue
			}
			switch from, to := points[a.Start.At], points[a.End.At]; {
			case in.Kilometres != nil:
				sum += in.Kilometres[numbers[a.Start.At]][numbers[a.End.At]]
			case from == nil || to == nil:
				return math.NaN()
			default:
				sum += geo.Detour * from.KilometresTo(*to)
			}
		}
		return sum
	}
}

func summary(duty vcsp.Itinerary) string {
	return fmt.Sprintf("%s, %s to %s, work %s, paid %s", duty.Type, duty.SignOn.Clock(), duty.SignOff.Clock(), duty.Work.Clock(), hoursOf(duty.Paid.Total()))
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

// describe is an activity in a planner's words.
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
