package integral

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/strategy"
	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// explain is [generator.result], with the cause where a search has failed.
func (g *generator) explain(ctx context.Context, ending error) (*Generated, error) {
	result, err := g.result(ending)
	switch {
	case foreign.Is(ending):
	case errors.Is(err, colgen.ErrFalseBound):
		err = fmt.Errorf("%w; %v", err, g.promises)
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
	for note(g.relaxer.Reference().Columns); left > 0; {
		before := left
		request := pricing.Request{Duals: duals.Clone(), Threshold: -reward / 2, Limit: strategy.Columns(g.model.Tasks), Rigour: pricing.Exact}
		priced, err := g.model.Oracle.Price(ctx, request)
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
