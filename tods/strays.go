package tods

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// A duty's times follow from the timetable and the rules. A stray row is one with other times, or with an activity
// that no schedule has.

func strayRows(events []event, itineraries []vcsp.Itinerary, isTODS bool) (strays []event) {
	var slack vcsp.Minutes
	if isTODS {
		slack = 2 // it keeps the feed's seconds
	}
	moments := make(map[string][]vcsp.Minutes)
	for _, it := range itineraries {
		moments[it.ID] = momentsOf(it)
	}
	for _, e := range events {
		held := func(p point) bool {
			isClamped := isTODS && p.time == 0 // TODS has no times before midnight
			isNear := func(time vcsp.Minutes) bool { return p.off(time) <= slack }
			return !p.timed || isClamped || slices.ContainsFunc(moments[e.duty], isNear)
		}
		if !e.isKnown() || !held(e.start) || !held(e.end) {
			strays = append(strays, e)
		}
	}
	return strays
}

// momentsOf returns the times at which a row of a duty may begin or end.
func momentsOf(it vcsp.Itinerary) (moments []vcsp.Minutes) {
	for _, a := range it.Activities {
		moments = append(moments, a.Start.Time, a.End.Time)
		for k := a.FromStop + 1; k < a.ToStop; k++ {
			moments = append(moments, a.Trip.Stops[k].Time)
		}
	}
	// The walk between two pieces may come before the break, or after it.
	for k, moves := range it.Pieces[1:] {
		before, walk := it.Pieces[k], it.Walks[k+1]
		moments = append(moments, before[len(before)-1].End.Time+walk, moves[0].Start.Time-walk)
	}
	return moments
}

func (e event) isKnown() bool {
	return e.kind != "" || slices.Contains([]string{"signon", "signoff", "travel", "buscheck"}, squeezed(e.word))
}

// judgeStrays makes a violation of each stray row that somebody meant. The others get a note: they were left behind
// when work was moved, or are in runs from another program, which has its own walks and signing.
func (t *Table) judgeStrays(events []event, blocks []block, isTODS bool) {
	inUse := make(map[int]bool) // by line
	for _, b := range blocks {
		for _, e := range []*event{b.journeys[0].pullOut, b.journeys[len(b.journeys)-1].pullIn} {
			if e != nil {
				inUse[e.line] = true
			}
		}
	}
	reworked := reworkedDuties(events)
	var passedOver []string
	for _, e := range t.strays {
		row := fmt.Sprintf("line %d (%s, %s to %s)", e.line, cmp.Or(e.word, e.trip, "no activity"), e.start.time.Clock(), e.end.time.Clock())
		isLeftBehind := reworked[e.duty] && e.isKnown() && e.kind != vcsp.InService && !inUse[e.line]
		if isLeftBehind || isTODS && !strings.HasPrefix(e.service, "partita") {
			passedOver = append(passedOver, row)
			continue
		}
		message := "the schedule cannot hold " + row + ", since its activities and times follow from the timetable and the rules"
		t.Edits = append(t.Edits, vcsp.Violation{Subject: "duty " + e.duty, Rule: "table", Message: message})
	}
	if passedOver != nil {
		t.Notes = append(t.Notes, "A duty's times follow from the timetable and the rules, "+
			"so these rows are passed over or given other times: "+textfile.List(passedOver)+".")
	}
}

// reworkedDuties returns those between which rows were moved. An exported duty's rows follow each other from signing on
// to signing off. Moving a row breaks that sequence in two duties, and editing its times breaks it in one.
func reworkedDuties(events []event) map[string]bool {
	byDuty := make(map[string][]event)
	for _, e := range events {
		byDuty[e.duty] = append(byDuty[e.duty], e)
	}
	reworked := make(map[string]bool)
	for duty, rows := range byDuty {
		// In an unbroken sequence only the first start and the last end have no partner.
		unpaired, signsOn := make(map[vcsp.Minutes]int), false
		for _, e := range rows {
			unpaired[e.start.time]++
			unpaired[e.end.time]--
			signsOn = signsOn || squeezed(e.word) == "signon"
		}
		maps.DeleteFunc(unpaired, func(_ vcsp.Minutes, excess int) bool { return excess == 0 })
		if len(unpaired) != 2 || !signsOn {
			reworked[duty] = true
		}
	}
	if len(reworked) < 2 {
		return nil
	}
	return reworked
}
