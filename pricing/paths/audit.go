package paths

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// These are for resources that break the promise which their Dominates makes.
var (
	errNilDominates   = errors.New("the resources need a Dominates: nil promises that a path which has used no more of the budget can always go on as cheaply")
	errFalseDominates = errors.New("the resources' Dominates said that one path can go on in every way that another can")
)

// partial is a path from the source.
type partial[R any] struct {
	edges []int32
	use   int
	trail[R]
}

// audit looks for paths that contradict the resources' promises. Finding none proves nothing.
type audit[R any] struct {
	*pricer[R]
	random *rand.Rand
	steps  int
	// broken is about the first path that broke a promise by itself.
	broken error
}

// auditDominance tries a nil Dominates. At some duals any path to a vertex is the cheaper, so it takes random
// walks, and follows each with an earlier walk that reached the same vertex.
func (o *pricer[R]) auditDominance() error {
	const stepsPerEdge, mostSteps = 50, 300_000
	if r := &o.resources; r.Dominates != nil || r.Extend == nil && r.Finish == nil {
		return nil
	}
	p := &o.prices
	p.layout = &p.network.layout
	for terminals := range p.ends {
		p.choose(terminals)
		a, earlier := audit[R]{pricer: o, random: rand.New(rand.NewPCG(1, 1))}, make([]*partial[R], len(p.origin))
		for a.steps < min(stepsPerEdge*len(p.Edges)+1000, mostSteps)/len(p.ends) {
			if err := a.walk(earlier); err != nil {
				return err
			}
		}
	}
	return nil
}

// walk goes from the source for as long as it may, and compares each of its beginnings with the last at that vertex.
func (a *audit[R]) walk(earlier []*partial[R]) error {
	var at partial[R]
	at.state = a.resources.Start
	v, choices := a.prices.source, 1<<a.random.IntN(6)
	visited := map[int32]bool{v: true}
	for a.steps++; ; {
		next, found := a.pick(v, choices)
		if !found || visited[next.other] || next.other == a.prices.sink || math.IsInf(a.take(&at, next), 1) {
			return nil
		}
		v, visited[next.other] = next.other, true
		if earlier[v] != nil {
			one, other := at, *earlier[v]
			if a.used(one) > a.used(other) || a.used(one) == a.used(other) && a.random.IntN(2) == 0 {
				one, other = other, one
			}
			if err := a.compare(v, one, other, 0); err != nil && one.stint <= other.stint {
				return fmt.Errorf("%w, but %w", errNilDominates, err)
			}
		}
		if earlier[v] == nil || a.random.IntN(2) == 0 {
			earlier[v] = new(at)
		}
	}
}

// checkLabels does what Resources.Check asks, after a search. At random vertices it extends the labels before them
// again, so that it has those which were dominated too.
func (o *pricer[R]) checkLabels() error {
	const stepsPerVertex, mostSteps, rivals = 300, 300_000, 8
	if !o.resources.Check {
		return nil
	}
	p := &o.prices
	a := audit[R]{pricer: o, random: rand.New(rand.NewPCG(uint64(o.searches), uint64(p.terminals)))}
	if p.cycles != nil {
		a.sampleLabels()
	}
	for ; len(p.opened) > 0 && a.steps < min(stepsPerVertex*len(p.opened), mostSteps); a.steps++ {
		v := p.opened[a.random.IntN(len(p.opened))]
		var labels []label[R]
		var paths []partial[R]
		for range min(rivals, 4*len(p.in[v])) {
			if l, path, ok := a.arrival(v); ok {
				labels, paths = append(labels, l), append(paths, path)
				a.finish(v, path)
			}
		}
		for j := range labels {
			for k := 0; k < len(labels) && v != p.sink; k++ {
				if j == k || !o.workers[0].dominates(&labels[j], &labels[k]) {
					continue
				}
				lead := labels[k].cost - labels[j].cost
				if err := a.compare(v, paths[j], paths[k], lead); err != nil {
					return fmt.Errorf("%w, with a lead of %.6g, but %w", errFalseDominates, lead, err)
				}
			}
		}
		if a.broken != nil {
			return a.broken
		}
	}
	return nil
}

// sampleLabels stands in for those of a search, which a graph with cycles does not keep in this form.
func (a *audit[R]) sampleLabels() {
	const perVertex = 40
	p := &a.prices
	a.labels = make([][]label[R], len(p.origin))
	a.labels[p.source] = []label[R]{a.start()}
	for range perVertex * len(p.opened) {
		v := p.opened[a.random.IntN(len(p.opened))]
		if len(p.in[v]) == 0 || v == p.sink {
			continue
		}
		l, _, ok := a.arrival(v)
		if ok {
			a.labels[v] = append(a.labels[v], l)
		}
	}
	a.steps = 0
}

// arrival extends a random label into a vertex.
func (a *audit[R]) arrival(v int32) (l label[R], path partial[R], ok bool) {
	p := &a.prices
	place := a.random.IntN(len(p.in[v]))
	in := p.in[v][place]
	if len(a.labels[in.other]) == 0 {
		return l, path, false
	}
	previous := a.random.IntN(len(a.labels[in.other]))
	from := &a.labels[in.other][previous]
	path.edges = a.trace(in.other, from)
	for _, edge := range path.edges {
		path.use += p.Edges[edge].Use
	}
	path.trail, l = from.trail, label[R]{covers: from.covers || len(p.tasksOf(v)) > 0}
	if a.passes(path, v) {
		return l, path, false
	}
	in.other = v
	l.cost = from.cost + in.cost + p.vertexCost[v] + a.take(&path, in)
	l.trail, l.edge, l.arc, l.previous = path.trail, in.edge, int32(place), int32(previous)
	l.use = int32(a.used(path))
	return l, path, l.cost < math.Inf(1)
}

// pick returns the edge of least use among some random ones, so that walks get long.
func (a *audit[R]) pick(v int32, choices int) (best arc, found bool) {
	p := &a.prices
	for k := 0; k < choices && len(p.out[v]) > 0; k++ {
		candidate := p.out[v][a.random.IntN(len(p.out[v]))]
		if p.avoided[p.terminals][p.origin[candidate.other]] {
			continue
		}
		if !found || best.other == p.sink || candidate.use < best.use && candidate.other != p.sink {
			best, found = candidate, true
		}
	}
	return best, found
}

// take extends a path, and returns its extra cost, or +Inf.
func (a *audit[R]) take(p *partial[R], along arc) float64 {
	a.steps++
	p.edges, p.use = append(slices.Clip(p.edges), along.edge), p.use+a.prices.Edges[along.edge].Use
	along.use = 0
	if !a.prices.add(&p.tally, &along) || a.prices.Budget > 0 && p.use > a.prices.Budget {
		return math.Inf(1)
	}
	p.trail.use = int32(min(p.use, a.prices.Budget))
	extra, err := a.extend(&p.trail, along.edge, along.other == a.prices.sink)
	if err != nil && a.broken == nil {
		a.broken = fmt.Errorf("%w, on the path of the edges %v", err, p.edges)
	}
	return extra
}

// compare takes two paths on to the sink by the same random edges. The first must not fall behind by more than its lead.
func (a *audit[R]) compare(v int32, one, other partial[R], lead float64) error {
	const rounding = 1e-9
	first, second, lag, size := one.edges, other.edges, 0.0, 0.0
	for v != a.prices.sink {
		next, extra := a.goOn(v, &other)
		if math.IsInf(extra, 1) || a.passes(one, next.other) {
			return nil
		}
		v, size = next.other, size+extra
		if lag < math.Inf(1) {
			lag += a.take(&one, next) - extra
		}
	}
	rest := other.edges[len(second):]
	switch {
	case a.isBroken():
	case math.IsInf(lag, 1):
		return fmt.Errorf("after the edges %v a path may not go on by the edges %v, and after %v it may", first, rest, second)
	case lag > lead+rounding*(size+lead):
		return fmt.Errorf("after the edges %v a path pays %.6g more on the edges %v than after %v", first, lag, rest, second)
	case one.side != other.side:
		return fmt.Errorf("after the edges %v a path gets another side on the edges %v than after %v", first, rest, second)
	}
	return nil
}

// goOn takes a path along a random edge that it may take, and more often to the sink than elsewhere. It returns
// the extra cost, or +Inf if it found none.
func (a *audit[R]) goOn(v int32, p *partial[R]) (arc, float64) {
	const tries = 6
	toSink := slices.IndexFunc(a.prices.out[v], func(b arc) bool { return b.other == a.prices.sink })
	for try := range tries {
		next, found := a.pick(v, 1+a.random.IntN(2))
		if toSink >= 0 && (try == tries-1 || a.random.IntN(3) == 0) {
			next, found = a.prices.out[v][toSink], true
		}
		if trial := *p; found && !a.passes(trial, next.other) {
			if extra := a.take(&trial, next); extra < math.Inf(1) {
				*p = trial
				return next, extra
			}
		}
	}
	return arc{}, math.Inf(1)
}

// finish takes a path to the sink if some random way leads there.
func (a *audit[R]) finish(v int32, p partial[R]) {
	for v != a.prices.sink {
		next, extra := a.goOn(v, &p)
		v = next.other
		if math.IsInf(extra, 1) {
			return
		}
	}
}

func (a *audit[R]) passes(p partial[R], v int32) bool {
	return !a.prices.isAcyclic && slices.ContainsFunc(p.edges, func(edge int32) bool {
		return a.prices.Edges[edge].To == int(v)
	})
}

// used is what dominance compares. With no budget that is nothing, or on a graph with cycles the number of edges.
func (a *audit[R]) used(p partial[R]) int {
	switch {
	case a.prices.Budget > 0:
		return p.use
	case !a.prices.isAcyclic:
		return len(p.edges)
	}
	return 0
}

func (a *audit[R]) isBroken() bool { return a.broken != nil }
