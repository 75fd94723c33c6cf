package buckets

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/kbest"
	"github.com/partita-solver/partita/internal/numeric/dominance"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
)

// Enumerate lists the paths below the threshold in order of cost, up to the limit. Of those with the same items and
// marks it may leave out all but the cheapest. If memory runs short it is not complete, and the list is only that
// of the paths up to its last.
func (p *Pricer) Enumerate(ctx context.Context, request Request) (paths []Path, isComplete bool, _ error) {
	const firstGrowth, quickNodes = 1.5, 20_000
	if !p.take(request) {
		return nil, true, nil
	}
	defer p.release()
	// Bounds are the sharper the lower the threshold, so it rises by steps from just above the best path.
	err := p.searchHeuristically(ctx, p.heuristics()[0])
	least, reach := p.least(), p.typicalCost()/16
	if p.found == nil {
		least = min(least, 0)
	}
	for growth := firstGrowth; err == nil; reach *= growth {
		e := enumeration{Pricer: p, threshold: min(least+reach, p.Threshold)}
		if isComplete, err = e.run(ctx); !isComplete && len(e.paths) < len(paths) {
			break
		}
		if len(e.nodes) < quickNodes && len(e.paths) <= 2*len(paths) {
			growth *= growth
		} else {
			growth = firstGrowth
		}
		paths = e.paths
		if !isComplete || len(paths) == p.Limit || e.threshold == p.Threshold {
			break
		}
	}
	return paths, isComplete, err
}

// typicalCost is positive, and about the size of a step's.
func (p *Pricer) typicalCost() float64 {
	sum := 1e-9
	for _, v := range p.open {
		sum += math.Abs(p.VertexCosts[v])
	}
	for _, l := range p.sides[forward].entering[p.Sink] {
		sum += math.Abs(p.Costs[l.edge]) / 100
	}
	return sum / float64(len(p.open))
}

// partial is an elementary path from the source.
type partial struct {
	cost float64
	// key is a hash of its items and marks.
	key          uint64
	parent, edge int32
	// twin is the last that was expanded before it with the same key and vertex, or -1.
	twin    int32
	hasTask bool
}

// enumeration is a best-first search below one threshold.
type enumeration struct {
	*Pricer
	threshold float64
	guide     *bounds
	nodes     []partial
	// levels are by node, and then by resource in the history's order.
	levels   []float64
	waiting  kbest.Queue[int32]
	expanded map[uint64]int32
	// taken is by item, for the path that is being expanded.
	taken []bool
	paths []Path
	steps int
}

func (e *enumeration) run(ctx context.Context) (isComplete bool, err error) {
	const mostNodes, stepsPerCheck = 6_000_000, 1_000_000
	if e.guide, err = e.findGuide(ctx); e.guide == nil {
		return false, err
	}
	e.expanded, e.taken = make(map[uint64]int32), make([]bool, e.items)
	e.nodes = append(e.nodes, partial{
		cost: e.VertexCosts[e.Source], parent: -1, edge: -1, hasTask: e.Vertices[e.Source].HasTask,
	})
	for _, resource := range e.History.order {
		e.levels = append(e.levels, e.Resources[resource].Low[e.Source])
	}
	if e.Rules != nil {
		e.Rules.Begin(0)
	}
	for e.waiting.Push(math.Inf(-1), 0); e.waiting.Len() > 0 && len(e.paths) < e.Limit; {
		_, id := e.waiting.Pop()
		switch {
		case e.isDominated(id):
		case e.vertexOf(id) == e.Sink:
			e.paths = append(e.paths, e.pathOf(id))
		default:
			e.expand(id)
		}
		if e.steps > stepsPerCheck {
			work.Spend(ctx, e.steps)
			e.steps = 0
			if ctx.Err() != nil || len(e.nodes) > mostNodes {
				return false, ctx.Err()
			}
		}
	}
	work.Spend(ctx, e.steps)
	return true, nil
}

// findGuide returns the backward bounds of the tightest round that ends, or nil.
func (e *enumeration) findGuide(ctx context.Context) (*bounds, error) {
	const mostRounds = 6
	r := e.newRounds(boundedLabels)
	for before := e.spent; r.done < mostRounds && e.spent-before < int(plan.BriefWork(ctx)); {
		if err := r.next(ctx, e.threshold); err != nil {
			return nil, err
		}
		if _, hasLearnt := r.learn(e.threshold); !hasLearnt && !r.canGrow() {
			break
		}
	}
	return r.guides[backward], nil
}

func (e *enumeration) vertexOf(id int32) int32 {
	if id == 0 {
		return e.Source
	}
	return e.Edges[e.nodes[id].edge].To
}

func (e *enumeration) levelsOf(id int32) []float64 {
	return e.levels[int(id)*len(e.Resources):][:len(e.Resources)]
}

// isDominated compares a path with those that have its items, and adds it to them if it is not.
func (e *enumeration) isDominated(id int32) bool {
	own, vertex := &e.nodes[id], e.vertexOf(id)
	key := own.key + mixed(^uint64(vertex))
	own.twin = e.expanded[key] - 1
	e.steps += 250
	for twin := own.twin; twin >= 0; twin = e.nodes[twin].twin {
		lead := own.cost - e.nodes[twin].cost
		isLower := vertex == e.Sink ||
			slices.EqualFunc(e.levelsOf(twin), e.levelsOf(id), func(a, b float64) bool { return a <= b })
		if lead >= 0 && isLower && (e.Rules == nil || e.Rules.Dominates(twin, id, lead)) {
			return true
		}
		e.steps += 15
	}
	e.expanded[key] = id + 1
	return false
}

func (e *enumeration) mark(id int32, isTaken bool) {
	for ; id >= 0; id = e.nodes[id].parent {
		for _, item := range e.Vertices[e.vertexOf(id)].Items {
			e.taken[item] = isTaken
		}
		e.steps += 10
	}
}

func (e *enumeration) expand(id int32) {
	e.mark(id, true)
	defer e.mark(id, false)
	from, main := e.nodes[id], &e.Resources[0]
	links := e.sides[backward].entering[e.vertexOf(id)]
	e.steps += 8 * len(links)
	for _, l := range links {
		to := e.local[l.from]
		if to < 0 {
			continue
		}
		level, isAllowed := main.Step(e.levelsOf(id)[0], l.edge, l.from)
		cost, bucket := from.cost+e.edgeCost(l.edge), e.bucketOf(&e.sides[forward], level)
		if !isAllowed || l.from != e.Sink && !(cost+e.guide.least(to, bucket) < e.threshold) {
			continue
		}
		if !slices.ContainsFunc(e.Vertices[l.from].Items, func(item int32) bool { return e.taken[item] }) {
			e.follow(id, l.edge, cost, bucket)
		}
	}
}

// follow queues a path one edge longer, if some label of the guide completes it. The cost is without the new vertex.
func (e *enumeration) follow(parent, edge int32, cost float64, bucket int) {
	to, id, before := e.Edges[edge].To, int32(len(e.nodes)), len(e.levels)
	vertex, isAllowed := &e.Vertices[to], true
	own := partial{key: e.nodes[parent].key + mixed(vertex.Mark), parent: parent, edge: edge}
	own.hasTask = e.nodes[parent].hasTask || vertex.HasTask
	for k, resource := range e.History.order {
		level, fits := e.Resources[resource].Step(e.levelsOf(parent)[k], edge, to)
		e.levels, isAllowed = append(e.levels, level), isAllowed && fits
	}
	if isAllowed && e.Rules != nil {
		cost += e.Rules.Extend(id, parent, edge)
	}
	own.cost = cost + e.VertexCosts[to]
	bound := own.cost
	if isAllowed && to != e.Sink {
		bound = cost + e.leastRest(to, bucket, e.threshold-cost, e.levels[before:], own.hasTask)
	}
	if !isAllowed || !(bound < e.threshold) || to == e.Sink && !own.hasTask {
		e.levels = e.levels[:before]
		return
	}
	for _, item := range vertex.Items {
		own.key += mixed(uint64(item) + 1)
	}
	e.nodes = append(e.nodes, own)
	e.waiting.Push(bound, id)
	e.steps += 100
}

// leastRest returns the least cost of a label of the guide that fits a path, with that of the vertex, or +Inf.
func (e *enumeration) leastRest(to int32, bucket int, ceiling float64, levels []float64, hasTask bool) float64 {
	q := completion{Label: dominance.Label{Cost: ceiling, First: -levels[0]}}
	if len(levels) > 1 {
		q.Second, q.further = -levels[1], levels[2:]
	}
	if !hasTask {
		q.Memory = noTask
	}
	for place, item := range e.guide.memories[to] {
		if e.taken[item] {
			q.Memory |= 1 << place
		}
	}
	cost, spent := e.guide.complete(e.local[to], bucket, q, true)
	e.steps += spent + 40
	return cost
}

func (e *enumeration) pathOf(id int32) Path {
	path := Path{Cost: e.nodes[id].cost}
	for ; id > 0; id = e.nodes[id].parent {
		path.Edges = append(path.Edges, e.nodes[id].edge)
	}
	slices.Reverse(path.Edges)
	return path
}
