package paths

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// prices are a request's duals, by vertex, with the completion bounds that follow from them. They are for one
// pair of terminals at a time.
type prices struct {
	*network
	// layout is the part of the network that the request needs, and numbers all vertices below.
	*layout
	workers int
	duals   spp.Duals
	// terminals is the number of the present ones.
	terminals    int
	source, sink int32
	// vertexCost is what visiting each vertex adds to a reduced cost. It is +Inf for a forbidden one.
	// commonCost is that without the terminals' own entries.
	vertexCost, commonCost []float64
	// sideCost is what each of Resources.Sides adds beyond the least, which the sink has.
	sideCost  []float64
	leastSide float64
	// rest is the least that a path can add after a vertex: by vertex, by sum, and by buckets left.
	rest []float64
	// open is the layers less the forbidden vertices, and opened lists its vertices.
	open      [][]int32
	opened    []int32
	partition *aggregation.Partition
	penalty   float64
	joints    []joint // by vertex, if there is a penalty
}

func (p *prices) tasksOf(v int32) []int32 { return p.Vertices[p.origin[v]].Tasks }

// checkRows reports a task or a side row that the duals lack.
func (n *network) checkRows(duals spp.Duals, chosen [][]spp.Entry) error {
	lacks := func(side []spp.Entry) bool {
		return slices.ContainsFunc(side, func(e spp.Entry) bool { return e.Row < 0 || int(e.Row) >= len(duals.Side) })
	}
	for v, vertex := range n.Vertices {
		if slices.ContainsFunc(vertex.Tasks, func(task int32) bool { return task < 0 || int(task) >= len(duals.Tasks) }) ||
			lacks(vertex.Side) || slices.ContainsFunc(n.sides, func(own [][]spp.Entry) bool { return own != nil && lacks(own[v]) }) {
			return fmt.Errorf("vertex %d has a task or side row that the model lacks", v)
		}
	}
	if k := slices.IndexFunc(chosen, lacks); k >= 0 {
		return fmt.Errorf("the resources' Sides[%d] has a row that the model lacks", k)
	}
	return nil
}

func (p *prices) set(request pricing.Request, part *layout, chosen [][]spp.Entry, workers int) {
	p.workers = workers
	p.layout, p.duals, p.partition, p.penalty = part, request.Duals, request.Partition, request.Penalty
	p.commonCost, p.joints, p.sideCost, p.leastSide = p.commonCost[:0], p.joints[:0], p.sideCost[:0], 0
	for _, v := range p.origin {
		vertex := &p.Vertices[v]
		p.commonCost = append(p.commonCost, p.duals.ReducedCost(spp.Column{Tasks: vertex.Tasks, Side: vertex.Side}))
		if p.penalty > 0 {
			p.joints = append(p.joints, p.jointOf(vertex.Tasks))
		}
	}
	for _, side := range chosen {
		p.sideCost = append(p.sideCost, p.duals.ReducedCost(spp.Column{Side: side}))
	}
	if len(chosen) > 0 {
		p.leastSide = slices.Min(p.sideCost)
		floats.AddConst(-p.leastSide, p.sideCost)
	}
}

func (p *prices) choose(terminals int) {
	p.terminals, p.source, p.sink = terminals, p.ends[terminals][0], p.ends[terminals][1]
}

// aim turns to one pair of terminals, and forbids the others.
func (p *prices) aim(ctx context.Context, terminals int) error {
	p.choose(terminals)
	p.vertexCost = append(p.vertexCost[:0], p.commonCost...)
	for v := 0; v < len(p.origin) && p.sides[terminals] != nil; v++ {
		for _, e := range p.sides[terminals][p.origin[v]] {
			p.vertexCost[v] -= e.Value * p.duals.Side[e.Row]
		}
	}
	for v, own := range p.origin {
		if p.avoided[terminals][own] {
			p.vertexCost[v] = math.Inf(1)
		}
	}
	p.vertexCost[p.sink] += p.leastSide
	p.open, p.opened = p.open[:0], slices.Grow(p.opened[:0], len(p.origin))
	for _, layer := range p.layers {
		first := len(p.opened)
		for _, v := range layer {
			if p.vertexCost[v] < math.Inf(1) {
				p.opened = append(p.opened, v)
			}
		}
		p.open = append(p.open, p.opened[first:])
	}
	if p.cycles != nil {
		return nil
	}
	return p.complete(ctx)
}

// joint is where a vertex stands in the partition.
type joint struct {
	// first is its first task, and next that which follows its last in a class. Each may be -1.
	first, next int32
	// entering and leaving are the penalties for doing so in the middle of a class.
	entering, leaving float64
}

func (p *prices) jointOf(tasks []int32) joint {
	if len(tasks) == 0 {
		return joint{first: -1, next: -1}
	}
	j := joint{first: tasks[0], next: p.partition.Next(tasks[len(tasks)-1])}
	if _, position := p.partition.Locate(j.first); position > 0 {
		j.entering = p.penalty
	}
	if j.next >= 0 {
		j.leaving = p.penalty
	}
	return j
}

// charge is the penalty for the classes that a step leaves unfinished, or joins part of the way.
func (p *prices) charge(from, to int32) float64 {
	if len(p.joints) == 0 {
		return 0
	}
	return p.joints[from].chargeTo(&p.joints[to])
}

func (j *joint) chargeTo(other *joint) float64 {
	if j.next == other.first {
		return 0
	}
	return j.leaving + other.entering
}

// each visits vertices, on all workers if they are enough to share.
func (p *prices) each(ctx context.Context, vertices []int32, visit func(worker int, v int32)) error {
	const leastShared = 4
	workers := p.workers
	if len(vertices) < leastShared {
		workers = 1
	}
	return parallel.For(ctx, workers, len(vertices), func(worker, k int) { visit(worker, vertices[k]) })
}
