package state_test

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"sync"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/lns"
	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/operator/prove"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/integral/internal/state/statetest"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestAPoolIsAValueThatHoldsEachColumnOnce(t *testing.T) {
	columns := []spp.Column{{Tasks: []int32{0, 1}}, {Tasks: []int32{1, 2}}, {Tasks: []int32{2, 3}}, {Tasks: []int32{3}}}
	earlier := state.Pool{}.With(columns[:2])
	pool := earlier
	for range 10_000 {
		pool = pool.With(columns[1:])
	}
	if !reflect.DeepEqual(pool.Beside(cover.By(4, columns[:1])), columns[2:]) ||
		!reflect.DeepEqual(pool.Beside(nil), columns) || !reflect.DeepEqual(earlier.Beside(nil), columns[:2]) {
		t.Errorf("the pool holds %v, and an earlier copy %v", pool.Beside(nil), earlier.Beside(nil))
	}
}

// forking counts its calls, so that two operators which shared it would race.
type forking struct {
	pricing.Explicit
	calls int
}

func (f *forking) Fork() pricing.Oracle { return &forking{Explicit: f.Explicit} }

func (f *forking) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	f.calls++
	return f.Explicit.Price(ctx, request)
}

func TestConcurrentOperatorsChangeNothingUntilTheyAreMerged(t *testing.T) {
	const tasks = 40
	columns := testkit.RandomPartition(rand.New(rand.NewPCG(1, 0)), tasks)
	oracle := &forking{Explicit: columns}
	shared := statetest.New(t, colgen.Model{Tasks: tasks, Oracle: oracle}, 0, 0)
	first := state.NewSnapshot(shared, rand.New(rand.NewPCG(1, 0)))
	testkit.NoError(t, cmp.Or(opening.SolveRoot(t.Context(), first), first.Merge(t.Context(), shared)))
	var running sync.WaitGroup
	var snapshots []*state.Snapshot
	for k, o := range []state.Operator{opening.Step(opening.DiveFromRoot), lns.New(0, nil), &prove.Tighten{}} {
		if planner, ok := o.(state.Planner); ok {
			planner.Plan(shared, first.Random)
		}
		s := state.NewSnapshot(shared, rand.New(rand.NewPCG(1, uint64(k))))
		snapshots = append(snapshots, s)
		running.Go(func() {
			if _, err := s.Ledger().Outcome(o.Attempt(t.Context(), s)); err != nil {
				t.Error(err)
			}
		})
	}
	running.Wait()
	if shared.Ledger().Solved() || shared.HasDived || oracle.calls > 0 {
		t.Fatalf("the state has changed, or its oracle has had %d calls", oracle.calls)
	}
	least := math.Inf(1)
	for _, s := range snapshots {
		least = min(least, s.Ledger().Cost())
		testkit.Must(shared.Ledger().Outcome(s.Merge(t.Context(), shared)))(t)
	}
	if !shared.Ledger().Solved() || shared.Ledger().Cost() != least || !shared.HasDived || !shared.Regions.HasTried {
		t.Errorf("the state costs %v, and the best proposal %v", shared.Ledger().Cost(), least)
	}
}

func TestChangesToDisjointPartsOfASolutionAreBothKept(t *testing.T) {
	var singles []spp.Column
	for task := range int32(4) {
		singles = append(singles, spp.Column{Cost: 10, Tasks: []int32{task}})
	}
	pair := func(first int32) spp.Column { return spp.Column{Cost: 15, Tasks: []int32{first, first + 1}} }
	shared := statetest.New(t, colgen.Model{Tasks: 4, Oracle: pricing.Explicit(singles)}, 0, 0)
	testkit.NoError(t, shared.Ledger().Offer(t.Context(), singles, ledger.StepStart))
	var snapshots []*state.Snapshot
	for _, columns := range [][]spp.Column{
		{pair(0), singles[2], singles[3]}, {singles[0], pair(1), singles[3]}, {singles[0], singles[1], pair(2)},
	} {
		s := state.NewSnapshot(shared, nil)
		testkit.NoError(t, s.Ledger().OfferChange(t.Context(), singles, columns, ledger.StepNeighbourhood))
		snapshots = append(snapshots, s)
	}
	for _, s := range snapshots {
		testkit.NoError(t, s.Merge(t.Context(), shared))
	}
	if best := shared.Ledger().Best(); best.Cost != 30 {
		t.Errorf("the solution is %v", best.Columns)
	}
}
