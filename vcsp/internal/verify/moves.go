package verify

import (
	"fmt"
	"math"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Move is a move with its two ends.
type Move struct {
	timetable.Move
	Start, End timetable.Stop
	// Empty is the minutes driven with no passengers, and Check those spent on the bus at the depot.
	Empty, Check int32
}

// wait returns the minutes that a link leaves its bus standing.
func (m Move) wait() int32 {
	if m.Kind != timetable.Link {
		return 0
	}
	return m.End.Time - m.Start.Time - m.Empty
}

// Time finds a move's ends, or says why the timetable has no such move.
func (v *Verifier) Time(move timetable.Move) (Move, error) {
	timed, trip := Move{Move: move}, v.trip[move.Trip]
	if trip == nil {
		return timed, fmt.Errorf("trip %q is not in the timetable", move.Trip)
	}
	first, last, depot := trip.First(), trip.Last(), v.depot
	switch move.Kind {
	case timetable.PullOut:
		timed.Empty, timed.Check = int32(v.day.Drive[depot][first.Place]), v.day.Rules.PullOutCheck
		timed.Start, timed.End = timetable.Stop{Place: depot, Time: first.Time - timed.Empty - timed.Check}, first
	case timetable.PullIn:
		timed.Empty, timed.Check = int32(v.day.Drive[last.Place][depot]), v.day.Rules.PullInCheck
		timed.Start, timed.End = last, timetable.Stop{Place: depot, Time: last.Time + timed.Empty + timed.Check}
	case timetable.Segment:
		if move.Index < 0 || move.Index >= len(trip.Stops)-1 {
			return timed, fmt.Errorf("a segment of trip %q needs an index from 0 to %d", move.Trip, len(trip.Stops)-2)
		}
		timed.Start, timed.End = trip.Stops[move.Index], trip.Stops[move.Index+1]
	case timetable.Link:
		next := v.trip[move.To]
		if next == nil {
			return timed, fmt.Errorf("trip %q is linked to %q, which is not in the timetable", move.Trip, move.To)
		}
		timed.Start, timed.End, timed.Empty = last, next.First(), int32(v.day.Drive[last.Place][next.First().Place])
	default:
		return timed, fmt.Errorf("%q is not a kind of move; the kinds are pull_out, segment, link, pull_in", move.Kind)
	}
	return timed, nil
}

// Point is a place along a trip: -1 is the depot before it, and the number of its
// stops the depot after it. The task that leaves a point has its number.
type Point struct {
	Trip string
	Stop int
}

// Ends returns where a timed move begins and ends.
func (v *Verifier) Ends(move timetable.Move) (from, to Point) {
	last := len(v.trip[move.Trip].Stops) - 1
	switch move.Kind {
	case timetable.PullOut:
		return Point{move.Trip, -1}, Point{move.Trip, 0}
	case timetable.Segment:
		return Point{move.Trip, move.Index}, Point{move.Trip, move.Index + 1}
	case timetable.Link:
		return Point{move.Trip, last}, Point{move.To, 0}
	default:
		return Point{move.Trip, last}, Point{move.Trip, last + 1}
	}
}

// BlockMoves returns the moves of a bus that works the trips, which must be known.
func (v *Verifier) BlockMoves(trips []string) (moves []Move) {
	add := func(kind timetable.MoveKind, trip, to string, index int) {
		timed, _ := v.Time(timetable.Move{Kind: kind, Trip: trip, To: to, Index: index})
		moves = append(moves, timed)
	}
	add(timetable.PullOut, trips[0], "", -1)
	for k, id := range trips {
		for index := range len(v.trip[id].Stops) - 1 {
			add(timetable.Segment, id, "", index)
		}
		if k+1 < len(trips) {
			add(timetable.Link, id, trips[k+1], -1)
		}
	}
	add(timetable.PullIn, trips[len(trips)-1], "", -1)
	return moves
}

// Allows reports whether the rules on layovers, lines and linked trips allow a move.
func (v *Verifier) Allows(move Move) bool {
	v.Violations = nil
	v.checkSuccession(move)
	return v.Violations == nil
}

// checkSuccession checks how a move brings a bus to a trip, or takes it away.
func (v *Verifier) checkSuccession(move Move) {
	arriving, next := move.To, v.trip[move.Trip].Next
	if move.Kind == timetable.PullOut {
		arriving = move.Trip
	}
	switch before := v.previous[arriving]; {
	case move.Kind == timetable.Segment:
	case move.Kind != timetable.PullOut && next != "" && (move.Kind == timetable.PullIn || next != move.To):
		v.fault("next", fmt.Sprintf("the bus of trip %q must go on to trip %q", move.Trip, next))
	case move.Kind != timetable.PullIn && before != "" && (move.Kind == timetable.PullOut || before != move.Trip):
		v.fault("next", fmt.Sprintf("the bus of trip %q must come from trip %q", arriving, before))
	case move.Kind == timetable.Link && next == "":
		v.checkLayover(move)
	}
}

func (v *Verifier) checkLayover(link Move) {
	rules, trip := &v.day.Rules, v.trip[link.Trip]
	key, least := "min_layover", rules.Layover.Min
	if share := int32(math.Ceil(float64(trip.Last().Time-trip.First().Time) * rules.LayoverPercent / 100)); trip.MinLayover >= 0 {
		least = trip.MinLayover
	} else if share > least {
		key, least = "layover_percent", share
	}
	if link.wait() < least || link.wait() > rules.Layover.Max {
		what := fmt.Sprintf("the layover between trips %q and %q", link.Trip, link.To)
		if link.wait() < least && key == "layover_percent" {
			v.breach(key, float64(least), float64(link.wait()), fmt.Sprintf("%s is %d minutes, below the %d that the layover_percent of %v asks for", what, link.wait(), least, rules.LayoverPercent))
			return
		}
		v.within(what, "layover", timetable.Span{Min: least, Max: rules.Layover.Max}, link.wait())
	}
	if rules.KeepLines && trip.Line != v.trip[link.To].Line {
		v.fault("keep_lines", fmt.Sprintf("its bus goes from trip %q of line %q to trip %q of line %q, against keep_lines", link.Trip, trip.Line, link.To, v.trip[link.To].Line))
	}
}
