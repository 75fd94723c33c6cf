package vcsp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// planner turns the integer layer's columns into verified schedules.
type planner struct {
	*problem
	instance *Instance
	opts     SolveOptions
	began    time.Time
	solution Solution
	history  history
	// columns are the solution's, and aim is their cost with that of the changes.
	columns []spp.Column
	aim     float64
	// legal are the start's duties that still are, with their ids.
	legal    []spp.Column
	legalIDs []string
	// paidBefore is the start's paid minutes, if they are known.
	paidBefore *float64
	// origin is what every schedule records.
	origin Origin
}

func (p *planner) plan(ctx context.Context, n *network.Network) error {
	day, err := p.prepare(ctx, n)
	if err != nil {
		return err
	}
	first, err := p.firstDuties(ctx, p.legal, p.opts.Threads)
	if err != nil {
		return err
	}
	s := &p.solution
	if tasks, err := p.uncoverable(ctx, first); err != nil || tasks != nil {
		if err == nil {
			s.Status, s.Fault = spp.Infeasible, p.uncoverableFault(ctx, p.instance, tasks, p.opts.Threads)
		}
		return err
	}
	if p.opts.replanning() {
		err = p.replan(ctx, day, first)
	} else {
		err = p.planAfresh(ctx, first)
	}
	switch {
	case s.Status != spp.Infeasible || err != nil:
	case len(p.opts.LockedDuties)+len(p.opts.LockedBlocks) > 0:
		s.LowerBound, s.Fault = math.Inf(-1), &Fault{Trips: []string{}, Limits: []string{}, Reason: "no schedule keeps all that is locked"}
	default:
		s.LowerBound, s.Fault = math.Inf(-1), p.explain(ctx, p.opts.Threads)
	}
	return err
}

// prepare fixes the blocks that the options call for, and reads the start. It returns the
// problem with no locks.
func (p *planner) prepare(ctx context.Context, n *network.Network) (day *problem, err error) {
	if err := fixBlocks(ctx, n, p.opts.Planning, p.opts.Threads); err != nil {
		return nil, err
	}
	if p.opts.Planning == KeepBlocks {
		p.solution.Cuts = each(n.Cuts(), func(cut network.Cut) string { return cut.Sentence })
	}
	day = newProblem(ctx, n, p.opts.Threads)
	day.settings.Report(ctx, p.opts.OnChoice, day.traits)
	if p.problem = day; len(p.opts.LockedBlocks) > 0 {
		if n, err = holdBlocks(n, p.opts.Start, p.opts.LockedBlocks); err != nil {
			return nil, err
		}
		p.problem = newProblem(ctx, n, p.opts.Threads)
	}
	if p.opts.Start != nil {
		p.legal, p.legalIDs = legalDuties(p.Network, p.opts.Start)
		p.paidBefore = paidMinutes(p.instance, p.opts.Start)
	}
	return day, nil
}

func (p *planner) planAfresh(ctx context.Context, first []spp.Column) error {
	opts := p.opts.generateOptions()
	opts.Start = p.legal
	result, err := p.search(ctx, p.integerModel(first, p.opts), opts, func(columns []spp.Column) []spp.Column { return columns })
	if err == nil {
		p.solution.Status, p.solution.LowerBound = result.Status, result.LowerBound
	}
	return err
}

// search runs the integer layer on a model, whose solutions become the day's duties by a function.
func (p *planner) search(ctx context.Context, model integral.Model, opts integral.GenerateOptions, duties func([]spp.Column) []spp.Column) (*integral.Generated, error) {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	var invalid error
	opts.Progress = p.progress
	opts.OnIncumbent = func(incumbent integral.Incumbent, columns []spp.Column) {
		if err := p.accept(incumbent, duties(columns)); err != nil {
			invalid = err
			abort(err)
		}
	}
	result, err := integral.Generate(ctx, model, opts)
	if err = errors.Join(invalid, err); err != nil {
		return nil, err
	}
	p.solution.Statistics = result.Statistics
	return result, nil
}

func (p *planner) progress(progress integral.Progress) {
	if s := &p.solution; p.opts.replanning() {
		if progress.Cost, progress.LowerBound, progress.Iteration = math.Inf(1), s.LowerBound, p.history.last.Iteration+1; s.Schedule != nil {
			progress.Cost = s.Schedule.Cost
		}
	}
	if p.history.record(progress); p.opts.Progress != nil {
		p.opts.Progress(progress)
	}
}

// accept makes duties the solution, once the verifier has checked them.
func (p *planner) accept(incumbent integral.Incumbent, columns []spp.Column) error {
	s, schedule := &p.solution, scheduleOf(p.Schedule(columns))
	var inherited []bool
	if p.opts.Start != nil {
		inherited = p.inheritIDs(schedule, columns)
	}
	if p.opts.replanning() {
		aim := schedule.Cost + p.opts.ChangeCost*float64(len(columns)-count(inherited...))
		if p.columns != nil && aim >= p.aim {
			return nil
		}
		p.aim, incumbent.Cost, incumbent.LowerBound, incumbent.Elapsed = aim, schedule.Cost, s.LowerBound, time.Since(p.began)
	}
	verdict, err := Verify(p.instance, schedule)
	if err != nil {
		return err
	}
	if len(verdict.Violations) > 0 {
		return fmt.Errorf("the solver made an illegal schedule, which is a fault in Partita: %v", verdict.Violations[0])
	}
	schedule.Search = p.history.search(p.opts.Planning, schedule.Cost, incumbent.LowerBound)
	schedule.Origin = new(p.origin)
	schedule.Origin.Duties = recordDuties(verdict.Duties)
	if p.opts.Start != nil {
		s.Changes = p.changes(schedule, verdict, inherited)
	}
	p.columns, s.Schedule, s.Paid, s.Incumbents = columns, schedule, verdict.Paid, append(s.Incumbents, incumbent)
	s.Kilometres = verdict.Kilometres
	if p.opts.OnIncumbent != nil {
		p.opts.OnIncumbent(incumbent, schedule)
	}
	return nil
}

// conclude gives a copy of the schedule the last bound, since the caller may still be reading the first.
func (p *planner) conclude() *Solution {
	if s := &p.solution; s.Schedule != nil {
		s.Schedule = new(*s.Schedule)
		s.Schedule.Search = p.history.search(p.opts.Planning, s.Schedule.Cost, s.LowerBound)
	}
	return &p.solution
}
