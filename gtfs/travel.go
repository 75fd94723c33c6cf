package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/partita-solver/partita/internal/simd"
	"github.com/partita-solver/partita/internal/table"
	"github.com/partita-solver/partita/vcsp"
)

type point struct{ latitude, longitude float64 }

func newPoint(latitude, longitude float64) (*point, error) {
	if math.Abs(latitude) > 90 || math.Abs(longitude) > 180 {
		return nil, fmt.Errorf("%v, %v is not a latitude and a longitude", latitude, longitude)
	}
	return &point{latitude, longitude}, nil
}

// readPoint returns nil for coordinates that are blank, or both zero as some feeds write that.
func readPoint(row table.Row, latitudeName, longitudeName string) (*point, error) {
	if row.Get(latitudeName) == "" && row.Get(longitudeName) == "" {
		return nil, nil
	}
	latitude, err := row.Number(latitudeName)
	longitude, longitudeErr := row.Number(longitudeName)
	if err = cmp.Or(err, longitudeErr); err != nil || latitude == 0 && longitude == 0 {
		return nil, err
	}
	return newPoint(latitude, longitude)
}

// detour is the usual ratio of a way by road to the straight line.
const detour = 1.3

// minutesBetween estimates a drive, if both stops have coordinates.
func (b *builder) minutesBetween(from, to *stop) (minutes float64, known bool) {
	const earthRadius, radians = 6371, math.Pi / 180
	p, q := from.point, to.point
	if p == nil || q == nil {
		return 0, from == to
	}
	north, east := math.Sin((q.latitude-p.latitude)*radians/2), math.Sin((q.longitude-p.longitude)*radians/2)
	angle := 2 * math.Asin(min(math.Sqrt(north*north+math.Cos(p.latitude*radians)*math.Cos(q.latitude*radians)*east*east), 1))
	return 60 * detour * earthRadius * angle / b.opts.Speed, true
}

// walkMinutes is what a driver alone takes beyond a bus's time, to find a lift.
const walkMinutes = 5

func (b *builder) addTravelTimes() (err error) {
	in, scheduled, gaps := b.Instance, b.scheduledTimes(), b.blockGaps()
	var byDistance, byTimetable int
	in.Drive, err = b.matrix("driving", b.opts.Drive, func(from, to int) (float64, bool) {
		minutes, known := b.minutesBetween(b.places[from], b.places[to])
		if known {
			byDistance++
		} else if minutes = scheduled()[from][to]; !math.IsInf(minutes, 1) {
			byTimetable, known = byTimetable+1, true
		}
		if gap, driven := gaps[Leg{b.places[from].id, b.places[to].id}]; driven {
			minutes = min(minutes, gap)
		}
		return minutes, known
	})
	if err != nil {
		return err
	}
	if byDistance > 0 {
		b.assume("Empty buses drive %v times the straight line at %v km/h, or faster where a block of the timetable needs it (%d ways).", detour, b.opts.Speed, byDistance)
	}
	if byTimetable > 0 {
		b.assume("Empty buses take as long as the quickest trips between places with no coordinates (%d ways).", byTimetable)
	}
	walks := 0
	in.Walk, err = b.matrix("walking", b.opts.Walk, func(from, to int) (float64, bool) {
		walks++
		return float64(in.Drive[from][to] + walkMinutes), true
	})
	if walks > 0 {
		b.assume("A driver with no bus takes %d minutes longer between two places (%d ways).", walkMinutes, walks)
	}
	return err
}

// matrix takes the given times, and estimates the rest.
func (b *builder) matrix(what string, given TravelTimes, estimate func(from, to int) (float64, bool)) ([][]int, error) {
	if len(b.places) > mostPlaces {
		return nil, fmt.Errorf("%d relief points are more than the limit of %d; list fewer, or take fewer routes", len(b.places), mostPlaces)
	}
	times, err := b.byID(given)
	if err != nil {
		return nil, fmt.Errorf("%s times: %w", what, err)
	}
	matrix := make([][]int, len(b.places))
	for from, p := range b.places {
		matrix[from] = make([]int, len(b.places))
		for to, q := range b.places {
			minutes, known := times[Leg{p.id, q.id}]
			if !known {
				minutes, known = times[Leg{q.id, p.id}]
			}
			if !known && from != to {
				if minutes, known = estimate(from, to); !known {
					return nil, fmt.Errorf("there is no %s time from %q to %q; give one, or coordinates for both", what, p.id, q.id)
				}
			}
			matrix[from][to] = int(math.Ceil(min(minutes, 1e9) - 1e-9))
		}
	}
	return matrix, nil
}

// byID renames the legs by the ids of stations, keeping the longest of those that fall together.
func (b *builder) byID(given TravelTimes) (TravelTimes, error) {
	ids := make(map[string][]string)
	for leg := range given {
		ids[leg.From], ids[leg.To] = nil, nil
	}
	for _, name := range slices.Sorted(maps.Keys(ids)) {
		stops, err := b.named(name)
		if strings.EqualFold(name, depotName) && err != nil {
			stops, err = []*stop{{id: b.Instance.Depot}}, nil
		}
		if err != nil {
			return nil, err
		}
		for _, s := range stops {
			if _, used := b.numbers[s.id]; used && !slices.Contains(ids[name], s.id) {
				ids[name] = append(ids[name], s.id)
			}
		}
	}
	times := make(TravelTimes)
	for leg, minutes := range given {
		for _, from := range ids[leg.From] {
			for _, to := range ids[leg.To] {
				times[Leg{from, to}] = max(minutes, times[Leg{from, to}])
			}
		}
	}
	return times, nil
}

// blockGaps returns the least time that the timetable's own blocks allow for each leg.
func (b *builder) blockGaps() TravelTimes {
	gaps, reached := make(TravelTimes), make(map[string]vcsp.Stop)
	for _, t := range b.Instance.Trips {
		if before, seen := reached[t.Block]; seen && t.Block != "" && t.Stops[0].Time >= before.Time {
			leg, gap := Leg{before.At, t.Stops[0].At}, float64(t.Stops[0].Time-before.Time)
			if least, known := gaps[leg]; !known || gap < least {
				gaps[leg] = gap
			}
		}
		reached[t.Block] = t.Stops[len(t.Stops)-1]
	}
	return gaps
}

// scheduledTimes returns a function that gives the shortest ways along trips, in either direction.
func (b *builder) scheduledTimes() func() [][]float64 {
	return sync.OnceValue(func() [][]float64 {
		times := make([][]float64, len(b.places))
		for k := range times {
			times[k] = slices.Repeat([]float64{math.Inf(1)}, len(times))
		}
		for _, t := range b.Instance.Trips {
			for k, next := range t.Stops[1:] {
				from, to := b.numbers[t.Stops[k].At], b.numbers[next.At]
				times[from][to] = min(times[from][to], float64(next.Time-t.Stops[k].Time))
				times[to][from] = times[from][to]
			}
		}
		for via := range times {
			for from := range times {
				simd.MinPlus(times[from], times[via], times[from][via])
			}
		}
		return times
	})
}
