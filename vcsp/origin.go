package vcsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/document"
)

// Origin records what a schedule was made for. The schedule's moves have only ids, which another timetable
// may give to other trips.
type Origin struct {
	// Problem is a digest of all that decides which schedules are legal, and what they cost.
	Problem string `json:"problem" required:"true"`
	// Rules, Costs and Fleets are those that were in force. Overlay is set if they were not all the instance's own.
	Rules   Rules          `json:"rules"`
	Costs   Costs          `json:"costs"`
	Fleets  []Fleet        `json:"fleets,omitempty"`
	Overlay *Overlay       `json:"overlay,omitempty"`
	Places  []Place        `json:"places,omitempty"`
	Trips   []RecordedTrip `json:"trips"`
	Duties  []RecordedDuty `json:"duties"`
}

// RecordedTrip has the place and the time of each of a trip's relief points.
type RecordedTrip struct {
	ID    string    `json:"id" required:"true"`
	Line  string    `json:"line,omitempty"`
	At    []string  `json:"at" required:"true"`
	Times []Minutes `json:"times" required:"true"`
}

// RecordedDuty has a duty's times and paid minutes.
type RecordedDuty struct {
	ID      string  `json:"id" required:"true"`
	SignOn  Minutes `json:"sign_on"`
	SignOff Minutes `json:"sign_off"`
	Paid    float64 `json:"paid"`
}

// originOf records an instance, with no duties yet.
func originOf(in *Instance) Origin {
	record := func(t Trip) RecordedTrip {
		places, times := each(t.Stops, func(s Stop) string { return s.At }), each(t.Stops, func(s Stop) Minutes { return s.Time })
		return RecordedTrip{ID: t.ID, Line: t.Line, At: places, Times: times}
	}
	return Origin{
		Problem: in.digest(), Rules: in.Rules, Costs: in.Costs, Fleets: in.Fleets, Overlay: in.Overlay,
		Places: in.Places, Trips: each(in.Trips, record),
	}
}

func recordDuties(duties []TimedDuty) []RecordedDuty {
	return each(duties, func(d TimedDuty) RecordedDuty { return RecordedDuty{d.ID, d.SignOn, d.SignOff, d.Paid.Total()} })
}

// digest leaves out the names, coordinates and kilometres, which no solver reads.
func (in *Instance) digest() string {
	problem := in.file().Instance
	problem.Name, problem.Date, problem.Places, problem.Kilometres = "", "", nil, nil
	problem.Trips = each(in.Trips, func(t Trip) Trip {
		t.Kilometres, t.Stops = nil, each(t.Stops, func(s Stop) Stop { return Stop{At: s.At, Time: s.Time} })
		return t
	})
	return document.Digest(problem)
}

// trips passes over a record that is not whole, as after a slip in editing.
func (o *Origin) trips() (trips []Trip) {
	for _, recorded := range o.Trips {
		if len(recorded.At) != len(recorded.Times) || len(recorded.At) < 2 {
			continue
		}
		trip := Trip{ID: recorded.ID, Line: recorded.Line, Stops: make([]Stop, len(recorded.At))}
		for k, place := range recorded.At {
			trip.Stops[k] = Stop{At: place, Time: recorded.Times[k]}
		}
		trips = append(trips, trip)
	}
	return trips
}

// WithOrigin returns a copy of a schedule that records an instance as its own. It is for a schedule that
// was stored with no [Origin]. The copy has no bound, since nothing shows what that was proved for.
func (s *Schedule) WithOrigin(in *Instance) (*Schedule, error) {
	recorded := &Schedule{Cost: s.Cost, Duties: s.Duties, Buses: s.Buses}
	verdict, err := Verify(in, recorded)
	if err != nil {
		return nil, err
	}
	recorded.Origin = new(originOf(in))
	recorded.Origin.Duties = recordDuties(verdict.Duties)
	return recorded, nil
}

// SearchFor returns the record of the schedule's solve if that was of the same problem as the instance, and else nil.
// The bound of another problem says nothing about this one.
func (s *Schedule) SearchFor(in *Instance) *Search {
	if s.Origin == nil || s.Origin.Problem != in.digest() {
		return nil
	}
	return s.Search
}

// changedTrips has a violation for each trip that has the id of a recorded one, and other times or places.
func (o *Origin) changedTrips(in *Instance, made string) (violations []Violation) {
	places, recorded := comparePlaces(o.Places, in.Places), make(map[string]Trip, len(o.Trips))
	for _, trip := range o.trips() {
		recorded[trip.ID] = trip
	}
	sameStop := func(old, now Stop) bool {
		return old.Time == now.Time && (old.At == now.At || places.same(old.At, now.At))
	}
	for _, now := range in.Trips {
		old, known := recorded[now.ID]
		if known && !slices.EqualFunc(old.Stops, now.Stops, sameStop) {
			message := fmt.Sprintf("the %s was made when it ran %s, and it now runs %s", made, old.course(), now.course())
			violations = append(violations, Violation{Subject: "trip " + now.ID, Rule: "timetable", Message: message})
		}
	}
	return violations
}

// course lists a trip's relief points for a message.
func (t Trip) course() string {
	return strings.Join(each(t.Stops, func(s Stop) string { return s.At + " " + s.Time.Clock() }), " - ")
}
