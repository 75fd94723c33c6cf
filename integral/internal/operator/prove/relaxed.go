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
	"github.com/partita-solver/partita/pricing"
)

// Relaxed tightens the bound of the relaxed model, once [Relaxed.Open] has loaded that.
type Relaxed struct {
	// Load returns integral.Model.Relaxed, checked.
	Load func(context.Context) (colgen.Model, error)

	problem *relaxation.Problem // nil until the model is loaded
	oracle  pricing.Oracle
	regions state.Regions
	spent   float64
}

// Claim implements [state.Operator].
func (o *Relaxed) Claim(s *state.State) search.Claim {
	if o.problem == nil {
		return search.Claim{}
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
	o.problem.Ledger, o.problem.Options.Progress = s.Ledger(), s.Problem.Options.Progress
	o.problem.Model.Oracle = s.Guard.Relaxed(o.oracle, len(o.problem.Model.Side.Rows))
	if !o.regions.HasTried && s.Root != nil && len(o.problem.Model.Side.Rows) == len(s.Problem.Model.Side.Rows) {
		o.regions = state.NewRegions(o.at(s.Root))
	}
	ctx, done := work.Totalling(ctx, &o.spent)
	defer done()
	book := s.Ledger()
	p := prover{o.problem, &o.regions, func(change func(*state.Regions, *ledger.Generated)) { change(&o.regions, book) }}
	err := p.tighten(ctx)
	r, ok := o.regions.Least()
	if !ok || o.regions.Failures > 0 || !p.isLoose() || r.Estimated && r.Node.Value-r.Bound < (book.Cost()-r.Bound)/2 {
		s.Propose(func(s *state.State) { s.AwaitsRelaxed = false })
	}
	return err
}

// at returns a start for the relaxed model at the root, whose duals have come further than those of the opening.
func (o *Relaxed) at(root *relaxation.Node) *relaxation.Node {
	start := o.problem.Origin().With(root.Columns)
	start.Duals, start.Value, start.LowerBound = root.Duals, root.Value, math.Inf(-1)
	return start
}

// Open is an opening step, which estimates the relaxed model roughly. Its iterations are many times cheaper than the
// model's own, and its duals and its point are a near start for the root.
func (o *Relaxed) Open(ctx context.Context, s *state.Snapshot) error {
	const iterations = 15
	model, err := o.Load(ctx)
	if err != nil {
		return s.Guard.Seal(ctx, err)
	}
	oracle := model.Oracle
	model.Oracle = s.Guard.Relaxed(oracle, len(model.Side.Rows))
	traits := s.Problem.Plan.Model
	traits.SideRows, traits.Taskless, traits.Standard, traits.Aggregated = len(model.Side.Rows), false, true, false
	traits.ProvesAtOnce = true
	problem := &relaxation.Problem{
		Model: model, Counts: s.Problem.Counts, Plan: plan.ForSearch(ctx, traits), Ledger: s.Ledger(),
		Options: colgen.Options{Threads: s.Problem.Options.Threads, Progress: s.Problem.Options.Progress},
	}
	if err := problem.BoundAtGuess(ctx); err != nil {
		return err
	}
	origin := problem.Origin()
	copy(origin.Duals.Tasks, s.Problem.Model.Guess.Tasks)
	copy(origin.Duals.Side, s.Problem.Model.Guess.Side)
	origin.ProximalWeight = plan.ProximalWeight
	root, err := problem.Estimate(ctx, origin, nil, problem.RoughEffort(0, iterations))
	if err != nil {
		return err
	}
	o.problem, o.oracle, o.regions = problem, oracle, state.NewRegions(root)
	s.Propose(func(s *state.State) { s.Problem.Model.Guess, s.Restricted = s.Problem.Own(root.Duals), root.Point })
	return s.Ledger().Raise(root.LowerBound)
}
