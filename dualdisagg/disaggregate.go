package dualdisagg

import (
	"context"
	"errors"
	"fmt"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/spp"
)

// Strategy chooses the constraints to meet.
type Strategy string

// The zero Strategy is BellmanFord.
const (
	// BellmanFord takes all five categories, and breaks each negative cycle by
	// giving up the column on it that was priced lowest.
	BellmanFord Strategy = "bellman-ford"
	// Acyclic takes the S, M and ES columns that run forwards through the
	// classes, which one pass satisfies.
	Acyclic Strategy = "acyclic"
)

// Result is a set of disaggregated duals.
type Result struct {
	Duals spp.Duals
	// Kept indexes the columns whose reduced costs were made zero or more.
	Kept []int
}

// Disaggregate moves dual value between the tasks of each class, keeping the
// class's sum, until the columns that the strategy takes do not price out. It
// starts from the given duals and repairs them, since shortest paths from the
// source alone would give an extreme point, which prices badly.
func Disaggregate(ctx context.Context, partition *aggregation.Partition, duals spp.Duals, columns []spp.Column, strategy Strategy) (Result, error) {
	if partition == nil || partition.Tasks() != len(duals.Tasks) {
		return Result{}, errors.New("the duals do not match the partition")
	}
	if strategy != "" && strategy != BellmanFord && strategy != Acyclic {
		return Result{}, fmt.Errorf("unknown strategy %q", strategy)
	}
	g, err := newGraph(partition, duals, columns, strategy)
	if err != nil {
		return Result{}, err
	}
	var shift []float64
	if strategy == Acyclic {
		shift = g.topologicalPass()
	} else if shift, err = g.bellmanFord(ctx); err != nil {
		return Result{}, err
	}
	result := Result{Duals: duals.Clone()}
	for task, node := range g.nodeAfter {
		if next := partition.Next(int32(task)); next >= 0 {
			result.Duals.Tasks[task] += shift[node]
			result.Duals.Tasks[next] -= shift[node]
		}
	}
	for _, a := range g.arcs {
		if !a.dropped {
			result.Kept = append(result.Kept, a.column)
		}
	}
	return result, nil
}

// newGraph makes the arcs of the paper's Table 3. Their lengths are reduced
// costs, so a node's distance is the change in its potential.
func newGraph(partition *aggregation.Partition, duals spp.Duals, columns []spp.Column, strategy Strategy) (*graph, error) {
	g := &graph{nodeAfter: make([]int32, partition.Tasks()), nodes: 1}
	for class := range partition.Len() {
		members := partition.Class(class)
		for _, task := range members[:len(members)-1] {
			g.nodeAfter[task] = int32(g.nodes)
			g.nodes++
		}
	}
	node := func(task int32) int32 {
		if task < 0 {
			return source
		}
		return g.nodeAfter[task]
	}
	for j, column := range columns {
		if err := column.Check(len(duals.Tasks), len(duals.Side)); err != nil {
			return nil, fmt.Errorf("column %d: %w", j, err)
		}
		category, enters, leaves := classify(partition, column.Tasks)
		if category == Compatible || category == O || strategy == Acyclic && node(enters) > node(leaves) {
			continue
		}
		g.arcs = append(g.arcs, arc{from: node(enters), to: node(leaves), length: duals.ReducedCost(column), column: j})
	}
	return g, nil
}
