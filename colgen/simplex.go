package colgen

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/refine"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// iterate is one minor iteration of Algorithm 1, which ends a major one when it
// changes the partition.
func (s *solver) iterate(ctx context.Context) error {
	solution, err := s.solveMaster(ctx)
	if err != nil {
		return err
	}
	duals, err := s.disaggregate(ctx, solution.Duals)
	if err != nil {
		return err
	}
	columns, admitted, err := s.priceSmoothly(ctx, duals)
	if err != nil {
		return err
	}
	s.record(solution, len(columns))
	stalled := s.history.stalled(solution.Objective)
	switch {
	case s.penalty > 0 && (admitted == admission{} || stalled):
		s.nextPhase()
	case admitted == admission{}:
		return s.exhausted(solution)
	case admitted.incompatible > 0:
		incompatible := s.attractive(duals)
		if admitted.playable == 0 || s.modify(duals, columns, incompatible) {
			return s.repartition(solution, incompatible)
		}
	}
	// Purging at a standstill could bring the same columns back for ever.
	if s.history.improved() && s.result.Statistics.Iterations%purgeInterval == 0 {
		s.purge(duals)
	}
	return nil
}

const purgeInterval = 3

func (s *solver) solveMaster(ctx context.Context) (*master.Solution, error) {
	defer timed(&s.result.Statistics.Master)()
	solution, err := s.master.Solve(ctx, s.artificialCost(), s.anchor)
	if err == nil {
		s.recordVertex(solution)
	}
	return solution, err
}

func (s *solver) disaggregate(ctx context.Context, duals spp.Duals) (spp.Duals, error) {
	if !s.aggregated() {
		return duals, nil
	}
	defer timed(&s.result.Statistics.Disaggregation)()
	result, err := dualdisagg.Disaggregate(ctx, s.master.Partition(), duals, s.master.Incompatible(), s.opts.Disaggregation)
	return result.Duals, err
}

// priceSmoothly prices between the anchor and the duals, and nearer the duals
// until it finds columns that improve on them. It admits those.
func (s *solver) priceSmoothly(ctx context.Context, duals spp.Duals) ([]spp.Column, admission, error) {
	const retreat, usesPerTask = 0.3, 2
	for weight, rigour := max(s.opts.Smoothing, 0), s.rigour; ; weight = max(weight-retreat, 0) {
		s.anchor = dual.Toward(duals, s.anchor, weight)
		columns, _, err := s.price(ctx, s.anchor, 0, s.penalty, rigour)
		if err != nil {
			return nil, admission{}, err
		}
		columns = slices.DeleteFunc(columns, func(c spp.Column) bool { return !s.pricesOut(duals, c) })
		columns = s.spreadByKind(columns, usesPerTask)
		admitted, err := s.admit(columns)
		if err != nil || admitted != (admission{}) || weight == 0 && (!s.heuristic || rigour == pricing.Exact) {
			return columns, admitted, err
		}
		if weight == 0 {
			rigour = pricing.Exact
		}
	}
}

// spreadByKind thins compatible and incompatible columns apart, so that columns
// that cannot enter do not crowd out those that can.
func (s *solver) spreadByKind(columns []spp.Column, meanUses float64) []spp.Column {
	var byKind [2][]spp.Column
	for _, column := range columns {
		kind := min(s.master.Partition().Incompatibility(column.Tasks), 1)
		byKind[kind] = append(byKind[kind], column)
	}
	return append(refine.SpreadOut(byKind[0], s.model.Tasks, meanUses), refine.SpreadOut(byKind[1], s.model.Tasks, meanUses)...)
}

// pricesOut ignores reduced costs within the LP solver's tolerance of zero.
func (s *solver) pricesOut(duals spp.Duals, column spp.Column) bool {
	return duals.ReducedCost(column) < -1e-12*s.artificialCost()
}

const firstArtificialFactor = 4

// exhausted handles a master that no column improves.
func (s *solver) exhausted(solution *master.Solution) error {
	const growth, largestFactor = 32, 1e22
	unmet := len(solution.UnmetTasks)+len(solution.UnmetRows) > 0
	switch {
	case s.concluded():
	case (unmet || s.ledger.solution == nil) && s.artificialFactor < largestFactor:
		s.artificialFactor *= growth
	case s.ledger.solution == nil:
		return fmt.Errorf("%w: tasks %v and side rows %v stay unmet at any price", ErrUnproved, solution.UnmetTasks, solution.UnmetRows)
	case math.IsInf(s.ledger.bound, -1):
		s.result.Status = spp.Feasible
	default:
		again, err := s.rescale()
		if !again {
			s.result.Status = spp.Feasible
		}
		return err
	}
	return nil
}
