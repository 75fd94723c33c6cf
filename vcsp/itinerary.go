package vcsp

import (
	"fmt"
	"slices"
)

// ActivityKind is what a driver is doing.
type ActivityKind string

// The kinds of activity. The first four are done with no bus.
const (
	SigningOn  ActivityKind = "sign-on"
	SigningOff ActivityKind = "sign-off"
	Travelling ActivityKind = "travel"
	Resting    ActivityKind = "break"
	PullingOut ActivityKind = "pull-out"
	InService  ActivityKind = "trip"
	Deadhead   ActivityKind = "deadhead" // driving empty between two trips
	Layover    ActivityKind = "layover"  // waiting with the bus for the next trip
	PullingIn  ActivityKind = "pull-in"
	Checking   ActivityKind = "bus-check" // at the depot, before a pull-out or after a pull-in
)

// Activity is a line of a driver's sheet.
type Activity struct {
	Kind       ActivityKind
	Start, End Visit
	// StartName and EndName are the [Stop.Name] of a trip's call at either end, or else "".
	StartName, EndName string
	// Piece counts from 1, and is 0 when the driver has no bus.
	Piece int
	// Bus is the bus's id, and Block counts its blocks from 1.
	Bus   string
	Block int
	// Trip is the one being worked or pulled out for, or else the one just ended.
	Trip *Trip
	// FromStop and ToStop are places in the trip's stops, when in service.
	FromStop, ToStop int
	// Break says that it is no work, as a long layover may be, and Meal that it is the meal.
	Break, Meal bool
}

// Itinerary is a duty with all that its driver does, with no gaps.
type Itinerary struct {
	TimedDuty
	Activities []Activity
}

// Itineraries spells out the duties of a schedule, which must be legal.
func Itineraries(in *Instance, schedule *Schedule) ([]Itinerary, error) {
	verdict, err := Verify(in, schedule)
	if err != nil {
		return nil, err
	}
	if broken := BrokenRules(verdict.Violations); broken != nil {
		const misfit = "the schedule does not fit the instance: %v (violations: %d; verify lists them)"
		return nil, fmt.Errorf(misfit, broken[0], len(broken))
	}
	return verdict.Itineraries(in), nil
}

// Itineraries spells out the duties that were timed, legal or not, for the instance that was
// verified. The activities of a trip that is in no block have no bus.
func (v *Verification) Itineraries(in *Instance) []Itinerary {
	onBus := make(map[string]Activity, len(in.Trips))
	for k := range in.Trips {
		onBus[in.Trips[k].ID] = Activity{Trip: &in.Trips[k]}
	}
	for _, bus := range v.Buses {
		for k, moves := range bus.Blocks {
			for _, move := range moves {
				onBus[move.Trip] = Activity{Bus: bus.ID, Block: k + 1, Trip: onBus[move.Trip].Trip}
			}
		}
	}
	itineraries := make([]Itinerary, len(v.Duties))
	for k, duty := range v.Duties {
		s := speller{in: in, onBus: onBus, Itinerary: Itinerary{TimedDuty: duty}}
		s.spellDuty()
		itineraries[k] = s.Itinerary
	}
	return itineraries
}

// speller adds a duty's activities one after the other.
type speller struct {
	Itinerary
	in *Instance
	// onBus has the bus, the block and the trip, by the trip's id.
	onBus map[string]Activity
	// now is where the last activity ended, and left when the last piece did.
	now  Stop
	left Minutes
}

func (s *speller) spellDuty() {
	s.now = Stop{At: s.Depot, Time: s.SignOn}
	s.do(Activity{}, SigningOn, s.after(s.in.Rules.SignOn, s.now))
	for k, moves := range s.Pieces {
		start, _ := s.ends(moves[0])
		s.left = s.now.Time
		switch {
		case k == 0:
			s.do(Activity{}, Travelling, start)
		case s.restsFirst(start):
			s.do(Activity{}, Resting, s.after(start.Time-s.Walks[k]-s.left, s.now))
			s.do(Activity{}, Travelling, start)
		default:
			s.do(Activity{}, Travelling, s.after(s.Walks[k], start))
			s.do(Activity{}, Resting, start)
		}
		for _, move := range moves {
			s.spellMove(move, k+1)
		}
	}
	s.do(Activity{}, Travelling, s.after(s.Walks[len(s.Pieces)], Stop{At: s.Depot}))
	s.do(Activity{}, SigningOff, Stop{At: s.Depot, Time: s.SignOff})
}

// after returns a place at some minutes from now.
func (s *speller) after(minutes Minutes, at Stop) Stop {
	at.Time = s.now.Time + minutes
	return at
}

// restsFirst reports whether the break before a piece comes before the walk to it. It does if only the place
// that the driver leaves is a break place. So does a meal there, since its window counts from the end of the piece.
func (s *speller) restsFirst(next Stop) bool {
	allows := func(place string) bool {
		isDepot := place == s.in.Depot || slices.ContainsFunc(s.in.Fleets, func(f Fleet) bool { return f.Depot == place })
		return isDepot || s.in.Rules.BreakPlaces == nil || slices.Contains(s.in.Rules.BreakPlaces, place)
	}
	isMeal := slices.ContainsFunc(s.Breaks, func(b Break) bool { return b.Meal && b.Begin == s.left })
	return allows(s.now.At) && (isMeal || !allows(next.At))
}

// ends returns where a move begins and ends, with the names of the trips' calls.
func (s *speller) ends(move TimedMove) (start, end Stop) {
	start, end = Stop{At: move.Start.At, Time: move.Start.Time}, Stop{At: move.End.At, Time: move.End.Time}
	trip := s.onBus[move.Trip].Trip
	switch move.Kind {
	case PullOut:
		end = departure(trip)
	case Segment:
		start, end = trip.Stops[*move.Index], trip.Stops[*move.Index+1]
	case Link:
		start, end = arrival(trip), departure(s.onBus[move.To].Trip)
	case PullIn:
		start = arrival(trip)
	}
	return start, end
}

func (s *speller) spellMove(move TimedMove, piece int) {
	a, last := s.onBus[move.Trip], s.Activities[len(s.Activities)-1]
	start, end := s.ends(move)
	a.Piece, s.now = piece, start
	switch move.Kind {
	case PullOut:
		s.do(a, Checking, s.after(move.Check, start))
		s.do(a, PullingOut, end)
	case PullIn:
		s.do(a, PullingIn, s.after(end.Time-start.Time-move.Check, end))
		s.do(a, Checking, end)
	case Link:
		s.do(a, Deadhead, s.after(move.Empty, end))
		s.do(a, Layover, end)
	case Segment:
		a.FromStop, a.ToStop = *move.Index, *move.Index+1
		if last.Kind == InService && last.Trip == a.Trip && last.ToStop == a.FromStop {
			a.FromStop, s.now = last.FromStop, a.Trip.Stops[last.FromStop]
			s.Activities = s.Activities[:len(s.Activities)-1]
		}
		s.do(a, InService, end)
	}
}

// do adds an activity that lasts from now until a stop. A walk, a drive or a wait that takes no time is left out.
func (s *speller) do(a Activity, kind ActivityKind, until Stop) {
	a.Kind, a.Start, a.End = kind, Visit{s.now.At, s.now.Time}, Visit{until.At, until.Time}
	if a.Start == a.End && slices.Contains([]ActivityKind{Travelling, Deadhead, Layover, Checking}, kind) {
		return
	}
	for _, b := range s.Breaks {
		isWait := kind == Layover && b.Begin == a.Start.Time && b.Length == a.End.Time-a.Start.Time
		if isWait || kind == Resting && b.Begin == s.left {
			a.Break, a.Meal = !b.Work, b.Meal
		}
	}
	a.StartName, a.EndName, s.now = s.now.Name, until.Name, until
	s.Activities = append(s.Activities, a)
}
