package opening

import (
	"cmp"
	"context"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/plan"
)

// ChooseAggregation probes the oracle, and plans the search anew if aggregation pays. The links may be nil.
func ChooseAggregation(links func() [][2]int32, onChoice plan.Listener) Step {
	return func(ctx context.Context, s *state.Snapshot) error {
		found, err := s.Bidynamic().Probe(ctx, links, onChoice)
		traits := s.Problem.Plan.Model
		traits.Aggregated = found.Pays
		settings := plan.ForSearch(ctx, traits)
		s.Propose(func(s *state.State) {
			s.Problem.Model.Columns = slices.Concat(s.Problem.Model.Columns, found.Columns)
			s.Problem.Plan, s.Aggregation.First = settings, found.First
		})
		return err
	}
}

// SolveRoot estimates the whole relaxation, as closely as the search needs.
func SolveRoot(ctx context.Context, s *state.Snapshot) error {
	const restarts = 5
	p, book, estimator := &s.Problem, s.Ledger(), s.Estimator()
	from := p.Origin().With(book.Best().Columns)
	effort := rootEffort(p, from)
	from.Point = s.Restricted
	root, err := estimator.Estimate(ctx, from, nil, effort)
	// From a poor guess the duals may stall far from the optimum, and a restart resets the proximal weight.
	for k := 0; k < restarts && err == nil && effort.MaxIterations == 0; k++ {
		if root.Aggregated || !(root.Error > 100*effort.Error) || root.LowerBound > book.Enough() {
			break
		}
		root, err = estimator.Estimate(ctx, root, nil, effort)
	}
	if root == nil {
		return err
	}
	s.Propose(func(s *state.State) { s.Root, s.Regions = root, state.NewRegions(root) })
	return cmp.Or(book.Raise(root.LowerBound), err)
}

func rootEffort(p *relaxation.Problem, from *relaxation.Node) colgen.Effort {
	const hastyIterations = 25 // bring a point near enough to a solution for a first dive
	settings := p.Plan.Root
	effort := colgen.Effort{Error: p.Accuracy(from), Cutoff: new(p.Ledger.Enough())}
	if settings.Rough {
		effort = p.RoughEffort(0, 0)
	}
	if settings.Limited {
		effort.Error = max(effort.Error, p.RoughEffort(relaxation.RoughError/10, 0).Error)
		effort.MaxIterations = p.Plan.Estimates.Iterations
	}
	if settings.ToGap {
		effort.Error = max(effort.Error, p.RoughEffort(p.Ledger.Gap()/10, 0).Error)
	}
	if p.Plan.Model.Aggregated { // the rounds have their own rule for stopping
		effort.Error, effort.MaxIterations = p.Accuracy(from), 0
	} else if settings.Hasty {
		effort.MaxIterations = hastyIterations
	}
	return effort
}
