package paths

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/numeric/simd"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// prices are a request's duals, by vertex, with the completion bounds that follow from them.
type prices struct {
	*network
	workers int
	// vertexCost is what visiting each vertex adds to a reduced cost. It is +Inf for a forbidden one.
	vertexCost []float64
	// rest is, by vertex and buckets left, the least that a path can add after it.
	rest []float64
	// open is the layers less the forbidden vertices, and opened counts its vertices.
	open      [][]int32
	opened    int
	partition *aggregation.Partition
	penalty   float64
	joints    []joint // by vertex, if there is a penalty
}

func (p *prices) set(ctx context.Context, request pricing.Request) error {
	duals := request.Duals
	p.vertexCost, p.joints, p.partition, p.penalty = p.vertexCost[:0], p.joints[:0], request.Partition, request.Penalty
	if p.partition == nil || p.partition.Tasks() != len(duals.Tasks) || p.partition.Len() == len(duals.Tasks) {
		p.penalty = 0
	}
	for v, vertex := range p.Vertices {
		if slices.ContainsFunc(vertex.Tasks, func(task int32) bool { return task < 0 || int(task) >= len(duals.Tasks) }) ||
			slices.ContainsFunc(vertex.Side, func(e spp.Entry) bool { return e.Row < 0 || int(e.Row) >= len(duals.Side) }) {
			return fmt.Errorf("vertex %d has a task or side row that the model lacks", v)
		}
		p.vertexCost = append(p.vertexCost, duals.ReducedCost(spp.Column{Tasks: vertex.Tasks, Side: vertex.Side}))
		if p.penalty > 0 {
			p.joints = append(p.joints, p.jointOf(vertex.Tasks))
		}
	}
	p.open, p.opened = p.open[:0], 0
	for _, layer := range p.layers {
		p.open = append(p.open, slices.DeleteFunc(slices.Clone(layer), func(v int32) bool { return math.IsInf(p.vertexCost[v], 1) }))
		p.opened += len(p.open[len(p.open)-1])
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
	if p.penalty == 0 || p.joints[from].next == p.joints[to].first {
		return 0
	}
	return p.joints[from].leaving + p.joints[to].entering
}

func (p *prices) restOf(v int32) []float64 { return p.rest[int(v)*int(p.buckets):][:p.buckets] }

// after is the least that a path can add once it has reached a vertex with so much used, and has
// paid its extras there.
func (p *prices) after(v, use int32) float64 {
	if int(v) == p.Sink {
		return 0
	}
	return p.restOf(v)[(int32(p.Budget)-use)/p.unit]
}

// complete works out the completion bounds, which leave out the user's resources.
func (p *prices) complete(ctx context.Context) error {
	p.rest = slices.Grow(p.rest[:0], len(p.vertexCost)*int(p.buckets))[:len(p.vertexCost)*int(p.buckets)]
	for k := range p.rest {
		p.rest[k] = math.Inf(1)
	}
	if copy(p.restOf(int32(p.Sink)), p.finishes); p.cyclic {
		return p.completeCycles(ctx)
	}
	for _, layer := range slices.Backward(p.open) {
		if err := p.each(ctx, layer, func(_ int, v int32) { p.completeVertex(v) }); err != nil {
			return err
		}
	}
	return nil
}

func (p *prices) completeVertex(v int32) {
	own, top := p.restOf(v), p.buckets-1
	for _, a := range p.out[v] {
		cost := a.cost + p.vertexCost[a.other]
		if math.IsInf(cost, 1) {
			continue
		}
		// A bound only falls as more is left, so one look shows whether any would.
		if cost += p.charge(v, a.other); cost+p.restOf(a.other)[top-a.buckets] < own[a.buckets] {
			simd.MinPlus(own[a.buckets:], p.restOf(a.other), cost)
		}
	}
}

// completeCycles goes by rising budget, which each inner edge draws on.
func (p *prices) completeCycles(ctx context.Context) error {
	for left := range p.buckets {
		lower := func(v int32) {
			for _, a := range p.out[v] {
				if a.buckets <= left {
					p.restOf(v)[left] = min(p.restOf(v)[left], a.cost+p.vertexCost[a.other]+p.charge(v, a.other)+p.restOf(a.other)[left-a.buckets])
				}
			}
		}
		for _, v := range p.open[0] {
			if int(v) != p.Source {
				lower(v)
			}
		}
		if lower(int32(p.Source)); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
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
