package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strings"

	"github.com/partita-solver/partita/internal/chart"
)

// solve has the reference checker confirm the schedule and its cost.
func (b *bench) solve(instance, schedule string, args ...string) result {
	r := b.partita(append([]string{"solve", instance, "-o", schedule}, args...)...)
	verdict, _, _ := b.execute(b.ctx, "python3", filepath.Join(tools, "check_schedule.py"), instance, schedule)
	var checked struct{ Cost float64 }
	if b.err == nil && (json.Unmarshal(verdict, &checked) != nil || math.Abs(checked.Cost-r.Cost) > 1e-9*r.Cost) {
		b.check(fmt.Errorf("%s costs %v, but the checker says %s", schedule, r.Cost, verdict))
	}
	return r
}

// goodSchedule returns one within 1% of the optimum.
func (b *bench) goodSchedule(name string) string {
	path := b.scratch(strings.ReplaceAll(name, "/", "-") + ".schedule.json")
	b.solve(b.instance(name), path, "--gap", "0.01", "--time-limit", "60")
	return path
}

func (b *bench) dive() {
	b.table("timetable | yardstick's cost | its seconds | Partita's cost | dearer by | as cheap to 0.1% at, s | gap")
	for _, name := range []string{"40x4/23", "40x8/24", "80x2/26", "80x4/27", "80x8/1"} {
		path := b.instance(name)
		peer := b.yardstick(path, "dive")
		ours := b.solve(path, b.scratch("schedule.json"), "--time-limit", fmt.Sprint(peer.wall), "--gap", "0.0005")
		b.row("%s | %.0f | %.1f | %.0f | %+.2f%% | %s | %.2f%%", name, peer.Cost, peer.wall, ours.Cost, 100*(ours.Cost/peer.Cost-1),
			secondsOrNever(reached(ours.Incumbents, 1.001*peer.Cost)), 100*ours.Gap)
	}
}

func (b *bench) days() {
	b.reach([]target{
		{"emery-go-round", ownRules, 0.01, 60}, {"redding-raba", ownRules, 0.01, 60}, {"island-transit", ownRules, 0.01, 60},
		{"cairns", ownRules, 0.01, 60}, {"umich", ownRules, 0.01, 120}, {"york-region", ownRules, 0.02, 240},
		{"vilnius", ownRules, 0.02, 120}, {"mexico-city", ownRules, 0.05, 400},
	})
}

func (b *bench) scaling() {
	b.table("tasks | gap | seconds | MB")
	seconds, memory := chart.Series{Name: "seconds"}, chart.Series{Name: "MB"}
	for _, trips := range []int{40, 100, 200, 400, 800, 1600} {
		r := b.solve(b.instance(fmt.Sprint(trips, "x8/7")), b.scratch("schedule.json"), "--gap", "0.05", "--time-limit", "300")
		tasks := float64(10 * trips)
		seconds.Add(tasks, r.wall)
		memory.Add(tasks, r.megabytes)
		b.row("%.0f | %.2f%% | %.1f | %.0f", tasks, 100*r.Gap, r.wall, r.megabytes)
	}
	b.draw("docs/scaling.svg", chart.Chart{XLabel: "tasks", YLabel: "seconds, and MB", Series: []chart.Series{seconds, memory}, Marks: true, FromZero: true, Width: 560})
}

// directions has aggregation and the integral simplex improve schedules by themselves.
func (b *bench) directions() {
	b.table("timetable | agreement | the default's cost | its seconds | with the method integral | dearer by | within 3% at, s")
	for _, name := range []string{"emery-go-round", "redding-raba", "80x2/26"} {
		for _, rules := range []string{"", "european"} {
			path, schedule := b.under(b.instance(name), rules), b.scratch("schedule.json")
			usual := b.solve(path, schedule, "--gap", "0.01", "--time-limit", "15")
			own := b.solve(path, schedule, "--gap", "0.03", "--time-limit", "60", "--method", "integral")
			b.row("%s | %s | %.0f | %.1f | %.0f | %+.2f%% | %s", name, cmp.Or(rules, "its own"), usual.Cost, usual.wall, own.Cost,
				100*(own.Cost/usual.Cost-1), secondsOrNever(reached(own.Incumbents, 1.03*usual.Cost)))
		}
	}
}
