package vcsp

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
)

// FleetRule is a fleet as a rules file names it, with the work that it may do: the trips of
// its Lines and those of its RouteTypes, as GTFS numbers them. With neither, it may run any.
type FleetRule struct {
	Fleet
	Lines      []string `json:"lines,omitzero"`
	RouteTypes []int    `json:"route_types,omitzero"`
}

// FleetRules are all the fleets of an operator.
type FleetRules []FleetRule

// layOver gives an instance the fleets, in place of its depot or its own. An instance knows no
// route types and takes no new depot, so for those it keeps what it has under the same fleet's name.
func (rules FleetRules) layOver(in *Instance) error {
	known, lines := in.fleetNames(), each(in.Trips, func(t Trip) string { return t.Line })
	var fleets []Fleet
	for _, rule := range rules {
		old := slices.Index(known, rule.Name)
		if rule.RouteTypes != nil && old < 0 {
			return fmt.Errorf("fleet %q: route_types: an instance does not know them; name lines, or import the feed with these rules", rule.Name)
		}
		for _, line := range rule.Lines {
			if !slices.Contains(lines, line) {
				return fmt.Errorf("fleet %q: lines: no trip has the line %q%s", rule.Name, line, textfile.Suggest(line, slices.Compact(slices.Sorted(slices.Values(lines)))))
			}
		}
		switch named := slices.IndexFunc(in.Places, func(p Place) bool { return p.Name == rule.Depot }); {
		case slices.Contains(in.Locations, rule.Depot):
		case old >= 0 && (named < 0 || slices.ContainsFunc(in.Places, func(p Place) bool { return p.Name == rule.Depot && p.ID == in.Fleets[old].Depot })):
			rule.Depot = in.Fleets[old].Depot
		case named >= 0:
			rule.Depot = in.Places[named].ID
		}
		if old >= 0 {
			rule.MaxBuses = cmp.Or(rule.MaxBuses, in.Fleets[old].MaxBuses)
		}
		fleets = append(fleets, rule.Fleet)
	}
	trips := slices.Clone(in.Trips)
	for k := range trips {
		if trips[k].Fleets = rules.allowed(trips[k], known); trips[k].Fleets == nil {
			return fmt.Errorf("no fleet may run trip %q of line %q", trips[k].ID, trips[k].Line)
		} else if len(trips[k].Fleets) == len(rules) {
			trips[k].Fleets = nil
		}
	}
	in.Depot, in.Fleets, in.Trips = "", fleets, trips
	return nil
}

func (rules FleetRules) allowed(t Trip, known []string) (names []string) {
	for _, rule := range rules {
		before := t.Fleets == nil || slices.Contains(t.Fleets, rule.Name) || !slices.Contains(known, rule.Name)
		if slices.Contains(rule.Lines, t.Line) || before && (rule.Lines == nil || rule.RouteTypes != nil) {
			names = append(names, rule.Name)
		}
	}
	return names
}
