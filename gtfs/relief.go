package gtfs

import (
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

func (b *builder) findReliefStops() error {
	if len(b.opts.ReliefStops) == 0 {
		return nil
	}
	b.relief = make(map[*stop]bool)
	for _, name := range rejoined(b.opts.ReliefStops, func(name string) bool { return b.named(name) != nil }) {
		stops, err := b.mustName(name)
		if err != nil {
			return fmt.Errorf("relief points: %w", err)
		}
		for _, s := range stops {
			b.relief[s] = true
		}
	}
	return nil
}

func (b *builder) describeRelief() {
	switch onTheWay := slices.ContainsFunc(b.journeys, func(j *journey) bool { return len(j.stops) > 2 }); {
	case b.relief != nil:
		return
	case !onTheWay:
		b.assume("Drivers can change only at the ends of each trip.")
	case b.opts.ReliefMinutes == everyStop:
		b.assume("Drivers can change at every stop that the timetable times.")
	default:
		b.assume("Drivers can change at the ends of each trip, and at timed stops about %d minutes apart; --relief names the real places.", b.opts.ReliefMinutes)
	}
	if b.unrelieved > 0 {
		b.assume("%d trips have no relief point on the way, since their stops there have timepoint 0 or no time; --relief can name such stops.", b.unrelieved)
	}
}

// everyStop, as the minutes between relief points, takes them all.
const everyStop = 1

// reliefPoints returns a trip's ends, and the calls between at which drivers can change.
func (b *builder) reliefPoints(j *journey) []vcsp.Stop {
	first, last, start, end := j.calls[0], j.calls[len(j.calls)-1], j.start, j.end
	stops := []vcsp.Stop{b.stopAt(first, start)}
	for _, c := range b.candidates(j.calls) {
		if time := minute(c.arrival); time > stops[len(stops)-1].Time && time < end {
			stops = append(stops, b.stopAt(c, time))
		}
	}
	return append(stops, b.stopAt(last, end))
}

// stopAt names the call's own stop, if its place has another name.
func (b *builder) stopAt(c call, time vcsp.Minutes) vcsp.Stop {
	station := b.station(c.stop)
	stop := vcsp.Stop{At: b.place(station), Time: time}
	if station != c.stop && c.stop.label() != station.name {
		stop.Name = c.stop.label()
	}
	return stop
}

func (b *builder) candidates(calls []call) []call {
	inner := slices.DeleteFunc(slices.Clone(calls[1:len(calls)-1]), func(c call) bool {
		return b.relief != nil && !b.relief[b.station(c.stop)] || b.relief == nil && c.approximate
	})
	start, length := calls[0].departure, calls[len(calls)-1].arrival-calls[0].departure
	if len(inner) == 0 && len(calls) > 2 && length/90 >= b.opts.ReliefMinutes {
		b.unrelieved++
	}
	if b.relief != nil || b.opts.ReliefMinutes == everyStop || len(inner) == 0 {
		return inner
	}
	const mostParts = 500 // only a mistyped time makes a trip so long
	parts := min(int(math.Round(float64(length)/60/float64(b.opts.ReliefMinutes))), mostParts)
	var chosen []call
	for part := 1; part < parts; part++ {
		distance := func(c call) int { return max(c.arrival-start-part*length/parts, start+part*length/parts-c.arrival) }
		if nearest := slices.MinFunc(inner, func(x, y call) int { return distance(x) - distance(y) }); 2*parts*distance(nearest) <= length {
			chosen = append(chosen, nearest)
		}
	}
	return chosen
}

// place makes a stop one of the instance's locations, and returns its id.
func (b *builder) place(s *stop) string {
	if _, known := b.numbers[s.id]; !known {
		b.numbers[s.id] = len(b.places)
		b.places, b.Instance.Locations = append(b.places, s), append(b.Instance.Locations, s.id)
		described := vcsp.Place{ID: s.id, Name: s.name}
		if s.point != nil {
			described.Latitude, described.Longitude = &s.point.Latitude, &s.point.Longitude
		}
		b.Instance.Places = append(b.Instance.Places, described)
	}
	return s.id
}
