package gtfs

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// The basic route types, each of which stands for its extended ones too.
const busType, trolleybusType = 3, 11

func isTrolleybus(kind int) bool { return kind == trolleybusType || kind/100 == 8 }

// vehicleOf names the kind of vehicle of a route_type.
func vehicleOf(kind int) string {
	switch {
	case isTrolleybus(kind):
		return "trolleybuses"
	case kind == 715:
		return "demand-responsive buses"
	case kind/100 == 2:
		return "coaches"
	case kind == busType || kind/100 == 7:
		return "buses"
	}
	return fmt.Sprint("vehicles of route_type ", kind)
}

// vehicles returns the kind of vehicle of each route_type of the day. Two kinds are one if the feed has one vehicle run
// both, by a link. So they are by a block, unless one needs wires.
func (b *builder) vehicles() map[int]string {
	vehicles := make(map[int]string)
	for _, j := range b.journeys {
		vehicles[j.route.kind] = vehicleOf(j.route.kind)
	}
	pool := func(x, y *journey) {
		kept, replaced := min(vehicles[x.route.kind], vehicles[y.route.kind]), max(vehicles[x.route.kind], vehicles[y.route.kind])
		for kind, name := range vehicles {
			if name == replaced {
				vehicles[kind] = kept
			}
		}
	}
	for _, j := range b.journeys {
		if j.previous != nil {
			pool(j.previous, j)
		}
		if j.inBlockAfter != nil && !isTrolleybus(j.route.kind) && !isTrolleybus(j.inBlockAfter.route.kind) {
			pool(j.inBlockAfter, j)
		}
	}
	return vehicles
}

// assumeFleets gives each depot a fleet with no limit for each kind of vehicle. One depot with one kind needs none.
func (b *builder) assumeFleets() {
	in, depot, vehicles := b.Instance, b.firstDepot(), b.vehicles()
	kinds := slices.Compact(slices.Sorted(maps.Values(vehicles)))
	if len(b.depots) == 1 && len(kinds) == 1 {
		in.Depot = depot
		return
	}
	isTaken := func(name string) bool {
		return slices.ContainsFunc(in.Fleets, func(f vcsp.Fleet) bool { return f.Name == name })
	}
	fleetsOf := make(map[string][]vcsp.Fleet)
	for _, depot := range b.depots {
		for _, kind := range kinds {
			name := b.depotName(depot)
			if kind != vehicleOf(busType) {
				name += " " + kind
			}
			fleet := vcsp.Fleet{Name: unused(name, isTaken), Depot: depot}
			in.Fleets, fleetsOf[kind] = append(in.Fleets, fleet), append(fleetsOf[kind], fleet)
		}
	}
	for _, j := range b.journeys {
		j.fleets = fleetsOf[vehicles[j.route.kind]]
	}
	if len(kinds) > 1 {
		b.assume("These are fleets of their own, and run only their own routes: %s.", textfile.List(kinds))
	}
	b.assume("Each depot has room for any number of vehicles, and may run any line; " +
		"fleets in the rules file can say otherwise.")
}

func (b *builder) assignFleets() error {
	if b.opts.Fleets == nil {
		return nil
	}
	if err := b.checkFleetLines(); err != nil {
		return err
	}
	for _, j := range b.journeys {
		for k, rule := range b.opts.Fleets {
			if mayRun(rule, j.route) {
				j.fleets = append(j.fleets, b.Instance.Fleets[k])
			}
		}
		if j.fleets == nil && isTrolleybus(j.route.kind) {
			return fmt.Errorf("no fleet may run trip %q of the trolleybus line %q; give one route_types: [%d], or leave such lines out with --route-type", j.id, j.route.name, j.route.kind)
		} else if j.fleets == nil {
			return fmt.Errorf("no fleet may run trip %q of line %q, whose route_type is %d", j.id, j.route.name, j.route.kind)
		}
	}
	return nil
}

func (b *builder) checkFleetLines() error {
	routes := slices.Collect(maps.Values(b.routes))
	for _, j := range b.journeys {
		if !slices.Contains(routes, j.route) {
			routes = append(routes, j.route)
		}
	}
	for _, rule := range b.opts.Fleets {
		for _, line := range rule.Lines {
			if slices.ContainsFunc(routes, func(r route) bool { return r.isCalled(line) }) {
				continue
			}
			var names []string
			for _, r := range routes {
				names = append(names, r.name)
			}
			slices.Sort(names)
			return fmt.Errorf("fleet %q: lines: there is no line %q%s", rule.Name, line, textfile.Suggest(line, slices.Compact(names)))
		}
	}
	return nil
}

func (r route) isCalled(line string) bool {
	return strings.TrimSpace(line) == r.name || r.name == table.Whole(line)
}

func mayRun(rule vcsp.FleetRule, r route) bool {
	covers := func(kind int) bool {
		return kind == r.kind || isTrolleybus(kind) && isTrolleybus(r.kind) || kind == busType && r.kind/100 == 7
	}
	if rule.Lines == nil && rule.RouteTypes == nil {
		return !isTrolleybus(r.kind)
	}
	return slices.ContainsFunc(rule.Lines, r.isCalled) || slices.ContainsFunc(rule.RouteTypes, covers)
}

// nearestDepot returns that of a journey's fleets which is the least detour between two places.
func (b *builder) nearestDepot(j *journey, from, to string) string {
	if j.fleets == nil {
		return b.Instance.Depot
	}
	return slices.MinFunc(j.fleets, func(x, y vcsp.Fleet) int {
		return cmp.Compare(b.driving(from, x.Depot)+b.driving(x.Depot, to), b.driving(from, y.Depot)+b.driving(y.Depot, to))
	}).Depot
}
