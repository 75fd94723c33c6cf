package prove

import (
	"context"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
)

// Relaxed asks for the relaxed model once the root is solved, and then tightens that model's bound.
type Relaxed struct {
	// Load returns integral.Model.Relaxed, checked.
	Load func(context.Context) (colgen.Model, error)

	problem *relaxation.Problem // nil until the model is loaded
	regions state.Regions
	spent   float64
}

// Claim implements [state.Operator].
func (o *Relaxed) Claim(s *state.State) search.Claim {
	if o.problem == nil {
		return search.Claim{Ready: s.Root != nil, Weight: 1}
	}
	problem := *o.problem
	problem.Ledger = s.Ledger()
	claim := prover{problem: &problem, regions: &o.regions}.claimToTighten(o.spent)
	r, ok := o.regions.Least()
	isOvertaken := ok && r.Estimated && !s.AwaitsRelaxed &&
		s.Ledger().Bound() > s.Ledger().RoundUp(r.Node.Value+r.Node.Aim)
	claim.Ready = claim.Ready && !isOvertaken
	return claim
}

// Attempt implements [state.Operator].
func (o *Relaxed) Attempt(ctx context.Context, s *state.Snapshot) error {
	const mostLoss = 0.01 // its oracle proves a floor as soon as it prices
	if o.problem == nil {
		return o.begin(ctx, s)
	}
	ctx, done := work.Totalling(ctx, &o.spent)
	defer done()
	book := s.Ledger()
	p := prover{o.problem, &o.regions, func(change func(*state.Regions, *ledger.Generated)) { change(&o.regions, book) }}
	err := p.tighten(ctx, mostLoss)
	r, ok := o.regions.Least()
	if !ok || o.regions.Failures > 0 || !p.isLoose() || r.Estimated && r.Node.Value-r.Bound < (book.Cost()-r.Bound)/5 {
		s.Propose(func(s *state.State) { s.AwaitsRelaxed = false })
	}
	return err
}

// begin takes a first bound from the relaxed model's guess. Later estimates begin from the guess of the model itself,
// and not from the root, whose duals on a limit that aggregation cannot meet may be far out.
func (o *Relaxed) begin(ctx context.Context, s *state.Snapshot) error {
	model, err := o.Load(ctx)
	if err != nil {
		return s.Guard.Seal(ctx, err)
	}
	model.Oracle = s.Guard.Relaxed(model.Oracle, len(model.Side.Rows))
	traits := s.Problem.Plan.Model
	traits.SideRows, traits.Taskless, traits.Standard, traits.Aggregated = len(model.Side.Rows), false, true, false
	problem := &relaxation.Problem{
		Model: model, Counts: s.Problem.Counts, Plan: plan.ForSearch(ctx, traits), Ledger: s.Ledger(),
		Options: colgen.Options{Threads: s.Problem.Options.Threads, Progress: s.Problem.Options.Progress},
	}
	if err := problem.BoundAtGuess(ctx); err != nil {
		return err
	}
	root := problem.Origin()
	root.Value, root.LowerBound = s.Root.Value, math.Inf(-1)
	copy(root.Duals.Tasks, s.Problem.Model.Guess.Tasks)
	copy(root.Duals.Side, s.Problem.Model.Guess.Side)
	o.problem, o.regions = problem, state.NewRegions(root)
	return nil
}
