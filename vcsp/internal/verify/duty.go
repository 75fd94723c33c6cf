package verify

import (
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Duty is a duty with its times and cost.
type Duty struct {
	ID, Type, Depot       string
	Pieces                [][]Move
	SignOn, SignOff       int32
	Work, Empty, Driving  int32
	LineChanges, PullOuts int32
	// Walks are to the first piece, between pieces, and from the last.
	Walks  []int32
	Pauses []Pause
	Paid   Paid
	Cost   float64
}

// Pause is a time in which the driver can rest.
type Pause struct {
	Begin, Length int32
	// Driving is the duty's minutes of it so far.
	Driving     int32
	Break, Meal bool
}

func (v *Verifier) checkDuty(duty timetable.Duty) {
	v.begin("duty " + duty.ID)
	v.checkDepot(duty)
	timed, complete := Duty{ID: duty.ID, Type: duty.Type, Depot: v.day.Places[v.depot].Name}, len(duty.Pieces) > 0
	for k, piece := range duty.Pieces {
		moves := v.checkPiece(duty.ID, k+1, piece)
		timed.Pieces, complete = append(timed.Pieces, moves), complete && len(moves) > 0 && len(moves) == len(piece)
	}
	kind := timetable.DutyType{Rest: v.day.Rules.Rest}
	k := slices.IndexFunc(v.day.Rules.DutyTypes, func(t timetable.DutyType) bool { return t.Name == duty.Type })
	if k < 0 {
		v.fault("type", fmt.Sprintf("the rules have no duty type %q", duty.Type))
	} else {
		kind = v.day.Rules.DutyTypes[k]
		v.checkPieceCount(int32(len(duty.Pieces)), kind)
	}
	if !complete {
		return
	}
	v.measure(&timed, kind)
	v.Duties, v.Cost, v.Paid = append(v.Duties, timed), v.Cost+timed.Cost, v.Paid+timed.Paid.Total()
	if k >= 0 {
		v.checkLengths(timed, kind)
	}
	v.checkRest(timed, kind.Rest)
}

// checkDepot turns to a duty's depot, or to the first if it has none.
func (v *Verifier) checkDepot(duty timetable.Duty) {
	depots := v.day.Depots()
	k := slices.IndexFunc(depots, func(place int32) bool { return v.day.Places[place].Name == duty.Depot })
	switch v.depot = depots[max(k, 0)]; {
	case k < 0 && duty.Depot != "":
		v.fault("depot", fmt.Sprintf("%q is not a depot", duty.Depot))
	case k < 0 && v.day.HasFleets():
		v.fault("depot", "it names no depot")
	}
}

func (v *Verifier) checkPieceCount(pieces int32, kind timetable.DutyType) {
	switch {
	case kind.Pieces.Holds(pieces):
	case pieces < kind.Pieces.Min && kind.Pieces.Min < kind.Pieces.Max:
		v.breach("min_pieces", float64(kind.Pieces.Min), float64(pieces), fmt.Sprintf("it has %d pieces, but the type %q has at least %d", pieces, kind.Name, kind.Pieces.Min))
	default:
		v.breach("pieces", float64(kind.Pieces.Max), float64(pieces), fmt.Sprintf("it has %d pieces, but the type %q has %d", pieces, kind.Name, kind.Pieces.Max))
	}
}

func (v *Verifier) checkPiece(dutyID string, number int, piece []timetable.Move) (moves []Move) {
	if len(piece) == 0 {
		v.fault("move", fmt.Sprintf("piece %d has no moves", number))
	}
	var reached *Point
	for k, move := range piece {
		timed, err := v.Time(move)
		if err != nil {
			v.fault("move", fmt.Sprintf("piece %d, move %d: %v", number, k+1, err))
			reached = nil
			continue
		}
		from, to := v.Ends(move)
		done := v.at(timed.Start.Time, timed.End.Time)
		if reached != nil && *reached != from {
			v.fault("continuity", fmt.Sprintf("piece %d is not continuous: move %d, the %s of trip %q from %s at %s, does not go on from the one before",
				number, k+1, move.Kind, move.Trip, v.name(timed.Start), timetable.Clock(timed.Start.Time)))
		}
		v.drivers[from] = append(v.drivers[from], dutyID)
		if move.Kind == timetable.Link {
			start := Point{move.To, -1}
			v.drivers[start], v.linked = append(v.drivers[start], dutyID), append(v.linked, [2]string{move.Trip, move.To})
		}
		v.checkSuccession(timed)
		done()
		moves, reached = append(moves, timed), &to
	}
	return moves
}

func (v *Verifier) checkLengths(duty Duty, kind timetable.DutyType) {
	var previousEnd int32
	for k, moves := range duty.Pieces {
		start, end := moves[0].Start, moves[len(moves)-1].End
		if k > 0 && kind.Pieces.Max > 1 {
			v.at(previousEnd, start.Time)
			v.within(fmt.Sprintf("the break after piece %d, less the walk,", k), "break", kind.Break, start.Time-previousEnd-duty.Walks[k])
		}
		done := v.at(start.Time, end.Time)
		v.within(fmt.Sprintf("piece %d, from %s to %s,", k+1, timetable.Clock(start.Time), timetable.Clock(end.Time)), "piece", kind.Piece, end.Time-start.Time)
		for _, at := range []timetable.Stop{start, end} {
			if !v.day.Places[at.Place].Relief {
				v.fault("relief_places", fmt.Sprintf("piece %d has an end at %s at %s, which is not one of the relief_places", k+1, v.name(at), timetable.Clock(at.Time)))
			}
		}
		done()
		previousEnd = end.Time
	}
	v.within("its work", "work", kind.Work, duty.Work)
	v.within(fmt.Sprintf("its spread, from %s to %s,", timetable.Clock(duty.SignOn), timetable.Clock(duty.SignOff)), "spread", kind.Spread, duty.SignOff-duty.SignOn)
	v.within("its driving", "driving", timetable.Span{Min: -timetable.Never, Max: kind.MaxDriving}, duty.Driving)
	if duty.LineChanges > kind.MaxLineChanges {
		v.breach("max_line_changes", float64(kind.MaxLineChanges), float64(duty.LineChanges),
			fmt.Sprintf("its changes of line are %d, above the max_line_changes of %d", duty.LineChanges, kind.MaxLineChanges))
	}
	v.checkWindow("on", "start", kind.Start, duty.SignOn)
	v.checkWindow("off", "end", kind.End, duty.SignOff)
}

func (v *Verifier) checkWindow(onOrOff, key string, window timetable.Span, time int32) {
	side, limit := "before the earliest_", window.Min
	if time > window.Max {
		side, limit = "after the latest_", window.Max
	}
	if !window.Holds(time) {
		v.breach(strings.Fields(side)[2]+key, float64(limit), float64(time), fmt.Sprintf("it signs %s at %s, %s%s of %s", onOrOff, timetable.Clock(time), side, key, timetable.Clock(limit)))
	}
}
