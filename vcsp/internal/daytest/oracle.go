package daytest

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/verify"
)

// Oracle prices and lists duties.
type Oracle interface {
	pricing.Oracle
	pricing.Enumerator
}

// CheckOracle holds an oracle to the enumeration: it must list every legal duty at its
// cost, the cheapest first, and price and bound the least reduced cost.
func CheckOracle(t *testing.T, random *rand.Rand, n *network.Network, oracle Oracle) {
	t.Helper()
	zero := spp.Duals{Tasks: make([]float64, n.Tasks()), Side: make([]float64, n.Rows.Count())}
	all, judge := testkit.Must(oracle.Enumerate(t.Context(), pricing.Request{Duals: zero, Threshold: math.MaxFloat64}))(t), verify.New(n.Day)
	if want := len(Enumerate(n.Day).Columns); len(all) != want {
		t.Fatalf("%d duties, want %d", len(all), want)
	}
	legal := func(column spp.Column) {
		if timed, legal := judge.Check(n.Schedule([]spp.Column{column}).Duties[0]); !legal || !testkit.Near(timed.Cost, column.Cost) {
			t.Fatalf("%+v costs %v, and the verifier says %v at %v", network.DutyOf(column), column.Cost, judge.Violations, timed.Cost)
		}
	}
	for _, column := range all {
		legal(column)
	}
	for _, rigour := range []pricing.Rigour{pricing.Quick, pricing.Bounded, pricing.Exact, pricing.Exact} {
		request := pricing.Request{Duals: Duals(random, n), Threshold: testkit.Pick(random, 0, math.MaxFloat64), Rigour: rigour, Limit: 5}
		costs := func(columns []spp.Column) (costs []float64) {
			for _, column := range columns {
				costs = append(costs, min(request.Duals.ReducedCost(column), request.Threshold))
			}
			return slices.Sorted(slices.Values(append(costs, slices.Repeat([]float64{request.Threshold}, 5)...)))[:5]
		}
		want, priced := costs(all), testkit.Must(oracle.Price(t.Context(), request))(t)
		if got := costs(priced.Columns); rigour == pricing.Exact && !priced.Exhaustive || priced.Exhaustive && !testkit.Near(got[0], want[0]) ||
			priced.Floor != nil && want[0] < request.Threshold && !testkit.AtMost(*priced.Floor, want[0]) {
			t.Fatalf("rigour %d: the least reduced cost is %v, want %v; exhaustive: %v", rigour, got[0], want[0], priced.Exhaustive)
		}
		if got := costs(testkit.Must(oracle.Enumerate(t.Context(), request))(t)); !slices.EqualFunc(got, want, testkit.Near) {
			t.Fatalf("the best are %v, want %v", got, want)
		}
		_, request.Partition = Runs(t, random, n, all)
		request.Penalty = math.Inf(1)
		for _, column := range testkit.Must(oracle.Price(t.Context(), request))(t).Columns {
			if legal(column); request.Partition.Incompatibility(column.Tasks) > 0 {
				t.Fatalf("%+v is incompatible", network.DutyOf(column))
			}
		}
	}
}

// Runs returns some disjoint duties, and a partition into their pieces and the trips that they leave whole.
func Runs(t *testing.T, random *rand.Rand, n *network.Network, all []spp.Column) (held []spp.Column, _ *aggregation.Partition) {
	t.Helper()
	var runs [][]int32
	taken := make(cover.Set, n.Tasks())
	for range min(len(all), 3) {
		if column := testkit.Pick(random, all...); taken.Claim(column.Tasks) {
			held, runs = append(held, column), append(runs, n.TasksByPiece(column)...)
		}
	}
	for number := range int32(len(n.Day.Trips)) {
		if tasks := n.TasksOf(number); taken.Claim(tasks) {
			runs = append(runs, tasks)
		}
	}
	return held, testkit.Must(aggregation.New(n.Tasks(), runs))(t)
}
