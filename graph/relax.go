package graph

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
)

// Relaxation is the outcome of [Relax].
type Relaxation struct {
	Status spp.Status
	// Solved says that there is a fractional solution of this Value, with these Paths and Uncovered tasks.
	Solved    bool
	Value     float64
	Paths     []ValuedPath
	Uncovered []ValuedTask
	// LowerBound is proved, or is -Inf. Duals prove it, and are by task. SideDuals are those of each kind's count, and
	// then of the rows.
	LowerBound       float64
	Duals, SideDuals []float64
	Iterations       int
}

// ValuedPath is a path of a fractional solution.
type ValuedPath struct {
	Path
	Value float64 `json:"value"`
}

// ValuedTask says how much of a task is left uncovered.
type ValuedTask struct {
	Task  string  `json:"task"`
	Value float64 `json:"value"`
}

// Relax solves the linear relaxation, in which paths are fractional but still cover no task twice. If ctx ends first,
// it returns the best solution and bound so far.
func Relax(ctx context.Context, m *Model, opts colgen.Options) (*Relaxation, error) {
	p, err := newProblem(ctx, m, opts.Threads, false)
	if status, isStopped := spp.StatusOf(err); isStopped {
		return &Relaxation{Status: status, LowerBound: math.Inf(-1)}, nil
	} else if err != nil {
		return nil, err
	}
	result, err := colgen.Solve(ctx, p.model.Model, opts)
	if errors.Is(err, colgen.ErrUnproved) && p.model.CostLimit == 0 {
		free, fault := Relax(ctx, m.withoutCosts(), colgen.Options{Threads: opts.Threads})
		if fault == nil && free.Status == spp.Infeasible {
			return free, nil
		}
	}
	if err != nil {
		return nil, err
	}
	r := &Relaxation{Status: result.Status, LowerBound: result.LowerBound, Iterations: result.Statistics.Iterations}
	if result.Duals.Tasks != nil {
		r.Duals = result.Duals.Tasks[:len(p.Tasks)]
		for _, kind := range p.kinds {
			dual := 0 - kind.refund
			if kind.row >= 0 {
				dual += result.Duals.Side[kind.row]
			}
			r.SideDuals = append(r.SideDuals, dual)
		}
		r.SideDuals = append(r.SideDuals, result.Duals.Side[:len(p.Rows)]...)
	}
	if result.Solution == nil {
		return r, nil
	}
	return r, p.describe(result.Solution, r)
}

func (p *problem) describe(point *spp.Fractional, r *Relaxation) error {
	const negligible = 1e-9
	r.Solved, r.Value = true, point.Cost
	counts := make([]float64, len(p.Paths))
	for k, column := range point.Columns {
		switch value := point.Values[k]; {
		case p.isRefund(column) || value <= 0:
		case colgen.Uncovered(column):
			r.Uncovered = append(r.Uncovered, ValuedTask{p.Tasks[column.Tasks[0]].ID, value})
		default:
			path, err := p.pathOf(column.Path)
			if err != nil {
				return fmt.Errorf("pricing gave a wrong path: %w", err)
			}
			r.Paths, counts[path.Kind] = append(r.Paths, ValuedPath{path.Path, value}), counts[path.Kind]+value
		}
	}
	for kind, count := range counts {
		if idle := p.idleCount(kind, count); idle > negligible {
			r.Paths = append(r.Paths, ValuedPath{*p.kinds[kind].idle, idle})
		}
	}
	return nil
}
