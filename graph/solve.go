package graph

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/columns/entries"
	"github.com/partita-solver/partita/spp"
)

// Options tune [Solve]. The zero value works.
type Options struct {
	// Start, if set, is a solution to improve.
	Start *Solution
	// These are as in [integral.GenerateOptions].
	Gap      float64
	Seed     int64
	Threads  int
	Progress func(integral.Progress)
	OnChoice func(integral.Choice)
	// OnIncumbent is called with each better solution, once it has been checked.
	OnIncumbent func(integral.Incumbent, *Solution)
}

// Result is the outcome of [Solve].
type Result struct {
	Status spp.Status
	// Solution is the best one, and nil if there is none.
	Solution *Solution
	// LowerBound is proved, or is -Inf.
	LowerBound float64
	// Uncoverable is a task that no path covers, if that is why there is no solution.
	Uncoverable string
}

// Solve finds ever better solutions. If ctx ends first, it returns the best solution and bound so far. A search that
// ends with neither a solution nor a proof that there is none has the status [spp.Feasible], and no Solution.
func Solve(ctx context.Context, m *Model, opts Options) (*Result, error) {
	p, err := newProblem(ctx, m, opts.Threads, true)
	if status, isStopped := spp.StatusOf(err); isStopped {
		return &Result{Status: status, LowerBound: math.Inf(-1)}, nil
	} else if err != nil {
		return nil, err
	}
	own := integral.GenerateOptions{
		Gap: opts.Gap, Seed: opts.Seed, Threads: opts.Threads, Progress: opts.Progress, OnChoice: opts.OnChoice,
	}
	if own.Start, err = p.columnsOf(opts.Start); err != nil {
		return nil, fmt.Errorf("the start is no solution: %w", err)
	}
	result := &Result{}
	var fault error
	own.OnIncumbent = func(incumbent integral.Incumbent, columns []spp.Column) {
		solution, err := p.solutionOf(columns)
		result.Solution, fault = solution, cmp.Or(fault, err)
		if err == nil && opts.OnIncumbent != nil {
			opts.OnIncumbent(incumbent, solution)
		}
	}
	p.model.Improve = p.localSearch()
	generated, err := integral.Generate(ctx, p.model, own)
	if none, isNone := errors.AsType[integral.NoneFound](err); isNone && p.model.CostLimit == 0 && opts.Start == nil {
		return solveForAny(ctx, m, opts)
	} else if isNone {
		return &Result{Status: spp.Feasible, LowerBound: none.LowerBound}, nil
	} else if err = cmp.Or(fault, err); err != nil {
		return nil, err
	}
	result.Status, result.LowerBound = generated.Status, generated.LowerBound
	if result.Solution != nil {
		result.LowerBound = min(result.LowerBound, result.Solution.Cost) // the two are summed in different orders
	}
	if generated.Uncoverable >= 0 {
		result.Uncoverable = p.Tasks[generated.Uncoverable].ID
	}
	return result, nil
}

// solveForAny is for a search that has found nothing, and that knew of no cost by which to prove that there is nothing.
func solveForAny(ctx context.Context, m *Model, opts Options) (*Result, error) {
	free, err := Solve(ctx, m.withoutCosts(), Options{Gap: 0.99, Seed: opts.Seed, Threads: opts.Threads})
	if err != nil {
		return nil, err
	}
	if free.Solution == nil {
		free.LowerBound = math.Inf(-1)
		return free, nil
	}
	opts.Start = free.Solution
	return Solve(ctx, m, opts)
}

// withoutCosts returns a model with the same solutions, in which a path or a task left out costs one.
func (m *Model) withoutCosts() *Model {
	free := *m
	free.Tasks, free.Arcs, free.Paths = slices.Clone(m.Tasks), slices.Clone(m.Arcs), slices.Clone(m.Paths)
	for k, task := range free.Tasks {
		if task.Uncovered != nil {
			free.Tasks[k].Uncovered = new(1.0)
		}
	}
	for k := range free.Arcs {
		free.Arcs[k].Cost = 0
	}
	for k := range free.Paths {
		free.Paths[k].Cost, free.Paths[k].Charges = 1, nil
	}
	return &free
}

// solutionOf adds the idle paths to a solver's columns, and checks the whole.
func (p *problem) solutionOf(columns []spp.Column) (s *Solution, err error) {
	s = &Solution{Paths: []Path{}, Uncovered: []string{}}
	counts := make([]float64, len(p.Paths))
	for _, column := range slices.SortedFunc(slices.Values(columns), byFirstTask) {
		if p.isRefund(column) {
			continue
		} else if colgen.Uncovered(column) {
			s.Uncovered = append(s.Uncovered, p.Tasks[column.Tasks[0]].ID)
			continue
		}
		path, err := p.pathOf(column.Path)
		if err != nil {
			return nil, fmt.Errorf("the search gave a wrong path: %w", err)
		}
		s.Paths, counts[path.Kind] = append(s.Paths, path.Path), counts[path.Kind]+1
	}
	for kind, count := range counts {
		for range int(p.idleCount(kind, count)) {
			s.Paths = append(s.Paths, *p.kinds[kind].idle)
		}
	}
	if s.Cost, err = p.check(s); err != nil {
		return nil, fmt.Errorf("the search gave a wrong solution: %w", err)
	}
	return s, nil
}

func byFirstTask(a, b spp.Column) int { return slices.Compare(a.Tasks, b.Tasks) }

// columnsOf is the inverse of solutionOf. The solution may be nil.
func (p *problem) columnsOf(s *Solution) (columns []spp.Column, _ error) {
	if s == nil {
		return nil, nil
	}
	if _, err := p.check(s); err != nil {
		return nil, err
	}
	edgesOf := p.speller()
	for _, path := range s.Paths {
		column, err := p.columnOf(edgesOf(path))
		if err != nil {
			return nil, err
		}
		if len(column.Tasks) > 0 {
			columns = append(columns, column)
		}
	}
	return p.withOmissions(columns), nil
}

func (p *problem) columnOf(edges []int32) (spp.Column, error) {
	path, err := p.pathOf(edges)
	column := spp.Column{Tasks: p.numbersOf(path.Tasks), Path: edges}
	side := slices.Clone(p.graph.Vertices[p.graph.Edges[edges[0]].From].Side)
	for k, edge := range edges {
		e := p.graph.Edges[edge]
		if k == len(edges)-1 {
			e.Cost += path.charged // in the oracle's order, so that the two agree to the last digit
		}
		column.Cost, side = column.Cost+e.Cost, append(side, p.graph.Vertices[e.To].Side...)
	}
	slices.Sort(column.Tasks)
	column.Side = entries.Sum(side)
	return column, err
}
