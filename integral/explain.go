package integral

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/promise"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// explain is [generator.result], with the cause where a search has failed.
func (g *generator) explain(ctx context.Context, ending error) (*Generated, error) {
	result, err := g.result(ending)
	switch {
	case g.callerError() != nil:
	case errors.Is(err, colgen.ErrFalseBound):
		m := g.model
		err = fmt.Errorf("%w; %v", err, promise.Made{
			MinCost: m.MinCost > 0, MaxColumns: m.MaxColumns > 0, CostLimit: m.CostLimit > 0, CostStep: m.CostStep > 0, Limits: len(m.Side.Variables) > 0,
		})
	case errors.Is(err, colgen.ErrUnproved) || err == nil && result.Status == spp.Infeasible:
		task, oracleErr := g.uncoverable(ctx)
		if foreign.Is(oracleErr) {
			return nil, foreign.Open(oracleErr)
		}
		if result != nil {
			result.Uncoverable = task
		} else if task >= 0 {
			err = fmt.Errorf("%w: the oracle has no column that covers task %d", err, task)
		}
	}
	return result, err
}

// uncoverable returns a task that no column covers, or -1. It offers a reward for the tasks that
// it has seen no column for, until an exhaustive answer takes none of it.
func (g *generator) uncoverable(ctx context.Context) (int, error) {
	reward := 4 * max(g.model.CostLimit, 1e12) // more than any column costs
	duals := spp.Duals{Tasks: slices.Repeat([]float64{reward}, g.model.Tasks), Side: make([]float64, len(g.model.Side.Rows))}
	left := g.model.Tasks
	note := func(columns []spp.Column) {
		for _, column := range columns {
			if column.Check(g.model.Tasks, len(duals.Side)) != nil {
				continue
			}
			for _, task := range column.Tasks {
				if duals.Tasks[task] > 0 {
					duals.Tasks[task], left = 0, left-1
				}
			}
		}
	}
	for note(g.state.Reference().Columns); left > 0; {
		before := left
		request := pricing.Request{
			Duals: duals.Clone(), Threshold: -reward / 2, Limit: plan.Columns(g.model.Tasks), Rigour: pricing.Exact,
		}
		priced, err := g.guards[0].Oracle(g.model.Oracle).Price(ctx, request)
		note(priced.Columns)
		if err != nil || left == before && !priced.Exhaustive {
			return -1, err
		}
		if left == before {
			return slices.Index(duals.Tasks, reward), nil
		}
	}
	return -1, nil
}
