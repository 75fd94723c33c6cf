package gtfs

import (
	"context"
	"io/fs"
	"slices"
	"time"

	"github.com/partita-solver/partita/vcsp"
)

// Details are what a feed says to a driver, and an instance leaves out.
type Details struct {
	// Dates are those within a year on which the instance's routes run the same trips.
	Dates []time.Time
	// Trips are by id.
	Trips map[string]TripDetails
}

// TripDetails are those of one trip.
type TripDetails struct {
	Headsign string
	// Timepoints are the calls on the way at which a driver must keep time, with the names of their stops. If the
	// feed times every stop and singles out none, they are some minutes apart.
	Timepoints []vcsp.Stop
	// Stops has the name of the stop at which it calls, for each of its relief points.
	Stops []string
}

// ReadDetails takes the feed that some instances were imported from, and reads it once for them all.
func ReadDetails(ctx context.Context, files fs.FS, instances ...*vcsp.Instance) ([]*Details, error) {
	for _, in := range instances {
		if err := in.Validate(); err != nil {
			return nil, err
		}
	}
	_, sources, err := readSources(ctx, files, instances...)
	if err != nil {
		return nil, err
	}
	all := make([]*Details, len(instances))
	for k, in := range instances {
		all[k] = sources[k].details(in)
	}
	return all, nil
}

func (s *source) details(in *vcsp.Instance) *Details {
	details, routes := &Details{Trips: make(map[string]TripDetails)}, s.ownRoutes()
	for _, kind := range s.kinds(s.date, func(r route) bool { return routes[r] }) {
		if slices.Contains(kind.Dates, s.date) {
			details.Dates = kind.Dates
		}
	}
	for _, t := range in.Trips {
		journey := s.journeys[t.ID]
		own := TripDetails{Headsign: journey.headsign, Timepoints: timepoints(journey.calls, t.Stops[0].Time)}
		for k := range t.Stops {
			own.Stops = append(own.Stops, journey.calls[s.callAt(&t, k)].stop.label())
		}
		details.Trips[t.ID] = own
	}
	return details
}

// timepoints takes the instance's time of departure, which may have been moved.
func timepoints(calls []call, departure vcsp.Minutes) (points []vcsp.Stop) {
	const rounding, secondsApart = 5, 8 * 60
	shift := departure - minute(calls[0].departure)
	if max(shift, -shift) < rounding {
		shift = 0
	}
	singlesOut, last, end := slices.ContainsFunc(calls, func(c call) bool { return c.approximate }), calls[0].departure, calls[len(calls)-1].arrival
	for _, c := range calls[1 : len(calls)-1] {
		if !c.approximate && (singlesOut || c.departure-last >= secondsApart && end-c.departure >= secondsApart/2) {
			points, last = append(points, vcsp.Stop{At: c.stop.label(), Time: minute(c.departure) + shift}), c.departure
		}
	}
	return points
}
