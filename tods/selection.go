package tods

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/calendar"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// identifyTrips gives each event its trip's id as the instance spells it, or else the kind of
// the empty trip that TODS adds under that id. An event with no block takes that of its trip's supplement.
func (t *timetable) identifyTrips(events []event, beside companions, isTODS bool) {
	for k, e := range events {
		spellings := []string{table.FromText(e.trip), e.trip, table.Whole(e.trip), e.trip + ".0"}
		if isTODS {
			spellings[0], spellings[1] = spellings[1], spellings[0]
		}
		if fitting := t.byNumber[table.Whole(e.trip)]; len(fitting) == 1 {
			spellings = append(spellings, fitting[0])
		}
		if at := slices.IndexFunc(spellings, func(id string) bool { return t.journeys[id] != nil }); at >= 0 {
			events[k].trip = spellings[at]
		} else if e.kind == vcsp.InService {
			events[k].kind = cmp.Or(table.Find(beside.emptyTrips, e.trip), e.kind)
		}
		events[k].block.block = cmp.Or(e.block.block, table.Find(beside.blocks, e.trip))
	}
}

// ofThisDay leaves out the services of TODS that have none of the timetable's trips, or that the
// calendar rules out. If it rules out all, the runs are another date's, and are wanted as they are.
func (t *timetable) ofThisDay(events []event, services calendar.Calendar, date string) (kept []event, notes []string) {
	running, onDate := map[string]bool{"": true}, map[string]bool{"": true}
	for _, e := range events {
		running[e.service] = running[e.service] || t.journeys[e.trip] != nil
	}
	day, undated := calendar.ParseDate(date)
	for service, runs := range running {
		if runs && (undated != nil || !table.Find(services, service).RulesOut(day)) {
			onDate[service] = true
		}
	}
	if len(onDate) == 1 {
		onDate = running
	}
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(running)), func(service string) bool { return onDate[service] })
	if len(others) > 0 {
		notes = []string{"The runs of these services are another day's, and are passed over: " + textfile.List(others) + "."}
	}
	return slices.DeleteFunc(events, func(e event) bool { return !onDate[e.service] }), notes
}

// drivingJob returns the commonest job_type, of those that name a driver if any does.
func drivingJob(events []event) (best string) {
	counts := make(map[string]int)
	for _, e := range events {
		if counts[e.job]++; strings.Contains(e.job, "driver") || strings.Contains(e.job, "operator") {
			counts[e.job] += len(events)
		}
	}
	for _, job := range slices.Sorted(maps.Keys(counts)) {
		if counts[job] > counts[best] {
			best = job
		}
	}
	return best
}

// ofDrivers leaves out the events of other jobs that a driver works at the same time, as when an inspector rides.
func ofDrivers(events []event) (kept []event, notes []string) {
	type work struct {
		trip  string
		block blockName
		kind  vcsp.ActivityKind
	}
	workOf := func(e event) work {
		if e.trip != "" {
			return work{trip: e.trip}
		}
		return work{block: e.block, kind: e.kind}
	}
	job, driven := drivingJob(events), make(map[work][]event)
	for _, e := range events {
		if e.job == job && (e.trip != "" || e.block.block != "") {
			driven[workOf(e)] = append(driven[workOf(e)], e)
		}
	}
	var riders []string
	kept = slices.DeleteFunc(events, func(e event) bool {
		rides := e.job != job && e.job != "" && slices.ContainsFunc(driven[workOf(e)], func(d event) bool {
			return d.duty != e.duty && (!e.start.timed || d.start.time < e.end.time && e.start.time < d.end.time)
		})
		if rides {
			riders = append(riders, fmt.Sprintf("line %d (%s)", e.line, e.job))
		}
		return rides
	})
	if riders != nil {
		notes = []string{"These rows are of employees beside the driver, and are passed over: " + textfile.List(riders) + "."}
	}
	return kept, notes
}
