package gtfs

import (
	"regexp"
	"strings"
)

// checkPlausibility names what is legal in an instance, but is more often a misread file than a real timetable.
func (b *builder) checkPlausibility() error {
	b.checkTrips()
	b.checkBlocks()
	b.checkPlaces()
	b.checkGivenTimes()
	return nil
}

// These are seconds. Few days of service begin before endOfNight.
const (
	hour       = 3600
	endOfNight = 4 * hour
)

func (b *builder) checkTrips() {
	const longestTrip, longestLeg = 6 * hour, 3 * hour
	var long, instant, fast, late tally
	for _, j := range b.journeys {
		slowest, tooFast := 0, false
		for k := 1; k < len(j.calls); k++ {
			from, to := j.calls[k-1], j.calls[k]
			slowest, tooFast = max(slowest, to.arrival-from.arrival), tooFast || isTooFast(from, to)
		}
		switch length := j.arrival() - j.departure(); {
		case length >= longestTrip, slowest > longestLeg:
			long.add(j.id)
		case length == 0:
			instant.add(j.id)
		case tooFast, isTooFast(j.calls[0], j.calls[len(j.calls)-1]):
			fast.add(j.id)
		}
		if j.departure() >= 3*halfDay {
			late.add(j.id)
		}
	}
	b.assumeIfAny(long, "Check the times of %d trips, such as %q, that last 6 hours or more, or over 3 between two stops.")
	b.assumeIfAny(instant, "Check the times of %d trips, such as %q, that take no time. Each is given a minute.")
	b.assumeIfAny(fast, "Check the times and coordinates of %d trips, such as %q, that would need over 150 km/h.")
	b.assumeIfAny(late, "Check the times of %d trips, such as %q, that leave after noon of the next day.")
}

// isTooFast allows for times that are rounded to the minute.
func isTooFast(from, to call) bool {
	const topSpeed, rounding = 150, 2 * 60 // km/h, and seconds
	if from.stop.point == nil || to.stop.point == nil {
		return false
	}
	return from.stop.point.KilometresTo(*to.stop.point) > topSpeed*float64(to.arrival-from.departure+rounding)/hour
}

func (b *builder) checkBlocks() {
	const longWait, shortWait = 3 * hour, 2 * hour
	last := make(map[string]*journey)
	for _, j := range b.journeys {
		last[j.block] = j
	}
	var overlapping, early tally
	for _, j := range b.journeys {
		before := j.inBlockAfter
		if before == nil {
			continue
		}
		// The block's trips so far would fit better after its last one, on the next day.
		wait := before.departure() + 2*halfDay - last[j.block].arrival()
		if j.departure() < before.arrival() {
			overlapping.add(j.id)
		} else if j.departure()-before.arrival() > longWait && before.departure() < endOfNight && wait >= 0 && wait < shortWait {
			early.add(before.id)
		}
	}
	b.assumeIfAny(overlapping, "Check the blocks of %d trips, such as %q, that leave before the trip before them has arrived.")
	b.assumeIfAny(early, "Check %d trips, such as %q, that run early in the day but would suit the end of their block. Write 24:20 for 0:20 after midnight.")
}

// titleLike matches the names that a header's titles or a column of times would give.
var titleLike = regexp.MustCompile(`(?i)^(\d{1,2}:\d\d(:\d\d)?|(.* )?(time|minutes|mins|km|id)|arrival|departure|arr|dep|trip|stop|line|route|block|from|to|total)$`)

func (b *builder) checkPlaces() {
	var odd tally
	for _, s := range b.places {
		if titleLike.MatchString(strings.ReplaceAll(s.name, "_", " ")) {
			odd.add(s.name)
		}
	}
	b.assumeIfAny(odd, "Check %d places, such as %q, that are named like a time or like the title of a column.")
}

// checkGivenTimes compares the driving times with the trips', to catch days, hours or seconds taken for minutes.
func (b *builder) checkGivenTimes() {
	const ratio, slack = 10, 30 // minutes
	if b.opts.Drive == nil {
		return
	}
	var odd tally
	seen := make(map[Leg]bool)
	for _, j := range b.journeys {
		leg := Leg{j.stops[0].At, j.stops[len(j.stops)-1].At}
		empty, inService := b.driving(leg.From, leg.To), j.end-j.start
		if leg.From != leg.To && !seen[leg] && (ratio*empty < inService || empty > ratio/2*inService+slack) {
			odd.add(j.id)
		}
		seen[leg] = true
	}
	b.assumeIfAny(odd, "Check that --drive is in minutes: between the ends of %d trips, such as %q, an empty bus is far quicker or slower than the trip.")
}
