package report

import "github.com/partita-solver/partita/vcsp"

// handover is a moment on a block.
type handover struct {
	bus   string
	block int
	vcsp.Visit
}

// drivers has the duties whose pieces begin and end at each moment, away from the depot.
type drivers struct{ begins, ends map[handover]string }

func driversOf(duties []vcsp.Itinerary) drivers {
	d := drivers{make(map[handover]string), make(map[handover]string)}
	for _, duty := range duties {
		for k, a := range duty.Activities {
			if a.Bus != "" && beginsPiece(duty, k) {
				d.begins[handover{a.Bus, a.Block, a.Start}] = duty.ID
			}
			if a.Bus != "" && endsPiece(duty, k) {
				d.ends[handover{a.Bus, a.Block, a.End}] = duty.ID
			}
		}
	}
	return d
}

func beginsPiece(duty vcsp.Itinerary, k int) bool {
	return k == 0 || duty.Activities[k-1].Piece != duty.Activities[k].Piece
}

func endsPiece(duty vcsp.Itinerary, k int) bool {
	return k == len(duty.Activities)-1 || duty.Activities[k+1].Piece != duty.Activities[k].Piece
}

type shownActivity struct {
	vcsp.Activity
	relieves, relievedBy string
}

// shownActivities leaves out the waits between trips, unless they are a rest or a driver changes there.
func (d drivers) shownActivities(duty vcsp.Itinerary) (all []shownActivity) {
	other := func(id string) string {
		if id == duty.ID {
			return ""
		}
		return id
	}
	for k, a := range duty.Activities {
		shown := shownActivity{Activity: a}
		if beginsPiece(duty, k) {
			shown.relieves = other(d.ends[handover{a.Bus, a.Block, a.Start}])
		}
		if endsPiece(duty, k) {
			shown.relievedBy = other(d.begins[handover{a.Bus, a.Block, a.End}])
		}
		isIdle := a.Kind == vcsp.Layover && restOf(a) == "" || a.Start == a.End && a.Piece == 0
		if !isIdle || shown.relieves+shown.relievedBy != "" {
			all = append(all, shown)
		}
	}
	return all
}
