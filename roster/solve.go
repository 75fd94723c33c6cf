package roster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
)

// Options tune [Solve]. The zero value works.
type Options struct {
	// Start is an earlier roster, perhaps of a week that has changed since. Its duties are matched to the week's by
	// their times. Its lines that are then legal stay, as far as the other duties can be placed. With Improve they
	// are only where the search begins.
	Start   *Roster
	Improve bool
	// Gap, Seed, Threads, Progress and OnChoice are as in [integral.GenerateOptions].
	Gap      float64
	Seed     int64
	Threads  int
	Progress func(integral.Progress)
	OnChoice func(integral.Choice)
	// OnIncumbent is called with each better roster, once it has been verified.
	OnIncumbent func(integral.Incumbent, *Roster)
}

// Solution is the outcome of [Solve].
type Solution struct {
	Status spp.Status
	// Roster is the best one found, or nil.
	Roster *Roster
	// LowerBound is proved for every roster of the week, whatever lines were kept, or is -Inf.
	LowerBound float64
	// Kept counts the start's lines that the roster has, with the same hours. Changes says more, if there was a start.
	Kept    int
	Changes *Changes
	// Fault names the duty or the limit that stands in the way, when Status is Infeasible.
	Fault string
}

// Solve finds ever cheaper rosters. If ctx ends first, it returns the best roster and bound so far. If it ends
// by itself with neither a roster nor a proof that there is none, the error wraps [colgen.ErrUnproved].
func Solve(ctx context.Context, week *Week, opts Options) (*Solution, error) {
	if err := cmp.Or(week.Validate(), opts.generateOptions().Validate()); err != nil {
		return nil, err
	}
	s := &solver{week: week, opts: opts, origin: originOf(week), earlier: opts.Start.linesIn(week)}
	s.LowerBound = math.Inf(-1)
	err := s.solve(ctx)
	if s.Roster == nil && ctx.Err() != nil && s.Status != spp.Infeasible && week.Rules.OpenDuty != nil {
		s.settleFor(s.linesSoFar())
	}
	if s.Roster != nil && opts.Start != nil {
		s.Changes = new(Compare(opts.Start, s.Roster, week))
		s.Kept = s.Changes.Kept
	}
	if status, stopped := spp.StatusOf(err); stopped {
		s.Status = status
	} else if err != nil {
		return nil, err
	}
	if s.Roster != nil && !math.IsInf(s.LowerBound, 0) {
		s.Roster = new(*s.Roster)
		s.Roster.LowerBound = new(s.LowerBound)
	}
	return &s.Solution, nil
}

func (o Options) generateOptions() integral.GenerateOptions {
	return integral.GenerateOptions{
		Gap: o.Gap, Seed: o.Seed, Threads: o.Threads, Progress: o.Progress, OnChoice: o.OnChoice,
	}
}

type solver struct {
	Solution
	week *Week
	opts Options
	// origin is what every roster records.
	origin Origin
	// earlier are the start's lines, in terms of the week's duties.
	earlier []Line
	// searched is the problem of the latest search.
	searched *problem
}

// linesSoFar returns the most that a search has placed, if it has made no roster.
func (s *solver) linesSoFar() []Line {
	legal := legalLines(s.week, s.earlier)
	if s.searched == nil {
		return legal
	}
	placed := s.searched.rosterOf(s.searched.first).Lines
	if len(placed) > len(legal) {
		return placed
	}
	return legal
}

func (s *solver) solve(ctx context.Context) error {
	legal := legalLines(s.week, s.earlier)
	if !s.opts.Improve && len(legal) > 0 {
		if err := s.keepLines(ctx, legal); err != nil || s.Roster != nil {
			return err
		}
	}
	whole, opts := newProblem(s.week, nil), s.opts.generateOptions()
	s.Fault = dutyAtFault(ctx, s.week, whole, s.opts.Threads)
	if s.Fault != "" {
		s.Status = spp.Infeasible
		return nil
	}
	// The few duties that greedy lines leave of a large week are placed far sooner than its relaxation is solved.
	if len(whole.tasks) > mostTasksAtOnce/2 && whole.firstIsWhole && len(legal) == 0 {
		if err := s.finishGreedy(ctx, whole.rosterOf(whole.first).Lines); err != nil {
			return err
		}
		legal = cmp.Or(s.Roster, &Roster{}).Lines
	}
	opts.Start = whole.columnsOf(legal)
	result, err := s.search(ctx, whole, opts)
	if result != nil {
		s.Status, s.LowerBound = result.Status, result.LowerBound
	}
	if s.Status == spp.Infeasible {
		s.Fault = limitAtFault(ctx, s.week, s.opts.Threads)
	}
	return err
}

// search verifies each roster that it finds, and keeps it.
func (s *solver) search(ctx context.Context, p *problem, opts integral.GenerateOptions) (*integral.Generated, error) {
	infeasible := &integral.Generated{Status: spp.Infeasible, LowerBound: math.Inf(1)}
	if len(p.tasks) == 0 {
		if s.accept(integral.Incumbent{Step: integral.StepStart}, p.rosterOf(nil)) != nil {
			return infeasible, nil
		}
		return &integral.Generated{Status: spp.Optimal}, nil
	}
	s.searched = p
	if p.lacksDaysOff(ctx) {
		return infeasible, nil
	}
	model, err := p.model(s.opts.Threads)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var refusal error
	opts.OnIncumbent = func(incumbent integral.Incumbent, columns []spp.Column) {
		if p.kept != nil {
			incumbent.LowerBound = s.LowerBound
		}
		refusal = cmp.Or(refusal, s.accept(incumbent, p.rosterOf(columns)))
		if refusal != nil {
			cancel()
		}
	}
	result, err := integral.Generate(ctx, model, opts)
	return result, errors.Join(err, refusal)
}

func (s *solver) accept(incumbent integral.Incumbent, roster *Roster) error {
	name(roster, s.earlier)
	verdict := check(s.week, roster)
	if len(verdict.Violations) > 0 {
		return fmt.Errorf("the search made a roster that is not legal: %v", verdict.Violations[0])
	}
	if s.Roster != nil && verdict.Cost >= s.Roster.Cost {
		return nil
	}
	roster.Cost, incumbent.Cost = verdict.Cost, verdict.Cost
	roster.Origin = new(s.origin)
	roster.Origin.Paid = verdict.paid()
	s.Roster = roster
	if s.opts.OnIncumbent != nil {
		s.opts.OnIncumbent(incumbent, roster)
	}
	return nil
}
