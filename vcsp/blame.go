package vcsp

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/spp"
)

// uncoverableFault names the trips of tasks that are in no legal duty, and for the first
// the rules at fault. It waives all, and brings back each that leaves the task a duty.
func (p *problem) uncoverableFault(ctx context.Context, in *Instance, tasks []int32, threads int) *Fault {
	fault, v := tripFault(p.Network, tasks, noDutyCovers), p.beforeLongest(tasks)
	task := p.TaskAfter(v)
	coverable := func(waived []*rules.Rule) bool {
		if ctx.Err() != nil {
			return false
		}
		eased := network.New(rules.Waived(p.Day, waived))
		others := spp.Column{Tasks: slices.Delete(allTasks(p.Tasks()), int(task), int(task)+1)}
		missing, err := newProblem(ctx, eased, threads).uncoverable(ctx, []spp.Column{others})
		return err == nil && missing == nil
	}
	waivable := slices.DeleteFunc(slices.Clone(rules.All), func(rule *rules.Rule) bool { return rule.Waive == nil })
	needed := waivable
	if !coverable(needed) {
		return fault
	}
	for _, rule := range waivable {
		fewer := slices.DeleteFunc(slices.Clone(needed), func(other *rules.Rule) bool { return other == rule })
		if coverable(fewer) {
			needed = fewer
		}
	}
	if ctx.Err() != nil {
		return fault
	}
	if len(needed) == 0 {
		fault.Reason += ", with the blocks fixed"
		return fault
	}
	for _, rule := range needed {
		fault.Rules = append(fault.Rules, rule.Key)
	}
	from, to := p.Nodes[v], p.Nodes[v+1]
	fault.Reason += fmt.Sprintf("; the work on trip %s from %s at %s to %s at %s is ruled out by %s", fault.Trips[0],
		in.Locations[from.Place], Minutes(from.Time).Clock(), in.Locations[to.Place], Minutes(to.Time).Clock(), strings.Join(fault.Rules, " and "))
	return fault
}

// beforeLongest returns the node before the longest of some tasks in the first of their trips.
func (p *problem) beforeLongest(tasks []int32) (node int32) {
	chain, longest := &p.Trips[p.TripOf(slices.Min(tasks))], int32(-1)
	for v := chain.DepotOut; v < chain.DepotIn; v++ {
		if length := p.Nodes[v+1].Time - p.Nodes[v].Time; length > longest && slices.Contains(tasks, p.TaskAfter(v)) {
			node, longest = v, length
		}
	}
	return node
}

func allTasks(count int) []int32 {
	all := make([]int32, count)
	for k := range all {
		all[k] = int32(k)
	}
	return all
}
