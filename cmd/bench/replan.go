package main

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

func (b *bench) replan() {
	b.table("timetable | draw | afresh | its seconds | re-planned | dearer by | seconds | share of the time | untouched duties kept")
	for _, name := range []string{"island-transit", "cairns"} {
		before := b.goodSchedule(name)
		for seed := uint64(1); seed <= 2 && b.err == nil; seed++ {
			in, changed := load(b, b.instance(name), vcsp.ReadInstance), b.scratch("changed.json")
			disturb(in, rand.New(rand.NewPCG(seed, 0)))
			b.check(textfile.Write(changed, in.WriteJSON))
			fresh := b.solve(changed, b.scratch("schedule.json"), "--gap", "0.01", "--time-limit", "60")
			r := b.solve(changed, b.scratch("schedule.json"), "--start", before, "--change-cost", fmt.Sprint(in.Costs.Duty/10), "--gap", "0.01", "--time-limit", "120")
			b.row("%s | %d | %.0f | %.1f | %.0f | %+.2f%% | %.1f | %.2f | %d of %d", name, seed, fresh.Cost, fresh.wall,
				r.Cost, 100*(r.Cost/fresh.Cost-1), r.wall, r.wall/fresh.wall, r.Changes.Kept, r.Changes.Kept+r.Changes.Replaced)
		}
	}
}

// disturb cancels, moves or adds one trip in fifty.
func disturb(in *vcsp.Instance, random *rand.Rand) {
	const mostMinutes = 15
	for number := range len(in.Trips) / 50 {
		k := random.IntN(len(in.Trips))
		moved, shift := in.Trips[k], vcsp.Minutes((1+random.IntN(mostMinutes))*(1-2*random.IntN(2)))
		moved.Stops = slices.Clone(moved.Stops)
		for s := range moved.Stops {
			moved.Stops[s].Time += shift
		}
		switch number % 3 {
		case 0:
			in.Trips = slices.Delete(in.Trips, k, k+1)
		case 1:
			in.Trips[k] = moved
		default:
			moved.ID = fmt.Sprint("added-", number)
			in.Trips = append(in.Trips, moved)
		}
	}
}
