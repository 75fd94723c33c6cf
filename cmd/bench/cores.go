package main

import (
	"cmp"
	"fmt"
)

// cores runs the same search on one thread and on two.
func (b *bench) cores() {
	b.table("timetable | agreement | gap asked | one thread, s | two, s | times as fast | " + pathHeadings)
	for _, c := range []struct {
		name, rules string
		gap         float64
	}{{"umich", "european", 0.04}, {"jamaica", "", 0.005}, {"york-region", "european", 0.05}} {
		path := b.under(b.instance(c.name), c.rules)
		run := func(threads string) result {
			return b.solve(path, b.scratch("schedule.json"), "--gap", fmt.Sprint(c.gap), "--threads", threads)
		}
		one, two := run("1"), run("2")
		isSame := one.Cost == two.Cost && one.LowerBound == two.LowerBound && one.Work == two.Work
		b.require(isSame, "%s depends on the number of threads", c.name)
		b.row("%s | %s | %v | %.1f | %.1f | %.2f | %s", c.name, cmp.Or(c.rules, "its own"), c.gap,
			one.wall, two.wall, one.wall/two.wall, two.pathCells())
	}
}

const pathHeadings = "longest path | computed gain on 4 cores | on 16 | on 64"

// pathCells computes the gains from counted work, by Brent's bound: what is off the longest path is shared evenly.
func (r result) pathCells() string {
	share := r.Work.LongestPath / r.Work.Total
	gain := func(cores float64) float64 { return 1 / (share + (1-share)/cores) }
	return fmt.Sprintf("%.0f%% | %.1f | %.1f | %.1f", 100*share, gain(4), gain(16), gain(64))
}
