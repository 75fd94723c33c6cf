package lns

import (
	"context"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/dive"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Repair makes a solution of disjoint columns, giving up ever more of those near the tasks that they leave. It soon
// stops if there is a solution, or no relaxation yet: a whole dive would then be quicker and better.
func Repair(ctx context.Context, s *state.Snapshot, columns []spp.Column) error {
	const few = 16
	book := s.Ledger()
	before := book.Cost()
	ctx, spent := work.Count(ctx)
	for size := 2; size < len(columns) && book.Cost() == before; size *= 2 {
		isDear := s.Root == nil && spent() > s.Problem.Plan.BriefWork/3 || book.Solved() && size > len(columns)/8
		if size > few && isDear {
			break
		}
		if err := Fill(ctx, s, columns, size); err != nil {
			return err
		}
	}
	return nil
}

// Fill frees so many of some disjoint columns, dives over the tasks that the rest leave, and offers the result.
func Fill(ctx context.Context, s *state.Snapshot, columns []spp.Column, size int) error {
	fixed, err := Destroy(ctx, s, columns, size)
	if err != nil {
		return err
	}
	at, columns, err := reoptimise(ctx, s, s.Reference(), fixed, ledger.StepRepair)
	if at == nil {
		return err
	}
	return s.Ledger().Offer(ctx, columns, ledger.StepRepair)
}

// reoptimise returns the first estimate of such a dive and its columns, or nil after an error or with nothing to cover.
func reoptimise(
	ctx context.Context, s *state.Snapshot, from *relaxation.Node, fixed []spp.Column, step ledger.Step,
) (*relaxation.Node, []spp.Column, error) {
	p := &s.Problem
	free := p.Free(fixed)
	if free == 0 && !p.Taskless {
		return nil, nil, nil
	}
	from, diver := from.Beside(cover.By(p.Model.Tasks, fixed)).With(p.Ledger.Current().Columns), s.Diver()
	effort := colgen.Effort{Error: p.Accuracy(from), Cutoff: new(diver.Threshold(from.Box)), MaxIterations: 40}
	if s.Root != nil {
		effort.GuessError = 100 * effort.Error
	}
	at, err := diver.Estimator.Estimate(ctx, from, fixed, effort)
	if err != nil {
		return nil, nil, err
	}
	style := dive.Style{
		Rough:     free > p.Plan.Neighbourhoods.RoughTasks,
		Hasty:     p.Plan.Neighbourhoods.HastyRepairs && step == ledger.StepRepair,
		Perturbed: free > p.Plan.Dive.PerturbedTasks || step == ledger.StepNeighbourhood && s.Random.IntN(2) == 0,
	}
	columns, err := diver.Dive(ctx, at, style)
	if err != nil {
		return nil, nil, err
	}
	return at, columns, nil
}
