package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
)

// operator has a standard and a long type of bus at each depot. Its busiest line needs long ones.
type operator struct {
	feed, rules string
	depots      []string
	// standard and long are the most buses at a depot, if there is a limit.
	standard, long *int
	gap, seconds   float64
}

func (b *bench) fleets() {
	b.table("feed | " + reachHeadings)
	for _, o := range []operator{
		{"cairns", "european", []string{"-16.93,145.76", "-16.84,145.69"}, nil, nil, 0.015, 60},
		{"york-region", "", []string{"44.07,-79.43", "43.80,-79.51", "43.86,-79.38"}, new(110), new(20), 0.015, 150},
	} {
		cells, _ := b.reachGap(b.withFleets(o), o.gap, o.seconds)
		b.row("%s | %s", o.feed, cells)
	}
}

func (b *bench) withFleets(o operator) string {
	in, agreement, trips := load(b, b.instance(o.feed), vcsp.ReadInstance), config.Agreement{Fleets: &vcsp.FleetRules{}}, make(map[string]int)
	if b.err != nil {
		return ""
	}
	if o.rules != "" {
		builtIn, err := agreements.Load(o.rules)
		b.check(err)
		agreement.Rules, agreement.Costs = builtIn.Rules, builtIn.Costs
	}
	for _, trip := range in.Trips {
		trips[trip.Line]++
	}
	lines := slices.SortedFunc(maps.Keys(trips), func(x, y string) int { return cmp.Or(trips[y]-trips[x], cmp.Compare(x, y)) })
	for k, depot := range o.depots {
		*agreement.Fleets = append(*agreement.Fleets,
			vcsp.FleetRule{Fleet: vcsp.Fleet{Name: fmt.Sprint("standard-", k+1), Depot: depot, MaxBuses: o.standard}, Lines: lines[1:]},
			vcsp.FleetRule{Fleet: vcsp.Fleet{Name: fmt.Sprint("long-", k+1), Depot: depot, MaxBuses: o.long, BusCost: new(1.3 * cmp.Or(agreement.Costs, &in.Costs).Bus)}})
	}
	agreement.Format = "partita-rules/2"
	text, err := json.Marshal(agreement)
	rules, path := b.scratch("fleets.json"), b.scratch(o.feed+"-fleets.json")
	b.check(cmp.Or(err, writeText(rules, string(text))))
	b.partita("import-gtfs", b.data("gtfs", o.feed+".zip"), "--date", dates[o.feed], "--speed", "30", "--rules", rules, "-o", path)
	return path
}
