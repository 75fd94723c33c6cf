package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/geo"
)

func newPoint(latitude, longitude float64) (*geo.Point, error) {
	if math.Abs(latitude) > 90 || math.Abs(longitude) > 180 {
		return nil, fmt.Errorf("%v, %v is not a latitude and a longitude", latitude, longitude)
	}
	return &geo.Point{Latitude: latitude, Longitude: longitude}, nil
}

// readPoint returns nil for coordinates that are blank, or both zero as some feeds write that.
func readPoint(row table.Row, latitudeName, longitudeName string) (*geo.Point, error) {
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

// minutesBetween is the time of a bus that keeps moving, if both stops have coordinates.
func (b *builder) minutesBetween(from, to *stop) (minutes float64, known bool) {
	if from.point == nil || to.point == nil {
		return 0, from == to
	}
	return atSpeed(cmp.Or(b.opts.Speed, usualSpeed)).minutes(from.point.KilometresTo(*to.point)), true
}

// walkMinutes is what a driver alone takes beyond a bus's time, to find a lift.
const walkMinutes = 5

func (b *builder) addTravelTimes() error {
	in, trips := b.Instance, b.timedTrips()
	direct, gaps := b.typicalTimes(slices.DeleteFunc(slices.Clone(trips), runsAtNight)), b.blockGaps(trips)
	byDay := sync.OnceValue(func() [][]float64 { return shortestWays(direct) })
	atAnyHour := sync.OnceValue(func() [][]float64 { return shortestWays(b.typicalTimes(trips)) })
	driving, err := b.byID(b.opts.Drive)
	if err != nil {
		return fmt.Errorf("driving times: %w", err)
	}
	walking, err := b.byID(b.opts.Walk)
	if err != nil {
		return fmt.Errorf("walking times: %w", err)
	}
	drives := b.newEstimator(driving)
	var byDistance, byTimetable, walks bool
	in.Drive, err = b.matrix("driving", driving, func(from, to int) (float64, bool) {
		minutes, known := drives.estimate(b.places[from], b.places[to], b.straightKilometres(from, to))
		if known {
			byDistance, minutes = true, min(minutes, direct[from][to])
		} else {
			minutes = byDay()[from][to]
			if math.IsInf(minutes, 1) {
				minutes = atAnyHour()[from][to]
			}
			known = !math.IsInf(minutes, 1)
			byTimetable = byTimetable || known
		}
		if gap, driven := gaps[Leg{b.places[from].id, b.places[to].id}]; driven {
			minutes = min(minutes, gap)
		}
		return minutes, known
	})
	if err != nil {
		return err
	}
	where := func(given TravelTimes, flag string) string {
		if given != nil {
			return "Where " + flag + " gives no time"
		}
		return "With no " + flag
	}
	if byDistance {
		b.assume("%s, an empty bus %s, but is never slower than the typical trip by day, or than a block allows by day.",
			where(b.opts.Drive, "--drive"), drives.description)
	}
	if byTimetable {
		b.assume("%s, an empty bus takes as long as the typical trips between stops that have no coordinates.", where(b.opts.Drive, "--drive"))
	}
	in.Walk, err = b.matrix("walking", walking, func(from, to int) (float64, bool) {
		walks = true
		return float64(in.Drive[from][to] + walkMinutes), true
	})
	if walks {
		b.assume("%s, a driver with no bus takes %d minutes longer than an empty bus to get anywhere.", where(b.opts.Walk, "--walk"), walkMinutes)
	}
	return err
}

// matrix takes the given times, and estimates the rest.
func (b *builder) matrix(what string, times TravelTimes, estimate func(from, to int) (float64, bool)) ([][]int, error) {
	matrix := make([][]int, len(b.places))
	for from, p := range b.places {
		matrix[from] = make([]int, len(b.places))
		for to, q := range b.places {
			minutes, known := times.between(p.id, q.id)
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
		stops, err := b.mustName(name)
		if err != nil && table.FromText(name) != name {
			stops, err = b.mustName(table.FromText(name))
		}
		if slices.Contains(b.depots, name) && err != nil {
			stops, err = []*stop{{id: name}}, nil
		} else if strings.EqualFold(name, depotName) && err != nil {
			stops, err = []*stop{{id: b.depots[0]}}, nil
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
				if from != to || leg.From == leg.To {
					times[Leg{from, to}] = max(minutes, times[Leg{from, to}])
				}
			}
		}
	}
	return times, nil
}
