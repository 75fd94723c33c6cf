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
	"github.com/partita-solver/partita/internal/numeric/simd"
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
	if len(b.places) > mostPlaces {
		return fmt.Errorf("%d relief points are more than the limit of %d; list fewer, or take fewer routes", len(b.places), mostPlaces)
	}
	in, direct, gaps := b.Instance, b.serviceTimes(), b.blockGaps()
	byTrips := sync.OnceValue(func() [][]float64 { return shortestWays(direct) })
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
		minutes, known := drives.estimate(b.places[from], b.places[to])
		if known {
			byDistance, minutes = true, min(minutes, direct[from][to])
		} else if minutes = byTrips()[from][to]; !math.IsInf(minutes, 1) {
			byTimetable, known = true, true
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
		b.assume("%s, an empty bus %s, but is never slower than a trip or a block of the timetable.",
			where(b.opts.Drive, "--drive"), drives.description)
	}
	if byTimetable {
		b.assume("%s, an empty bus takes as long as the quickest trips between stops that have no coordinates.", where(b.opts.Drive, "--drive"))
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
		stops, err := b.mustName(name)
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

// blockGaps returns the least time that the timetable's own blocks and links allow for each leg.
func (b *builder) blockGaps() TravelTimes {
	gaps := make(TravelTimes)
	for _, j := range b.journeys {
		for _, before := range []*journey{j.previous, j.inBlockAfter} {
			if before == nil || j.start < before.end {
				continue
			}
			leg, gap := Leg{before.stops[len(before.stops)-1].At, j.stops[0].At}, float64(j.start-before.end)
			if least, known := gaps[leg]; !known || gap < least {
				gaps[leg] = gap
			}
		}
	}
	return gaps
}

// serviceTimes returns the least minutes that a trip takes between two places, either way.
func (b *builder) serviceTimes() [][]float64 {
	const reach = 100 // calls; it keeps the time linear
	times := make([][]float64, len(b.places))
	for k := range times {
		times[k] = slices.Repeat([]float64{math.Inf(1)}, len(times))
	}
	type visit struct{ place, arrival, departure int }
	for _, j := range b.journeys {
		var visits []visit
		for k, c := range j.calls {
			if place, used := b.numbers[b.station(c.stop).id]; used && (!c.interpolated || k == 0 || k == len(j.calls)-1 || b.relief[b.station(c.stop)]) {
				visits = append(visits, visit{place, c.arrival, c.departure})
			}
		}
		for k, to := range visits {
			for _, from := range append(visits[:1:1], visits[max(k-reach, 0):k]...) {
				if least := min(times[from.place][to.place], float64(max((to.arrival-from.departure)/60, 1))); k > 0 {
					times[from.place][to.place], times[to.place][from.place] = least, least
				}
			}
		}
	}
	return times
}

func shortestWays(direct [][]float64) [][]float64 {
	times := make([][]float64, len(direct))
	for k := range times {
		times[k] = slices.Clone(direct[k])
	}
	for via := range times {
		for from := range times {
			simd.MinPlus(times[from], times[via], times[from][via])
		}
	}
	return times
}
