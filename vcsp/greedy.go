package vcsp

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/internal/cover"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// greedy adds duties to the given ones, quickly and with no look ahead, and may
// leave tasks uncovered. It first makes duties of whole trips, so as to strand
// no fragment, and then cuts up each trip that is left.
func (o *oracle) greedy(ctx context.Context, duties []spp.Column) ([]spp.Column, error) {
	// Each round takes the duties that are at least this share as good as its best.
	const nearBest = 0.85
	duties = slices.Clone(duties)
	covered := cover.By(o.tasks(), duties)
	request := pricing.Request{Duals: o.greedyDuals(), Partition: o.partitionByTrip(), Penalty: infinity}
	for {
		for task, taken := range covered {
			if taken {
				request.Duals.Tasks[task] = -infinity
			}
		}
		priced, err := o.Price(ctx, request)
		if err != nil {
			return nil, err
		}
		if len(priced.Columns) == 0 {
			break
		}
		sortByReducedCost(priced.Columns, request.Duals)
		enough := nearBest * request.Duals.ReducedCost(priced.Columns[0])
		for _, column := range priced.Columns {
			if request.Duals.ReducedCost(column) <= enough && covered.Claim(column.Tasks) {
				duties = append(duties, column)
			}
		}
	}
	for trip := range int32(len(o.trips)) {
		if !covered.Meets(o.tasksOf(trip)) {
			duties = append(duties, o.cutTrip(trip)...)
		}
	}
	return duties, nil
}

func sortByReducedCost(columns []spp.Column, duals spp.Duals) {
	type scored struct {
		column spp.Column
		cost   float64
	}
	ranked := make([]scored, len(columns))
	for k, column := range columns {
		ranked[k] = scored{column, duals.ReducedCost(column)}
	}
	slices.SortStableFunc(ranked, func(a, b scored) int { return cmp.Compare(a.cost, b.cost) })
	for k, r := range ranked {
		columns[k] = r.column
	}
}

// greedyDuals pay more than any duty costs for a minute of service, and a day's
// worth for a trip that cannot be worked alone, so that it finds company first.
func (o *oracle) greedyDuals() spp.Duals {
	const dayMinutes = 1440
	rate := o.dearestDuty() + 1
	duals := spp.Duals{Tasks: make([]float64, o.tasks()), Side: make([]float64, o.rows.count())}
	for trip, chain := range o.trips {
		minutes := float64(chain.last().Time - chain.first().Time)
		if o.cutTrip(int32(trip)) == nil {
			minutes += dayMinutes
		}
		duals.Tasks[chain.startTask+1] = rate * minutes
	}
	return duals
}

// cutTrip returns the fewest one-piece duties that take a bus from the depot
// along one trip and back, or nil if there are none.
func (n *network) cutTrip(trip int32) []spp.Column {
	chain := &n.trips[trip]
	reaching := map[int32][]duty{chain.depotOut: nil}
	for from := chain.depotOut; from < chain.depotIn; from++ {
		before, reached := reaching[from]
		for to := from + 1; reached && to <= chain.depotIn; to++ {
			known, seen := reaching[to]
			if kind := n.straightType(from, to); kind >= 0 && (!seen || len(before)+1 < len(known)) {
				if d := (duty{int32(kind), []piece{{from, to, []int32{trip}}}}); n.allows(d) {
					reaching[to] = append(slices.Clone(before), d)
				}
			}
		}
	}
	var columns []spp.Column
	for _, d := range reaching[chain.depotIn] {
		columns = append(columns, n.column(d))
	}
	return columns
}

// straightType returns a one-piece type that fits a piece between two nodes, or -1.
func (n *network) straightType(from, to int32) int {
	length, spread := Minutes(n.nodes[to].time-n.nodes[from].time), Minutes(n.nodes[to].signOff-n.nodes[from].signOn)
	return slices.IndexFunc(n.instance.Rules.DutyTypes, func(t DutyType) bool {
		return t.Pieces == 1 && length >= t.MinPiece && length <= min(t.MaxPiece, t.MaxWork) && spread <= t.MaxSpread
	})
}
