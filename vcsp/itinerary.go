package vcsp

import "fmt"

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
	if count := len(verdict.Violations); count > 0 {
		return nil, fmt.Errorf("the schedule does not fit the instance: %v (violations: %d; verify lists them)", verdict.Violations[0], count)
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
		itineraries[k] = Itinerary{TimedDuty: duty}
		itineraries[k].fill(in, onBus)
	}
	return itineraries
}

func (it *Itinerary) fill(in *Instance, onBus map[string]Activity) {
	now, left := Visit{it.Depot, it.SignOn}, it.SignOn
	do := func(a Activity, kind ActivityKind, until Visit) {
		a.Kind, a.Start, a.End, now = kind, now, until, until
		for _, b := range it.Breaks {
			// A break between pieces begins with its walk.
			if kind == Layover && b.Begin == a.Start.Time && b.Length == a.End.Time-a.Start.Time || kind == Resting && b.Begin == left {
				a.Break, a.Meal = !b.Work, b.Meal
			}
		}
		if a.Start != a.End || kind != Travelling && kind != Deadhead && kind != Layover && kind != Checking {
			it.Activities = append(it.Activities, a)
		}
	}
	do(Activity{}, SigningOn, Visit{it.Depot, now.Time + in.Rules.SignOn})
	for k, moves := range it.Pieces {
		left = now.Time
		if do(Activity{}, Travelling, Visit{moves[0].Start.At, now.Time + it.Walks[k]}); k > 0 {
			do(Activity{}, Resting, moves[0].Start)
		}
		for m, move := range moves {
			a, goesOn := onBus[move.Trip], m > 0 && moves[m-1].Kind == Segment && moves[m-1].Trip == move.Trip && now == move.Start
			now = move.Start
			switch a.Piece = k + 1; move.Kind {
			case PullOut:
				do(a, Checking, Visit{now.At, now.Time + move.Check})
				do(a, PullingOut, move.End)
			case PullIn:
				do(a, PullingIn, Visit{move.End.At, move.End.Time - move.Check})
				do(a, Checking, move.End)
			case Link:
				do(a, Deadhead, Visit{move.End.At, now.Time + move.Empty})
				do(a, Layover, move.End)
			case Segment:
				if a.FromStop, a.ToStop = *move.Index, *move.Index+1; goesOn {
					last := it.Activities[len(it.Activities)-1]
					a.FromStop, now, it.Activities = last.FromStop, last.Start, it.Activities[:len(it.Activities)-1]
				}
				do(a, InService, move.End)
			}
		}
	}
	do(Activity{}, Travelling, Visit{it.Depot, now.Time + it.Walks[len(it.Pieces)]})
	do(Activity{}, SigningOff, Visit{it.Depot, it.SignOff})
}
