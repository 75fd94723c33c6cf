package gtfs

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// A spreadsheet's times may run either way, start again after midnight, or be on the 12-hour clock.

// addCalls reads the times of a sheet's trips. In a grid, a trip may run from its last stop to its first.
func (s *spreadsheet) addCalls(trips []*trip, entries []entry, eitherWay bool) error {
	var written spelling
	var texts []string // each once, since a sheet has few
	seen := make(map[string]bool)
	for _, e := range entries {
		if !seen[e.text] {
			written.observe(e.text)
			texts, seen[e.text] = append(texts, e.text), true
		}
	}
	s.notes = append(s.notes, written.describe()...)
	lines, err := s.parseCalls(entries, written)
	if err != nil {
		return err
	}
	trips = slices.DeleteFunc(slices.Clone(trips), func(t *trip) bool { return len(timesOf(t.calls)) == 0 })
	if err := s.checkClock(trips, texts); err != nil {
		return err
	}
	var turned tally
	for _, t := range trips {
		reversed, err := orient(t, lines[t], eitherWay)
		if err != nil {
			return err
		}
		if reversed {
			turned.add(t.id)
		}
	}
	s.noteIfAny(turned, "%d trips, such as %q, run from their last stop to their first, as their times show.")
	s.carryPastMidnight(trips)
	return nil
}

// parseCalls gives each trip its calls as they are written, and returns the line of each.
func (s *spreadsheet) parseCalls(entries []entry, written spelling) (lines map[*trip][]int, err error) {
	lines, times := make(map[*trip][]int), make(map[string]int)
	for _, e := range entries {
		t := e.trip
		time, known := times[e.text]
		if !known {
			if time, err = written.parse(e.text); err != nil {
				return nil, fmt.Errorf("line %d: trip %q at %q: %w", e.line, t.id, e.stop.name, err)
			}
			times[e.text] = time
		}
		if !e.again {
			t.calls, lines[t] = append(t.calls, call{stop: e.stop, arrival: time, departure: time, distance: unmeasured}), append(lines[t], e.line)
			s.calls++
		} else if c := &t.calls[len(t.calls)-1]; c.arrival == untimed {
			c.arrival, c.departure = time, time
		} else if time != untimed {
			c.departure = time
		}
		if s.calls > maxCalls {
			return nil, fmt.Errorf("there are more than the limit of %d stop times", maxCalls)
		}
	}
	return lines, nil
}

// timesOf lists the arrival and the departure of each timed call.
func timesOf(calls []call) (times []int) {
	for _, c := range calls {
		if c.arrival != untimed {
			times = append(times, c.arrival, c.departure)
		}
	}
	return times
}

// checkClock refuses a sheet that is plainly on the 12-hour clock with no AM or PM, and notes one that may be.
func (s *spreadsheet) checkClock(trips []*trip, texts []string) error {
	const firstHour, lastHour, pastNoon = 1 * hour, 13 * hour, 9 * hour
	var marked, unmarked string
	for _, text := range texts {
		if strings.ContainsAny(text, "pP") {
			marked = cmp.Or(marked, text)
		} else if time, err := textfile.ParseClock(text); marked != "" && err == nil && time < halfDay && !strings.ContainsAny(text, "aA") {
			unmarked = cmp.Or(unmarked, text)
		}
	}
	if unmarked != "" {
		s.note("Some times have PM, as %s does. One that has not, such as %s, is read on the 24-hour clock.", marked, unmarked)
	}
	var early tally
	var falls *trip
	previous := 0
	for _, t := range trips {
		times := timesOf(t.calls)
		least, most := slices.Min(times), slices.Max(times)
		if least < firstHour || most >= lastHour || marked != "" {
			return nil
		}
		if max(most, previous)-least > pastNoon {
			falls = cmp.Or(falls, t)
		}
		if previous = least; least < endOfNight {
			early.add(t.id)
		}
	}
	if falls != nil {
		return fmt.Errorf("the times fall back after noon at trip %q, as on the 12-hour clock; write 13:10 or 1:10 PM", falls.id)
	}
	s.noteIfAny(early, "No time is past 12:59. %d trips, such as %q, are read on the 24-hour clock and so run at night; if not, add PM.")
	return nil
}

// orient puts a trip's calls in the order in which it makes them.
func orient(t *trip, lines []int, eitherWay bool) (reversed bool, err error) {
	// A longer trip that needs turning round, or a midnight, is more likely a slip.
	const longestGuessed = 10 * hour
	times := timesOf(t.calls)
	forwards := duration(times)
	slices.Reverse(times)
	backwards := duration(times)
	switch {
	case eitherWay && backwards < min(forwards, longestGuessed):
		slices.Reverse(t.calls)
		for k, c := range t.calls {
			t.calls[k].arrival, t.calls[k].departure = c.departure, c.arrival
		}
		return true, nil
	case forwards < longestGuessed, firstFall(t.calls) < 0:
		return false, nil
	}
	return false, fmt.Errorf("line %d: the times of trip %q run backwards; they must be in the order of its stops, and past 24:00 after midnight",
		lines[firstFall(t.calls)], t.id)
}

// duration returns the seconds from the first time to the last. A fall of over half a day is
// midnight, and after any other the result is math.MaxInt.
func duration(times []int) (seconds int) {
	for k := 1; k < len(times); k++ {
		step := times[k] - times[k-1]
		if step < -halfDay {
			step += 2 * halfDay
		}
		if seconds += step; step < 0 {
			return math.MaxInt
		}
	}
	return seconds
}

// firstFall returns the first call with a time that is earlier than the one before, or -1.
func firstFall(calls []call) int {
	last := 0
	for k, c := range calls {
		if c.arrival == untimed {
			continue
		}
		if c.arrival < last || c.departure < c.arrival {
			return k
		}
		last = c.departure
	}
	return -1
}

// carryPastMidnight moves a trip of the small hours to the end of the day, if it soon follows a
// late one that is listed just before it in its block. With no blocks, its line serves.
func (s *spreadsheet) carryPastMidnight(trips []*trip) {
	const longestHeadway, lateEvening = 3 * hour, 22 * hour
	var carried, left tally
	lastDeparture, runsLate := make(map[[2]string]int), false
	for _, t := range trips {
		group, departure := [2]string{t.block, ""}, timesOf(t.calls)[0]
		if t.block == "" {
			group[1] = t.route.name
		}
		if headway := departure + 2*halfDay - lastDeparture[group]; departure < endOfNight && headway >= 0 && headway <= longestHeadway {
			t.delay(2 * halfDay)
			carried.add(t.id)
			departure += 2 * halfDay
		} else if departure < endOfNight-hour {
			left.add(t.id)
		}
		lastDeparture[group], runsLate = departure, runsLate || departure >= lateEvening
	}
	s.noteIfAny(carried, "%d trips, such as %q, are listed after a late one, and so are taken to run after midnight.")
	if runsLate {
		s.noteIfAny(left, "%d trips, such as %q, leave before 3:00, and are taken to begin the day. Write 24:20 for 0:20 after midnight.")
	}
}

func (t *trip) delay(seconds int) {
	for k := range t.calls {
		if c := &t.calls[k]; c.arrival != untimed {
			c.arrival, c.departure = c.arrival+seconds, c.departure+seconds
		}
	}
}
