package vcsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/continuity"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// replanning reports whether the search has another aim than the schedule's own cost, or
// fewer choices. Its bounds and statuses then say nothing of the day.
func (o SolveOptions) replanning() bool {
	return o.ChangeCost > 0 || len(o.LockedDuties)+len(o.LockedBlocks) > 0
}

func (o SolveOptions) validateReplanning() error {
	switch {
	case !(o.ChangeCost >= 0 && o.ChangeCost <= maxCost):
		return fmt.Errorf("the change cost is %v, and must be from 0 to %v", o.ChangeCost, maxCost)
	case o.replanning() && o.Start == nil:
		return errors.New("a change cost or a lock needs a schedule to start from")
	}
	return nil
}

// replan first solves afresh only the work that the start leaves, with the old duties nearest
// to it, and if that fails with more of them. It goes on to all that is not locked if that fails too, or if the day or
// the time allows.
func (p *planner) replan(ctx context.Context, day *problem, first []spp.Column) error {
	const closeEnough, patience = 0.03, 2
	locked, err := p.lockedDuties()
	if err != nil {
		return err
	}
	if p.solvedBy(first) {
		if err := p.accept(integral.Incumbent{Step: integral.StepHeuristic}, first); err != nil {
			return err
		}
	}
	duals, err := p.boundQuickly(ctx, day)
	if err != nil {
		return err
	}
	opts := p.opts.generateOptions()
	opts.Relaxation.Method = colgen.Standard
	if p.settings.ReplansNear && p.opts.ChangeCost > 0 {
		old, err := continuity.ByRelation(ctx, p.oracle, duals, p.legal)
		if err != nil {
			return err
		}
		old = slices.DeleteFunc(old, func(c spp.Column) bool { return slices.ContainsFunc(locked, c.Equal) })
		near := opts
		near.Gap, near.Patience, near.Skip = max(opts.Gap, closeEnough), cmp.Or(opts.Patience, patience), append([]integral.Step{integral.StepComplementary, integral.StepExact}, opts.Skip...)
		for _, reopened := range [...]float64{0.15, 0.3, 0.5} {
			err := p.searchRest(ctx, slices.Concat(locked, old[int(reopened*float64(len(old))):]), first, duals, near)
			if err != nil && !errors.Is(err, colgen.ErrUnproved) {
				return err
			}
			if p.columns != nil || ctx.Err() != nil {
				break
			}
		}
		_, timed := ctx.Deadline()
		if p.columns != nil && (!timed || opts.Gap > 0) || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), p.boundByRelaxedPaths(ctx, day, duals))
		}
	}
	if err := p.boundByRelaxedPaths(ctx, day, duals); err != nil {
		return err
	}
	if p.columns != nil {
		first = p.columns
	}
	return p.searchRest(ctx, locked, first, duals, opts)
}

// searchRest plans the work that some old duties leave, given duties that include those.
func (p *planner) searchRest(ctx context.Context, staying, first []spp.Column, duals spp.Duals, opts integral.GenerateOptions) error {
	rest, model := continuity.New(p.oracle, p.Tasks(), p.legal, staying, p.opts.ChangeCost), p.integerModel(first, p.opts)
	if p.solution.Status = spp.Feasible; rest.Tasks() == 0 {
		if p.columns == nil {
			p.solution.Status = spp.Infeasible
		}
		return nil
	}
	model.Tasks, model.Side, model.Oracle, model.MaxColumns = rest.Tasks(), model.Side.Given(staying), rest.Oracle(), float64(rest.Tasks())
	model.Guess, model.Partition, model.Survey, model.Likely = rest.Duals(duals), rest.Partition(model.Partition), nil, nil
	model.Pieces, model.Relaxed = nil, nil
	if model.Complete = nil; p.solvedBy(first) {
		model.Complete = func(context.Context, []spp.Column) ([]spp.Column, error) { return rest.Columns(first), nil }
	}
	if model.CostLimit += p.opts.ChangeCost * float64(model.Tasks); model.CostStep > 0 {
		model.CostStep = accurate.CommonStep(slices.Values([]float64{model.CostStep, p.opts.ChangeCost}))
	}
	result, err := p.search(ctx, model, opts, func(columns []spp.Column) []spp.Column {
		return slices.Concat(staying, each(columns, func(c spp.Column) spp.Column { return p.Column(network.DutyOf(c)) }))
	})
	if err == nil && result.Status != spp.Optimal && result.Status != spp.GapReached {
		p.solution.Status = result.Status
	}
	return err
}

// boundQuickly proves a bound for every schedule of the day, whatever is locked, and returns
// its duals. They are the flow's, so it is some percent below the relaxation.
func (p *planner) boundQuickly(ctx context.Context, day *problem) (_ spp.Duals, err error) {
	model := day.model(network.LimitsOf(p.Day))
	if model.Guess, err = day.survey(ctx, model.Side, p.opts.Threads); err != nil {
		return model.Guess, err
	}
	e, err := colgen.Estimate(ctx, model, colgen.Options{Method: colgen.Standard, Threads: p.opts.Threads},
		colgen.Effort{MaxIterations: 1, Descend: true})
	if e != nil {
		p.solution.LowerBound = e.LowerBound
	}
	return model.Guess, err
}

// boundByRelaxedPaths raises that bound under an agreement, whose pay and rests the flow's duals know little of. It
// takes a fixed number of iterations, so that a re-plan stays quick.
func (p *planner) boundByRelaxedPaths(ctx context.Context, day *problem, duals spp.Duals) error {
	const iterations, allowedLoss = 20, 0.01
	if p.traits.Plain {
		return nil
	}
	model, err := day.relaxed(ctx, day.model(network.LimitsOf(p.Day)), p.opts.Threads)
	if err != nil {
		return err
	}
	copy(model.Guess.Tasks, duals.Tasks)
	copy(model.Guess.Side, duals.Side)
	effort := colgen.Effort{MaxIterations: iterations, Descend: true, Prove: true, Anneal: true}
	effort.Error = allowedLoss * math.Abs(model.Side.DualValue(model.Guess))
	e, err := colgen.Estimate(ctx, model, colgen.Options{Method: colgen.Standard, Threads: p.opts.Threads}, effort)
	if e != nil {
		p.solution.LowerBound = max(p.solution.LowerBound, e.LowerBound)
	}
	return err
}
