package opening

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/bidca"
	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/lns"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// DiveInLikely gets a good solution of a large problem from the easier one of integral.Model.Likely.
func DiveInLikely(likely func(context.Context) (pricing.Oracle, spp.Duals, error)) Step {
	return func(ctx context.Context, s *state.Snapshot) error {
		const iterations = 25
		oracle, duals, err := likely(ctx)
		if err != nil || oracle == nil {
			return s.Guard.Seal(ctx, err)
		}
		easier := s.Problem
		effort := easier.RoughEffort(relaxation.RoughError, iterations)
		easier.Model.Oracle, easier.Model.Guess = s.Guard.Restricted(oracle), duals
		diver := dive.Diver{Problem: &easier, Estimator: &easier, Random: s.Random}
		partitioned, ok := oracle.(interface{ Partition() *aggregation.Partition })
		if ok && easier.Plan.Aggregation.Allowed {
			partition := partitioned.Partition()
			if partition == nil {
				return errors.New("the likely oracle has no partition")
			}
			diver.Estimator = bidca.Fixed{Problem: &easier, Partition: partition}
		}
		at, err := diver.Estimator.Estimate(ctx, easier.Origin(), nil, effort)
		if err != nil {
			return err
		}
		s.Propose(func(s *state.State) {
			s.Problem.Model.Columns, s.Restricted = slices.Concat(s.Problem.Model.Columns, at.Columns), at.Point
		})
		return diveFrom(ctx, s, diver, at, false)
	}
}

// DiveFromRoot is the first dive in the whole problem.
func DiveFromRoot(ctx context.Context, s *state.Snapshot) error {
	err := diveFrom(ctx, s, s.Diver(), s.Root, s.Problem.Plan.Root.Hasty)
	s.Propose(func(s *state.State) {
		s.HasDived, s.DivedFrom, s.Failures = true, s.Root, 0 // any neighbourhoods so far had no relaxation to go by
	})
	return err
}

// DiveFromCloserRoot follows a hasty dive, unless a bound shows that to have come near. Until the root is closer,
// neighbourhoods gain little, and a proof would repeat the same iterations.
func DiveFromCloserRoot(ctx context.Context, s *state.Snapshot) error {
	const far = 0.05
	book := s.Ledger()
	if !s.Problem.Plan.Root.Hasty || s.Root.Aggregated || book.Cost()-book.Bound() <= far*math.Abs(book.Cost()) {
		return nil
	}
	if err := new(RefineRoot).Attempt(ctx, s); err != nil {
		return err
	}
	root := s.Root
	s.Propose(func(s *state.State) { s.Regions, s.DivedFrom = state.NewRegions(root), root })
	return diveFrom(ctx, s, s.Diver(), root, false)
}

// diveFrom offers the solution of a dive, or repairs a dive that fell short of what its node promised.
func diveFrom(ctx context.Context, s *state.Snapshot, diver dive.Diver, at *relaxation.Node, hasty bool) error {
	p, before := diver.Problem, s.Ledger().Cost()
	style := dive.Style{Rough: true, Hasty: hasty, Perturbed: p.Model.Tasks > p.Plan.Dive.PerturbedTasks}
	columns, err := diver.Dive(ctx, at, style)
	if err == nil {
		err = s.Ledger().Offer(ctx, columns, ledger.StepDive)
	}
	if err != nil || p.Free(columns) == 0 || p.RoundedUp(at, p.Counts.Columns) >= before-p.Counts.ColumnCost/2 {
		return err
	}
	return lns.Repair(ctx, s, columns)
}

// RefineRoot estimates a hasty root more closely, through more partitions if it is aggregated. A dive ends little above
// its root, so the root's error is most of a first solution's.
type RefineRoot struct {
	// failures counts the attempts in a row that changed the root's value little.
	failures int
}

// Claim implements [state.Operator].
func (r *RefineRoot) Claim(s *state.State) search.Claim {
	return search.Claim{
		Ready:  s.Problem.Plan.Root.Hasty && s.HasDived && (r.failures == 0 || s.DivedFrom == s.Root),
		Weight: 2 * s.PrimalWeight() / float64(1+2*r.failures), Optional: r.failures > 0 || s.IsStuck(),
	}
}

// Attempt implements [state.Operator].
func (r *RefineRoot) Attempt(ctx context.Context, s *state.Snapshot) error {
	const partitions, worthwhile = 6, 0.02
	book, before, effort := s.Ledger(), s.Root.Value, colgen.Effort{MaxIterations: partitions * s.Aggregation.Iterations}
	root, err := s.Estimator().Estimate(ctx, s.Root.With(book.Best().Columns), nil, effort)
	if err != nil {
		return err
	}
	s.Propose(func(s *state.State) { s.Root = root })
	r.failures++
	// Where there is no solution, the duals may rise for ever.
	mayDiverge := !book.Solved() && root.Value > before
	if !mayDiverge && math.Abs(before-root.Value) > worthwhile*math.Abs(min(book.Cost(), 2*before)-root.Value) {
		r.failures = 0
	}
	return nil
}

// DiveAgain dives with more care than the first time, from each new root, and less often from the same one.
type DiveAgain struct {
	failures int
	root     *relaxation.Node
}

// Claim implements [state.Operator].
func (d *DiveAgain) Claim(s *state.State) search.Claim {
	return search.Claim{
		Ready:  s.Problem.Plan.Root.Hasty && s.HasDived && (s.DivedFrom != s.Root || d.root != nil),
		Weight: 3 * s.PrimalWeight() / float64(1+d.failures), Optional: d.failures > 0 && s.IsStuck(),
	}
}

// Plan implements [state.Planner].
func (d *DiveAgain) Plan(s *state.State, _ *rand.Rand) { d.root, s.DivedFrom = s.Root, s.Root }

// Attempt implements [state.Operator].
func (d *DiveAgain) Attempt(ctx context.Context, s *state.Snapshot) error {
	const worthwhile = 0.05
	book := s.Ledger()
	cost, bound := book.Cost(), book.Bound()
	err := diveFrom(ctx, s, s.Diver(), d.root, false)
	if !book.Solved() || cost < math.Inf(1) && cost-book.Cost() <= worthwhile*min(cost-bound, math.Abs(cost)) {
		d.failures++
	}
	return err
}
