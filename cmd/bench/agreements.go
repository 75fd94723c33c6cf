package main

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
)

// target is a timetable to solve under each of some agreements, until a gap or a time.
type target struct {
	name         string
	rules        []string
	gap, seconds float64
}

var ownRules, builtIn = []string{""}, []string{"european", "north-american"}

func (b *bench) agreements() {
	b.reach([]target{
		{"or-tools-200", ownRules, 0, 10}, {"or-tools-1356", ownRules, 0.015, 45},
		{"grand-avenue", ownRules, 0.005, 30}, {"jamaica", ownRules, 0.005, 30},
		{"ulmer-park", ownRules, 0.005, 60}, {"west-farms", ownRules, 0.005, 60},
		{"emery-go-round", builtIn, 0.01, 20}, {"redding-raba", builtIn[1:], 0.01, 20},
		{"cairns", builtIn, 0.01, 30}, {"umich", builtIn, 0.02, 60},
	})
}

// long has the largest days under agreements. It is left out of "all", for its time.
func (b *bench) long() {
	b.table("timetable | agreement | " + reachHeadings + " | " + pathHeadings)
	for _, c := range []target{{"york-region", builtIn, 0.03, 300}, {"vilnius", builtIn, 0.03, 600}} {
		cells, r := b.reachGap(b.under(b.instance(c.name), c.rules[0]), c.gap, c.seconds)
		b.row("%s | %s | %s | %s", c.name, c.rules[0], cells, r.pathCells())
	}
}

func (b *bench) clauses() {
	rules := []string{"californian", "german"}
	b.reach([]target{{"emery-go-round", rules, 0.02, 60}, {"redding-raba", rules, 0.02, 60}, {"cairns", rules, 0.03, 60}, {"umich", rules, 0.05, 90}})
}

// aggregation sets the default beside the same search with no aggregation. Each stops at a cost near the best that is known.
func (b *bench) aggregation() {
	const near, limit = 1.02, 150
	b.table("timetable | agreement | best known | within 2% at, s | with the method standard, s | times sooner")
	standard := b.scratch("standard.yaml")
	b.check(writeText(standard, "relax: {method: standard}"))
	for _, c := range []struct {
		name, rules string
		best        float64
	}{{"cairns", "european", 57900}, {"umich", "european", 60650}, {"jamaica", "", 170960}} {
		path := b.under(b.instance(c.name), c.rules)
		with := b.secondsTo(near*c.best, "solve", path, "--time-limit", fmt.Sprint(limit))
		without := b.secondsTo(near*c.best, "solve", path, "--time-limit", fmt.Sprint(limit), "--config", standard)
		sooner := fmt.Sprintf("%.1f", min(without, limit)/with)
		if without > limit {
			sooner = "over " + sooner
		}
		b.row("%s | %s | %.0f | %s | %s | %s", c.name, cmp.Or(c.rules, "its own"), c.best, secondsOrNever(with), secondsOrNever(without), sooner)
	}
}

const reachHeadings = "gap asked | limit, s | first schedule, s | within 3% at, s | cost | bound | gap | buses | duties | seconds | MB"

// reachGap solves until a gap or a time, and returns the cells under reachHeadings.
func (b *bench) reachGap(path string, gap, seconds float64) (string, result) {
	schedule := strings.TrimSuffix(b.scratch(filepath.Base(path)), ".json") + ".schedule.json"
	r := b.solve(path, schedule, "--gap", fmt.Sprint(gap), "--time-limit", fmt.Sprint(seconds))
	return fmt.Sprintf("%v | %v | %.1f | %.1f | %.0f | %.0f | %.2f%% | %v | %v | %.1f | %.0f",
		gap, seconds, reached(r.Incumbents, math.MaxFloat32), reached(r.Incumbents, 1.03*r.Cost),
		r.Cost, math.Floor(r.LowerBound), 100*r.Gap, r.Buses, r.Duties, r.wall, r.megabytes), r
}

func (b *bench) reach(targets []target) {
	b.table("timetable | agreement | " + reachHeadings)
	for _, c := range targets {
		for _, rules := range c.rules {
			cells, _ := b.reachGap(b.under(b.instance(c.name), rules), c.gap, c.seconds)
			b.row("%s | %s | %s", c.name, cmp.Or(rules, "its own"), cells)
		}
	}
}

// under writes a timetable with a built-in agreement, for the checker reads only instances.
func (b *bench) under(instance, rules string) string {
	if rules == "" {
		return instance
	}
	in, path := load(b, instance, vcsp.ReadInstance), b.scratch(strings.TrimSuffix(filepath.Base(instance), ".json")+"-"+rules+".json")
	agreement, err := agreements.Load(rules)
	if b.check(err); b.err == nil {
		in.Rules, in.Costs = *agreement.Rules, *agreement.Costs
		b.check(textfile.Write(path, in.WriteJSON))
	}
	return path
}

// pieces sets the relaxation with duties of three and four pieces beside that with two.
func (b *bench) pieces() {
	b.table("timetable | two pieces, s | with three and four | bound | status | seconds | times as long")
	for _, name := range []string{"80x4/27", "redding-raba"} {
		in, path := load(b, b.instance(name), vcsp.ReadInstance), b.scratch("pieces.json")
		for pieces := 3; pieces <= 4 && b.err == nil; pieces++ {
			split := in.Rules.DutyTypes[1]
			split.Name, split.Pieces, split.MinBreak, split.MaxBreak, split.MaxSpread = fmt.Sprint("split-", pieces), pieces, 5, 180, 720
			in.Rules.DutyTypes = append(in.Rules.DutyTypes, split)
			b.check(textfile.Write(path, in.WriteJSON))
		}
		two, more := b.partita("relax", b.instance(name)), b.partita("relax", path, "--time-limit", "45")
		b.row("%s | %.1f | %.4f | %.4f | %s | %.1f | %.1f", name, two.wall, more.Value, more.LowerBound, more.Status, more.wall, more.wall/two.wall)
	}
}
