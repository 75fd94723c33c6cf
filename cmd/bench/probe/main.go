// Probe solves one generated problem, and prints how the search went. The guard builds it at
// each of two commits, so it uses only what every release since bdab0ef exports.
package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"time"

	"github.com/partita-solver/partita/integral"
)

// outcome is what the guard reads.
type outcome struct {
	Cost, Bound, Seconds float64
	// Iterations are those of column generation. Statistics has the counted work, if the commit does.
	Iterations int
	Statistics integral.Statistics
	// Course has a point for each change of the cost or the bound.
	Course []point
	began  time.Time
}

type point struct{ Seconds, Cost, Bound float64 }

// unknown stands for an infinite cost or bound, which JSON cannot hold.
const unknown = 1e300

func (o *outcome) note(cost, bound float64) {
	o.Seconds = time.Since(o.began).Seconds()
	if cost < o.Cost || bound > o.Bound {
		o.Cost, o.Bound = min(o.Cost, cost), min(max(o.Bound, bound), unknown)
		o.Course = append(o.Course, point{o.Seconds, o.Cost, o.Bound})
	}
}

func (o *outcome) progress(p integral.Progress) {
	o.Iterations++
	o.note(p.Cost, p.LowerBound)
}

func (o *outcome) incumbent(i integral.Incumbent) { o.note(i.Cost, i.LowerBound) }

// solver solves a problem that has been made, up to a gap.
type solver func(ctx context.Context, o *outcome, gap float64) error

// kind is a family of problems, with where a search of one stops.
type kind struct {
	name    string
	gap     float64
	seconds time.Duration
	make    func(random *rand.Rand) (solver, error)
}

var kinds = []kind{
	{"relaxation", 0, 20, day{trips: 100, segments: 8}.relax},
	{"small day", 0.0005, 3, day{trips: 40, segments: 4}.solve},
	{"medium day", 0.003, 6, day{trips: 110, segments: 6}.solve},
	{"large day", 0.02, 12, day{trips: 280, segments: 8}.solve},
	{"european", 0.01, 5, day{trips: 50, segments: 2, agreement: "european"}.solve},
	{"north-american", 0.025, 10, day{trips: 70, segments: 2, agreement: "north-american"}.solve},
	{"fleets", 0.01, 5, day{trips: 90, segments: 2, fleets: true}.solve},
	{"re-plan", 0.01, 6, day{trips: 120, segments: 4}.replan},
	{"long paths", 0.02, 6, shifts},
	{"depots", 0.0005, 6, depots},
	{"triplets", 0, 4, triplets},
	{"cutting stock", 0, 3, cuttingStock},
	{"assignment", 0, 4, assignment},
	{"listed routes", 0, 4, listedRoutes},
	{"listed cover", 0, 3, listedCover},
}

func main() {
	log.SetFlags(0)
	name, seed := flag.String("kind", "", "the kind of problem; with none, they are listed"), flag.Uint64("seed", 1, "for the problem")
	flag.Parse()
	for _, k := range kinds {
		switch *name {
		case "":
			fmt.Println(k.name)
		case k.name:
			if err := k.run(*seed); err != nil {
				log.Fatal(err)
			}
		}
	}
}

func (k kind) run(seed uint64) error {
	solve, err := k.make(rand.New(rand.NewPCG(seed, 0)))
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), k.seconds*time.Second)
	defer cancel()
	o := &outcome{Cost: unknown, Bound: -unknown, began: time.Now()}
	if err := solve(ctx, o, k.gap); err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(o)
}
