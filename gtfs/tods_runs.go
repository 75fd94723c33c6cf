package gtfs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/partita-solver/partita/vcsp"
)

// stopID returns the feed's own stop there, and not its station.
func (e *exporter) stopID(t *vcsp.Trip, k int) string {
	return e.journeys[t.ID].calls[e.callAt(t, k)].stop.id
}

// secondsAt returns the feed's own time there, unless the instance has moved the trip.
func (e *exporter) secondsAt(t *vcsp.Trip, k int) int {
	const rounding = 5 * 60
	c, planned := e.journeys[t.ID].calls[e.callAt(t, k)], 60*int(t.Stops[k].Time)
	if k == 0 {
		c.arrival = c.departure
	}
	if max(c.arrival-planned, planned-c.arrival) >= rounding {
		return planned
	}
	return c.arrival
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
		if k > first && activities[k-1].Kind == vcsp.Resting {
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

// stopsOf returns where each of a driver's activities begins, and then where the last ends.
func (e *exporter) stopsOf(activities []vcsp.Activity, depot string) []string {
	stops := slices.Repeat([]string{e.garageIDs[depot]}, len(activities)+1)
	for k, a := range activities {
		switch a.Kind {
		case vcsp.InService:
			stops[k], stops[k+1] = e.stopID(a.Trip, a.FromStop), e.stopID(a.Trip, a.ToStop)
		case vcsp.PullingOut:
			stops[k+1] = e.stopID(a.Trip, 0)
		case vcsp.PullingIn:
			stops[k] = e.stopID(a.Trip, len(a.Trip.Stops)-1)
		case vcsp.Deadhead, vcsp.Layover:
			if stops[k+1] = e.stopID(e.following[a.Trip.ID], 0); activities[k-1].Kind != vcsp.Deadhead {
				stops[k] = e.stopID(a.Trip, len(a.Trip.Stops)-1)
			}
		}
	}
	for k, a := range activities {
		if a.Kind == vcsp.Resting && activities[k-1].Kind == vcsp.Travelling {
			stops[k] = stops[k+1]
		}
	}
	return stops
}

func (e *exporter) addRun(it vcsp.Itinerary) {
	midTrip := map[bool]string{true: "1", false: "2"}
	stops, spans := e.stopsOf(it.Activities, it.Depot), e.spansOf(it.Activities)
	for k, a := range it.Activities {
		// GTFS has no times before midnight of the service day.
		start, end := clock(max(spans[k].start, 0)), clock(max(spans[k].end, 0))
		var piece, blockID, tripID, startMid, endMid string
		if a.Piece > 0 {
			piece, blockID = fmt.Sprintf("%s%s-%d", e.label, it.ID, a.Piece), e.blockIDs[block{a.Bus, a.Block}]
		}
		kind := strings.Replace(string(a.Kind), "pull-in", "pull-back", 1)
		if a.Meal {
			kind = "meal"
		} else if a.Break && a.Kind == vcsp.Layover {
			kind = "rest"
		}
		switch a.Kind {
		case vcsp.InService:
			tripID, startMid, endMid = a.Trip.ID, midTrip[a.FromStop > 0], midTrip[a.ToStop < len(a.Trip.Stops)-1]
			// An event's block must not differ from its trip's.
			row := cmp.Or(e.journeys[tripID].template, e.journeys[tripID])
			if e.keepsBlock(tripID) && row.block != "" {
				blockID = ""
			}
			tripID = row.id
		case vcsp.PullingOut, vcsp.PullingIn, vcsp.Deadhead:
			tripID, startMid, endMid = e.prefix+"empty-"+strconv.Itoa(len(e.out.stopTimes.Rows)/2+1), midTrip[false], midTrip[false]
			e.out.trips.add(tripID, e.prefix+"empty", e.serviceID, blockID, kind)
			e.out.stopTimes.add(tripID, "1", stops[k], start, start, "1", "1")
			e.out.stopTimes.add(tripID, "2", stops[k+1], end, end, "1", "1")
		}
		e.out.events.add(e.serviceID, it.ID, strconv.Itoa(k+1), piece, blockID, "driver", kind, tripID,
			stops[k], start, startMid, stops[k+1], end, endMid, e.fleetOf[a.Bus])
	}
}
