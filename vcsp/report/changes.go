package report

import (
	"cmp"
	"reflect"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// changed reports, by duty, whether the earlier schedule has none with the same work and times.
func (p Plan) changed() []bool {
	changed := make([]bool, len(p.Duties))
	if p.Earlier == nil {
		return changed
	}
	byFirstTrip := make(map[string][]vcsp.Duty)
	for _, old := range p.Earlier.Duties {
		if len(old.Pieces) > 0 && len(old.Pieces[0].Moves) > 0 {
			trip := old.Pieces[0].Moves[0].Trip
			byFirstTrip[trip] = append(byFirstTrip[trip], old)
		}
	}
	sameMove := func(a vcsp.Move, b vcsp.TimedMove) bool {
		return a.Kind == b.Kind && a.Trip == b.Trip && (a.Kind != vcsp.Link || a.To == b.To) && (a.Kind != vcsp.Segment || reflect.DeepEqual(a.Index, b.Index))
	}
	samePiece := func(a vcsp.Piece, b []vcsp.TimedMove) bool { return slices.EqualFunc(a.Moves, b, sameMove) }
	for k, duty := range p.Duties {
		changed[k] = !slices.ContainsFunc(byFirstTrip[duty.Pieces[0][0].Trip], func(old vcsp.Duty) bool {
			return old.Type == duty.Type && cmp.Or(old.Depot, p.Instance.Depot) == duty.Depot && slices.EqualFunc(old.Pieces, duty.Pieces, samePiece) &&
				p.Earlier.Carried.KeepsTimes(old.ID, duty.TimedDuty)
		})
	}
	return changed
}

// markChanges marks the rows and sheets of the duties that have changed, and counts them.
func (v *planView) markChanges(p Plan) {
	v.Compared = p.Earlier != nil
	for k, changed := range p.changed() {
		if v.Duties.Rows[k].Changed, v.Sheets[k].Changed = changed, changed; changed {
			v.Changes++
		}
	}
}

// MarkSince has the page mark the duties that another plan lacks. That may be of another timetable.
func (p *Plan) MarkSince(other Plan) error {
	recorded, err := other.Schedule.WithOrigin(other.Instance)
	p.Earlier = recorded.CarriedTo(p.Instance)
	return err
}
