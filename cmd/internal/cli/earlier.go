package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// earlier names a schedule that may be of another season, and perhaps its instance. The flag is set if it has a
// second one for that instance.
type earlier struct{ flag, path, instancePath string }

// readEarlier returns it in terms of an instance's trips.
func (a *app) readEarlier(ctx context.Context, e earlier, how scheduleReading) (*vcsp.Schedule, error) {
	if e.instancePath != "" {
		return a.readWithOwnInstance(ctx, e, how)
	}
	how.isEarlier = true
	stored, err := a.readSchedule(ctx, e.path, how)
	if err != nil {
		return nil, err
	}
	for _, edit := range stored.Edits {
		a.warn(e.path, edit.String())
	}
	s := stored.Schedule
	if s.Origin == nil && (s.Search != nil || s.Carried == nil && unknownTrip(s, how.in) != "") {
		a.warn(e.path, "It does not record what its trips were, so a trip is taken to be the same if its id is.")
		if e.flag != "" {
			a.warn(e.path, "To match them by line, places and times, --"+e.flag+"-instance names the instance that it was made for.")
		}
	}
	return stored.Schedule.CarriedTo(how.in), nil
}

func (a *app) readWithOwnInstance(ctx context.Context, e earlier, how scheduleReading) (*vcsp.Schedule, error) {
	old, err := read(ctx, e.instancePath, vcsp.ReadInstance)
	if err != nil {
		return nil, err
	}
	stored, err := a.readSchedule(ctx, e.path, scheduleReading{in: old})
	if err != nil {
		return nil, err
	}
	if id := unknownTrip(stored.Schedule, old); id != "" {
		return nil, fmt.Errorf("%s is not a schedule of %s, which has no trip %q", e.path, e.instancePath, id)
	}
	if stored.Schedule.Origin == nil {
		stored.Schedule, err = stored.Schedule.WithOrigin(old)
	}
	if err := cmp.Or(err, a.adopt(stored.Overlay, e.path, how)); err != nil {
		return nil, err
	}
	return stored.Schedule.CarriedTo(how.in), nil
}

// unknownTrip returns the id of one that a schedule works and an instance lacks, or "".
func unknownTrip(schedule *vcsp.Schedule, in *vcsp.Instance) string {
	known := make(map[string]bool)
	for _, t := range in.Trips {
		known[t.ID] = true
	}
	for _, duty := range schedule.Duties {
		for _, piece := range duty.Pieces {
			k := slices.IndexFunc(piece.Moves, func(m vcsp.Move) bool { return !known[m.Trip] })
			if k >= 0 {
				return piece.Moves[k].Trip
			}
		}
	}
	return ""
}

// matchesOf returns how an earlier schedule's trips were matched, or nil if they were not or were all the same.
func (e earlier) matchesOf(schedule *vcsp.Schedule) *vcsp.Matches {
	if schedule == nil || schedule.Carried == nil {
		return nil
	}
	c := schedule.Carried
	if e.instancePath == "" && c.Renumbered()+c.Gone+c.New+len(c.Retimed) == 0 {
		return nil
	}
	return &c.Matches
}

// numbered lets the duties that have changed since another season keep their numbers too.
func (e earlier) numbered(start, now *vcsp.Schedule) *vcsp.Schedule {
	if matches := e.matchesOf(start); matches == nil || e.instancePath == "" && matches.Renumbered() == 0 {
		return now
	}
	return now.NumberedAfter(start)
}
