package gtfs

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/partita-solver/partita/vcsp"
)

// stopID returns the feed's own stop there, and not its station.
func (e *exporter) stopID(t *vcsp.Trip, k int) string {
	return e.journeys[t.ID].calls[e.callAt(t, k)].stop.id
}

// secondsAt returns the feed's own time there, unless that had to be estimated.
func (e *exporter) secondsAt(t *vcsp.Trip, k int) int {
	switch c := e.journeys[t.ID].calls[e.callAt(t, k)]; {
	case c.interpolated:
		return 60 * int(t.Stops[k].Time)
	case k == 0:
		return c.departure
	default:
		return c.arrival
	}
}

// span is from one second to another.
type span struct{ start, end int }

// spansOf times a driver's activities to the second. Trips have the feed's times, and
// what lies between them keeps its length as far as it fits.
func (e *exporter) spansOf(activities []vcsp.Activity) []span {
	spans := make([]span, len(activities))
	seconds := func(k int) int { return 60 * int(activities[k].End.Time-activities[k].Start.Time) }
	first := slices.IndexFunc(activities, func(a vcsp.Activity) bool { return a.Piece > 0 })
	for k := first; k < len(spans); k++ {
		a, start := activities[k], spans[k-1].end
		if a.Piece > 0 && activities[k-1].Kind != vcsp.Deadhead {
			start = e.secondsAt(a.Trip, len(a.Trip.Stops)-1)
		}
		s := span{start, start + seconds(k)}
		switch a.Kind {
		case vcsp.InService:
			s = span{e.secondsAt(a.Trip, a.FromStop), e.secondsAt(a.Trip, a.ToStop)}
		case vcsp.PullingOut:
			s = span{e.secondsAt(a.Trip, 0) - seconds(k), e.secondsAt(a.Trip, 0)}
		case vcsp.Checking:
			s = span{spans[k-1].end, spans[k-1].end + seconds(k)}
			if activities[k+1].Kind == vcsp.PullingOut {
				leaves := e.secondsAt(a.Trip, 0) - seconds(k+1)
				s = span{leaves - seconds(k), leaves}
			}
		case vcsp.Deadhead:
			s.end = min(s.end, e.secondsAt(e.following[a.Trip.ID], 0))
		case vcsp.Layover:
			s.end = e.secondsAt(e.following[a.Trip.ID], 0)
		}
		if k > first && a.Piece > 0 && activities[k-1].Piece == 0 {
			spans[k-1].end = max(s.start, spans[k-1].start)
		}
		if k > first {
			s.start = max(s.start, spans[k-1].end)
		}
		spans[k] = span{s.start, max(s.start, s.end)}
	}
	for k := first - 1; k >= 0; k-- {
		spans[k] = span{spans[k+1].start - seconds(k), spans[k+1].start}
	}
	return spans
}

// stopsOf returns where each of a driver's activities begins and ends. A trip has its own stops, even where the next
// one leaves in the same minute from another bay.
func (e *exporter) stopsOf(activities []vcsp.Activity, depot string) [][2]string {
	stops, garage := make([][2]string, len(activities)), e.garageIDs[depot]
	for k, a := range activities {
		stops[k] = [2]string{garage, garage}
		switch a.Kind {
		case vcsp.InService:
			stops[k] = [2]string{e.stopID(a.Trip, a.FromStop), e.stopID(a.Trip, a.ToStop)}
		case vcsp.PullingOut:
			stops[k][1] = e.stopID(a.Trip, 0)
		case vcsp.PullingIn:
			stops[k][0] = e.stopID(a.Trip, len(a.Trip.Stops)-1)
		case vcsp.Deadhead, vcsp.Layover:
			stops[k] = [2]string{e.stopID(a.Trip, len(a.Trip.Stops)-1), e.stopID(e.following[a.Trip.ID], 0)}
			if activities[k-1].Kind == vcsp.Deadhead {
				stops[k][0] = stops[k][1]
			}
		}
	}
	// Walks and breaks go from where the last piece ended to where the next begins. A break moves only with no walk beside it.
	for k, a := range activities {
		if a.Kind != vcsp.Travelling && a.Kind != vcsp.Resting {
			continue
		}
		next := k + 1
		if activities[next].Kind == vcsp.Travelling || activities[next].Kind == vcsp.Resting {
			next++
		}
		stops[k] = [2]string{stops[k-1][1], stops[next][0]}
		if activities[k+1].Kind == vcsp.Travelling {
			stops[k][1] = stops[k][0]
		}
	}
	return stops
}

var midTrip = map[bool]string{true: "1", false: "2"}

func (e *exporter) addRun(it vcsp.Itinerary) {
	stops, spans := e.stopsOf(it.Activities, it.Depot), e.spansOf(it.Activities)
	if spans[0].start < 0 {
		e.out.early.add(it.ID)
	}
	for k, a := range it.Activities {
		var piece, block, plannedBlock, tripID, startMid, endMid string
		if a.Piece > 0 {
			piece, block = fmt.Sprintf("%s%s-%d", e.label, it.ID, a.Piece), e.blockOf[a.Trip.ID]
			plannedBlock = e.blockOf[e.leader[a.Trip.ID]]
		}
		switch a.Kind {
		case vcsp.InService:
			row := e.journeys[a.Trip.ID].row()
			tripID, startMid, endMid = row.id, midTrip[a.FromStop > 0], midTrip[a.ToStop < len(a.Trip.Stops)-1]
			// An event's block must not differ from its trip's.
			if e.keepsBlock(a.Trip.ID) && row.block != "" {
				block = ""
			}
		case vcsp.PullingOut, vcsp.PullingIn, vcsp.Deadhead:
			tripID = e.addEmptyTrip(a, stops[k], spans[k])
			if tripID != "" {
				startMid, endMid = midTrip[false], midTrip[false]
			}
		}
		if plannedBlock == block {
			plannedBlock = ""
		}
		e.out.events.add(e.serviceID, it.ID, strconv.Itoa(k+1), piece, block, "driver", eventType(a), tripID,
			stops[k][0], clock(spans[k].start), startMid, stops[k][1], clock(spans[k].end), endMid, e.fleetOf[a.Bus], plannedBlock)
	}
}

func eventType(a vcsp.Activity) string {
	switch {
	case a.Meal:
		return "meal"
	case a.Break && a.Kind == vcsp.Layover:
		return "rest"
	case a.Kind == vcsp.PullingIn:
		return "pull-back"
	}
	return string(a.Kind)
}

// addEmptyTrip returns its id. Its stop times keep clear of the waits that the feed gives the trips beside it, since
// those count as overlaps in a block. If they leave it no time at all, it stays an event with no trip.
func (e *exporter) addEmptyTrip(a vcsp.Activity, stops [2]string, s span) (id string) {
	beside, block := e.journeys[a.Trip.ID], e.blockOf[a.Trip.ID]
	if a.Kind == vcsp.PullingOut {
		early := max(s.end-beside.calls[0].arrival, 0)
		s = span{s.start - early, s.end - early}
	} else {
		late := max(beside.calls[len(beside.calls)-1].departure-s.start, 0)
		s = span{s.start + late, s.end + late}
	}
	if next := e.following[a.Trip.ID]; a.Kind == vcsp.Deadhead && e.blockOf[next.ID] == block {
		s.end = min(s.end, e.journeys[next.ID].calls[0].arrival)
	}
	if s.end < s.start {
		return ""
	}
	id = e.out.prefix + "empty-" + strconv.Itoa(len(e.out.stopTimes.Rows)/2+1)
	e.out.trips.add(id, e.out.emptyRoute(beside.route), e.serviceID, block, eventType(vcsp.Activity{Kind: a.Kind}))
	e.out.stopTimes.add(id, "1", stops[0], clock(s.start), clock(s.start), "1", "1")
	e.out.stopTimes.add(id, "2", stops[1], clock(s.end), clock(s.end), "1", "1")
	return id
}
