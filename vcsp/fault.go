package vcsp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Fault says why an instance has no solution.
type Fault struct {
	// Trips are the ids of the trips that cannot be covered.
	Trips []string `json:"trips"`
	// Limits name limits on the fleet or the mix of duties that cannot all be met.
	Limits []string `json:"limits"`
	// Rules are the keys that keep the first of those trips out of every duty, where that is known.
	Rules []string `json:"rules,omitempty"`
	// Reason is the fault in a sentence.
	Reason string `json:"reason"`
}

func tripFault(n *network.Network, tasks []int32, reason string) *Fault {
	const named = 20
	fault := &Fault{Limits: []string{}, Trips: []string{}}
	for _, task := range slices.Sorted(slices.Values(tasks)) {
		fault.Trips = append(fault.Trips, n.Trips[n.TripOf(task)].ID)
	}
	fault.Trips = slices.Compact(fault.Trips)
	list := strings.Join(fault.Trips[:min(len(fault.Trips), named)], ", ")
	if len(fault.Trips) > named {
		list += fmt.Sprintf(" and %d more", len(fault.Trips)-named)
	}
	if len(fault.Trips) == 1 {
		list = "trip " + list
	} else {
		list = "trips " + list
	}
	fault.Reason = fmt.Sprintf(reason, list)
	return fault
}

const (
	noDutyCovers = "no legal duty covers all of %s"
	noPartition  = "legal duties cannot cover every task exactly once; the trouble is around %s"
)

func limitFault(limits []network.Limit) *Fault {
	fault := &Fault{Trips: []string{}}
	for _, limit := range limits {
		fault.Limits = append(fault.Limits, limit.Name)
	}
	fault.Reason = "no schedule meets the " + strings.Join(fault.Limits, " together with the ")
	return fault
}

// roughGap is for relaxations of which any solution is enough.
const roughGap = 0.5

// diagnose explains a relaxation that was proved infeasible. It drops each limit
// without which that can still be proved, and blames the trips if none is left.
func (p *problem) diagnose(ctx context.Context, failed *colgen.Result, opts colgen.Options) *Fault {
	limits := network.LimitsOf(p.Day)
	for k := len(limits) - 1; k >= 0; k-- {
		fewer := slices.Delete(slices.Clone(limits), k, k+1)
		result, err := colgen.Solve(ctx, p.model(fewer), colgen.Options{Threads: opts.Threads, Gap: roughGap})
		if err == nil && result.Status == spp.Infeasible {
			limits, failed = fewer, result
		}
	}
	if len(limits) > 0 {
		fault := limitFault(limits)
		for k := range limits {
			fault.Reason += p.nearestAllowed(ctx, limits, k, opts.Threads)
		}
		return fault
	}
	return tripFault(p.Network, failed.UnmetTasks, noPartition)
}

// explain names what is at fault in an instance that has no schedule, though its
// relaxation may have a solution.
func (p *problem) explain(ctx context.Context, threads int) *Fault {
	limits := network.LimitsOf(p.Day)
	result, err := colgen.Solve(ctx, p.model(limits), colgen.Options{Threads: threads, Gap: roughGap})
	switch {
	case err == nil && result.Status == spp.Infeasible:
		return p.diagnose(ctx, result, colgen.Options{Threads: threads})
	case len(limits) > 0:
		return limitFault(limits)
	case err == nil && result.Solution != nil:
		var shared []int32
		for k, column := range result.Solution.Columns {
			if result.Solution.Values[k] < 1-1e-6 {
				shared = append(shared, column.Tasks...)
			}
		}
		return tripFault(p.Network, shared, noPartition)
	}
	return &Fault{Trips: []string{}, Limits: []string{}, Reason: "legal duties cannot cover every task exactly once"}
}

// nearestAllowed returns a clause on how far one of some limits that cannot be met must give
// way, in whole counts, minutes or percent. It finds that by bisection, and claims only what it proves.
func (p *problem) nearestAllowed(ctx context.Context, limits []network.Limit, k, threads int) string {
	limit, unit, sign, word := limits[k], 1.0, 1, "least"
	if limit.Share {
		unit = 0.01
	}
	loosest := p.Tasks()
	switch {
	case limit.Least:
		sign, word, loosest = -1, "most", 0
	case limit.Share:
		loosest = 100
	case limit.IsMean():
		loosest = int(slices.Max(each(p.Day.Rules.DutyTypes, func(t timetable.DutyType) int32 { return t.Spread.Max })))
	}
	// Values are turned so that greater is looser.
	refused, allowed := int(math.Floor(float64(sign)*limit.Value/unit+1e-9)), loosest
	for step := 1; refused+1 < allowed; step *= 2 {
		value, changed := min(refused+step, (refused+allowed)>>1), slices.Clone(limits)
		changed[k].Value = float64(sign*value) * unit
		result, err := colgen.Solve(ctx, p.model(changed), colgen.Options{Threads: threads, Gap: roughGap})
		if err != nil || result.Status != spp.Infeasible && result.Solution == nil {
			break
		}
		if result.Status == spp.Infeasible {
			refused = value
		} else {
			allowed = value
		}
	}
	if refused+1 < allowed {
		return fmt.Sprintf("; %s is %g, and even %.7g is not enough", limit.Name, limit.Value, float64(sign*refused)*unit)
	}
	return fmt.Sprintf("; %s is %g, and the %s that the relaxation allows is %.7g", limit.Name, limit.Value, word, float64(sign*allowed)*unit)
}
