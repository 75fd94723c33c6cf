package buckets

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/pricing"
)

// Rules are further resources, whose states the caller keeps by the ids of labels. They never lower a cost.
type Rules interface {
	// Begin sets a state to that at the source.
	Begin(id int32)
	// Extend sets a state to that of another after an edge. It returns the extra cost, or +Inf.
	Extend(id, parent, edge int32) float64
	// Dominates reports whether a path that is cheaper by a lead stays as good as another.
	Dominates(id, other int32, lead float64) bool
}

// Request is a pricing problem between two terminals.
type Request struct {
	Source, Sink int32
	// VertexCosts has +Inf for a vertex that no path may visit.
	VertexCosts []float64
	// Charge, if set, adds to an edge's cost. Rules may be nil.
	Charge    func(from, to int32) float64
	Rules     Rules
	Threshold float64
	// Limit is positive.
	Limit   int
	Rigour  pricing.Rigour
	Threads int
	History *History
}

// Path has its edges in order, and its reduced cost.
type Path struct {
	Edges []int32
	Cost  float64
}

// Answer has elementary paths below the threshold, the cheapest first. Any cheaper one is at the floor or above.
type Answer struct {
	Paths []Path
	Floor float64
}

// History is what the searches between two terminals have learnt. The zero value knows nothing.
type History struct {
	// carefulWork is that of the widest heuristic, and exactWork that of the last exact search if it ended.
	carefulWork, exactWork int
	// doublings counts those of the work that a bounded search is allowed, one for each that has not ended.
	doublings int
	// order has the resources that have been found to bind first, and binding counts those.
	order   []int
	binding int
	// middle is the bucket at which the two directions meet.
	middle int
}

// problem is a request with the vertices that it leaves open.
type problem struct {
	*Network
	Request
	// local has each vertex's place in open, or -1. inOrder has the places of the inner ones, for each direction.
	open, local []int32
	inOrder     [2][]int32
}

func (p *problem) edgeCost(edge int32) float64 {
	if p.Charge == nil {
		return p.Costs[edge]
	}
	return p.Costs[edge] + p.Charge(p.Edges[edge].From, p.Edges[edge].To)
}

// Pricer has the space for one search at a time.
type Pricer struct {
	problem
	// sweeps are by the parity of a round, and by direction.
	sweeps [2][2]sweep
	// These are the neighbourhoods that searches begin with.
	none, few, first neighbourhoods
	// lastVisit is by item, and is zero between uses.
	lastVisit []int
	found     []Path
	known     map[uint64]int
	spent     int
}

// NewPricer returns one for a network, which several may share.
func NewPricer(n *Network) *Pricer {
	return &Pricer{
		problem: problem{Network: n}, none: n.neighbourhoodsOf(0), few: n.neighbourhoodsOf(fewNeighbours),
		first: n.neighbourhoodsOf(firstNeighbours), lastVisit: make([]int, n.items), known: make(map[uint64]int),
	}
}

// take turns to a request, and reports whether its terminals are open.
func (p *Pricer) take(request Request) bool {
	p.Request, p.found, p.spent, p.open, p.local = request, nil, 0, p.open[:0], scratch.Sized(p.local, len(p.Vertices))
	clear(p.known)
	if h := p.History; h.order == nil {
		*h = History{binding: 1, middle: (p.buckets + 1) / 2}
		for resource := range p.Resources {
			h.order = append(h.order, resource)
		}
		if p.hasFreeCycle || p.Rules != nil {
			h.binding = len(h.order)
		}
	}
	for v := range int32(len(p.local)) {
		p.local[v] = -1
		if p.VertexCosts[v] < math.Inf(1) && (p.isInner(v) || v == p.Source || v == p.Sink) {
			p.local[v], p.open = int32(len(p.open)), append(p.open, v)
		}
	}
	for d := range p.inOrder {
		p.inOrder[d] = p.inOrder[d][:0]
		for _, v := range p.sides[d].order {
			if p.local[v] >= 0 && p.isInner(v) {
				p.inOrder[d] = append(p.inOrder[d], p.local[v])
			}
		}
	}
	hasEnds := len(p.sides[backward].entering[p.Source]) > 0 && len(p.sides[forward].entering[p.Sink]) > 0
	return hasEnds && p.local[p.Source] >= 0 && p.local[p.Sink] >= 0
}

const workPerStep = 2

// A label takes about 60 bytes. Four sweeps are alive at a time, of which the later ones are mostly small.
const boundedLabels, exactLabels = 1_500_000, 12_000_000

// Price tries ever wider heuristics until one finds plenty, and then an exact search if the request asks for one.
func (p *Pricer) Price(ctx context.Context, request Request) (Answer, error) {
	if !p.take(request) {
		return Answer{Floor: math.Inf(1)}, nil
	}
	defer p.release()
	floor, err := p.search(ctx)
	slices.SortStableFunc(p.found, func(a, b Path) int { return cmp.Compare(a.Cost, b.Cost) })
	return Answer{p.found[:min(len(p.found), p.Limit)], floor}, err
}

func (p *Pricer) search(ctx context.Context) (floor float64, _ error) {
	const worthOfExact, mostDoublings = 4, 4 // the first in wide heuristics
	tiers, h := p.heuristics(), p.History
	// Where an exact search is sure to follow, its first round finds as much as a second heuristic.
	tried := 2
	if p.Rigour == pricing.Exact {
		tried = 1
	}
	for k := 0; k < tried && !p.hasPlenty(); k++ {
		if err := p.searchHeuristically(ctx, tiers[k]); err != nil {
			return 0, err
		}
	}
	switch before := p.spent; {
	case p.Rigour == pricing.Exact:
		return p.searchExactly(ctx, exactLabels, math.MaxInt)
	case p.Rigour == pricing.Bounded || p.isSmall():
		floor, err := p.searchExactly(ctx, boundedLabels, int(plan.BriefWork(ctx))<<h.doublings)
		if h.exactWork == 0 {
			h.doublings = min(h.doublings+1, mostDoublings)
		}
		return floor, err
	case p.Rigour == pricing.Quick || p.hasPlenty():
	case h.exactWork > 0 && h.exactWork < worthOfExact*h.carefulWork:
		return p.searchExactly(ctx, boundedLabels, 2*worthOfExact*h.carefulWork)
	default:
		err := p.searchHeuristically(ctx, tiers[2])
		h.carefulWork = p.spent - before
		return math.Inf(-1), err
	}
	return math.Inf(-1), nil
}

// isSmall reports whether an exact search costs next to nothing.
func (p *Pricer) isSmall() bool {
	const fewVertices = 14
	return len(p.open) <= fewVertices
}

func (p *Pricer) hasPlenty() bool {
	const verticesPerColumn = 6
	return verticesPerColumn*len(p.found) >= len(p.open) || len(p.found) >= p.Limit
}

func (p *Pricer) heuristics() []tier {
	h := p.History
	all := []tier{
		{perCell: 2, arcs: 12, memories: p.none, compared: h.binding},
		{perCell: 6, arcs: 24, memories: p.few, compared: len(h.order)},
		{perCell: 24, arcs: 48, memories: p.first, compared: h.binding},
	}
	for k := range all {
		all[k].isElementary, all[k].tracked, all[k].mostLabels = true, h.order, boundedLabels
		// With few buckets, a cell stands for many.
		all[k].perCell *= max(24/p.buckets, 1)
	}
	return all
}

// both runs something for each direction that a heuristic or an exact search can use, and counts the work.
func (p *Pricer) both(ctx context.Context, pair *[2]sweep, directions int, run func(s *sweep, d direction)) error {
	spent := [2]int{}
	err := parallel.Counted(ctx, p.Threads, directions, func(_, d int) int {
		pair[d].spent = 0
		run(&pair[d], direction(d))
		spent[d] = workPerStep * pair[d].spent
		return spent[d]
	})
	p.spent += spent[forward] + spent[backward]
	return cmp.Or(err, ctx.Err())
}

// directions counts those whose paths are columns. A backward sweep knows nothing of the rules.
func (p *Pricer) directions() int {
	if p.Rules != nil {
		return 1
	}
	return 2
}

func (p *Pricer) searchHeuristically(ctx context.Context, t tier) error {
	var paths [2][]Path
	err := p.both(ctx, &p.sweeps[0], p.directions(), func(s *sweep, d direction) {
		s.begin(&p.problem, d, t, p.Threshold)
		s.run(ctx, p.buckets)
		paths[d] = s.paths(2, (p.Limit+1)/p.directions())
	})
	for _, path := range slices.Concat(paths[:]...) {
		if p.broken(path) < 0 {
			p.keep(path)
		}
	}
	return err
}

// broken returns a resource that a path does not keep to, or -1.
func (p *Pricer) broken(path Path) int {
	for k := range p.Resources {
		var isAllowed bool
		r := &p.Resources[k]
		level := r.Low[p.Source]
		for _, edge := range path.Edges {
			if level, isAllowed = r.Step(level, edge, p.Edges[edge].To); !isAllowed {
				return k
			}
		}
	}
	return -1
}

func (p *Pricer) keep(path Path) {
	key := uint64(0)
	for _, edge := range path.Edges {
		key = mixed(key + uint64(edge) + 1)
	}
	at, isKnown := p.known[key]
	if !isKnown {
		at, p.known[key], p.found = len(p.found), len(p.found), append(p.found, path)
	}
	p.found[at].Cost = min(p.found[at].Cost, path.Cost) // the two directions round differently
}

// mixed is the finaliser of SplitMix64.
func mixed(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// least is the cost of the best path found, or the threshold.
func (p *Pricer) least() float64 {
	least := p.Threshold
	for _, path := range p.found {
		least = min(least, path.Cost)
	}
	return least
}

// searchExactly returns a floor, which is the least cost of any path unless the search was cut short.
func (p *Pricer) searchExactly(ctx context.Context, mostLabels, allowance int) (floor float64, _ error) {
	rounds, before := p.newRounds(mostLabels), p.spent
	p.History.exactWork = 0
	for floor = math.Inf(-1); p.spent-before < allowance; {
		threshold := p.least()
		if err := rounds.next(ctx, threshold); err != nil {
			return floor, err
		}
		least, hasLearnt := rounds.learn(threshold)
		floor = max(floor, least)
		if floor >= p.least() {
			p.History.exactWork = p.spent - before
			break
		} else if !hasLearnt && !rounds.canGrow() {
			break
		}
	}
	return floor, nil
}

// release gives up the labels' space if it has grown large.
func (p *Pricer) release() {
	const mostKept = 400_000
	for k := range 4 {
		if s := &p.sweeps[k/2][k%2]; cap(s.steps) > mostKept {
			*s = sweep{}
		}
	}
}
