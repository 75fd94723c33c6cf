package blocks

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/numeric/mincost"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

const busMinutes = 1_000_000

// busPlan is a minimum-cost flow. Node 2t needs a bus for trip t, and node 2t+1 has it
// afterwards. The depot follows, with a node for each minute at which a bus may come or go.
type busPlan struct {
	// Network has one chain of each trip.
	*network.Network
	flow   *mincost.Flow
	joints []joint
	// depotArcs are the pull-outs and pull-ins, by their trips' nodes.
	depotArcs []int
}

// joint is the arc of a link between two trips.
type joint struct {
	arc      int
	from, to int32
}

// Cheapest schedules the buses alone: the fewest, and then the fewest blocks and minutes
// spent waiting and running empty. It returns each trip's successor, by number. With
// several fleets it pools their buses, and links only trips that the same ones may run.
func Cheapest(ctx context.Context, n *network.Network, threads int) ([]int32, error) {
	return newBusPlan(n).solve(ctx, threads)
}

// Workable is Cheapest, but steers away from the few blocks that cannot be cut into duties,
// such as a lone trip that is too short for a piece.
func Workable(ctx context.Context, n *network.Network, threads int) ([]int32, error) {
	const tries, mostShare = 4, 0.2
	p := newBusPlan(n)
	for try, penalty := 1, int64(100); ; try, penalty = try+1, 30*penalty {
		next, err := p.solve(ctx, threads)
		if err != nil || try == tries {
			return next, err
		}
		fixed, runs := n.Clone(), network.Runs(next)
		fixed.FixBlocks(next)
		covered, all := cover.By(n.Tasks(), CutUp(fixed, nil)), len(runs)
		if runs = slices.DeleteFunc(runs, func(run []int32) bool { return covered[n.Numbered(run[0]).StartTask] }); len(runs) == 0 || float64(len(runs)) > mostShare*float64(all) {
			return next, nil
		}
		for _, run := range runs {
			for _, node := range []int32{2 * run[0], 2*run[len(run)-1] + 1} {
				p.flow.Raise(p.depotArcs[node], min(penalty, busMinutes))
			}
		}
	}
}

func (p *busPlan) solve(ctx context.Context, threads int) ([]int32, error) {
	for round := 0; ; round++ {
		best, err := bestLinks(ctx, p.Network, threads, 0, p.reducedCost)
		known := len(p.joints)
		for from, links := range best {
			for _, l := range links {
				p.joints = append(p.joints, joint{p.flow.AddArc(2*int32(from)+1, 2*l.To, p.minutes(int32(from), l.Link)), int32(from), l.To})
			}
		}
		if err = cmp.Or(err, p.flow.Solve(ctx)); err != nil {
			return nil, err
		}
		if len(p.joints) == known && round > 0 {
			break
		}
	}
	next := slices.Repeat([]int32{-1}, len(p.Trips))
	for _, j := range p.joints {
		if p.flow.Amount(j.arc) > 0 {
			next[j.from] = j.to
		}
	}
	return next, nil
}

func newBusPlan(n *network.Network) *busPlan {
	type run struct{ leaves, out, in, returns int32 }
	trips := int32(len(n.Day.Trips))
	runs, supplies := make([]run, trips), slices.Repeat([]int64{-1, 1}, int(trips))
	var times, firsts []int32
	for number := range trips {
		from, to := n.ChainsOf(number)
		r := run{leaves: math.MinInt32, returns: math.MaxInt32}
		for _, chain := range n.Trips[from:to] {
			r.leaves, r.returns = max(r.leaves, n.Nodes[chain.DepotOut].Time), min(r.returns, n.Nodes[chain.DepotIn].Time)
		}
		r.out, r.in = n.Trips[from].First().Time-r.leaves, r.returns-n.Trips[from].Last().Time
		r.returns += n.Day.Rules.DepotLayover
		runs[number], times, firsts = r, append(times, r.leaves, r.returns), append(firsts, from)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	depotAt := func(time int32) int32 {
		k, _ := slices.BinarySearch(times, time)
		return 2*trips + int32(k)
	}
	p := &busPlan{Network: n.Part(firsts), flow: mincost.New(append(supplies, make([]int64, len(times))...), 4*busMinutes), depotArcs: make([]int, 2*trips)}
	for k := range int32(len(times)) - 1 {
		p.flow.AddArc(2*trips+k, 2*trips+k+1, 0)
	}
	p.flow.AddArc(depotAt(times[len(times)-1]), depotAt(times[0]), busMinutes)
	// Without a charge for each block, buses near the depot would go in after every
	// trip, and leave the drivers nothing but scraps.
	perBlock := int64(n.Day.Rules.Layover.Max) + 1
	for number, r := range runs {
		if p.Trips[number].Predecessor < 0 {
			p.depotArcs[2*number] = p.flow.AddArc(depotAt(r.leaves), 2*int32(number), perBlock+2*int64(r.out))
		}
		if p.Trips[number].Successor < 0 {
			p.depotArcs[2*number+1] = p.flow.AddArc(2*int32(number)+1, depotAt(r.returns), 2*int64(r.in))
		}
	}
	return p
}

// minutes counts those of running empty twice.
func (p *busPlan) minutes(from int32, l network.Link) int64 {
	return int64(2*(p.Trips[l.To].First().Time-p.Trips[from].Last().Time) - l.Wait)
}

func (p *busPlan) reducedCost(from int32, l network.Link) float64 {
	if !p.haveSameFleets(from, l.To) {
		return math.Inf(1)
	}
	return float64(p.flow.ReducedCost(2*from+1, 2*l.To, p.minutes(from, l)))
}

func (p *busPlan) haveSameFleets(from, to int32) bool {
	return !p.Day.HasFleets() || slices.Equal(p.Trips[from].Fleets, p.Trips[to].Fleets)
}
