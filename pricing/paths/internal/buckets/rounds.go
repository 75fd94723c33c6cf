package buckets

import (
	"context"
	"math"
	"slices"
)

// rounds are ever tighter relaxations of one request, each of which bounds the next. A later round's threshold must
// not be above an earlier one's.
type rounds struct {
	*Pricer
	mostLabels int
	// memories grow from the first ones. Those that suited other duals would only multiply the labels.
	memories neighbourhoods
	// done counts those that have ended, of which the last has its sweeps at that parity, and its bounds in guides.
	done   int
	guides [2]*bounds
	// tried counts those that have failed too.
	tried int
	last  *[2]sweep
}

func (p *Pricer) newRounds(mostLabels int) *rounds {
	return &rounds{Pricer: p, mostLabels: mostLabels, memories: slices.Clone(p.first)}
}

// canGrow reports whether the next round would remember more than the last did, with nothing learnt.
func (r *rounds) canGrow() bool { return r.tried == 1 && !r.isFull() }

func (r *rounds) isFull() bool { return r.last[forward].isFull || r.last[backward].isFull }

func (r *rounds) hasFailed() bool { return r.last[forward].hasFailed() || r.last[backward].hasFailed() }

// next runs a round.
func (r *rounds) next(ctx context.Context, threshold float64) error {
	h := r.History
	t := tier{
		memories: r.memories, tracked: slices.Clone(h.order[:h.binding]), compared: h.binding, mostLabels: r.mostLabels,
	}
	if r.tried == 0 {
		t.memories = r.few
	}
	r.last, r.tried = &r.sweeps[r.done%2], r.tried+1
	err := r.both(ctx, r.last, 2, func(s *sweep, d direction) {
		s.begin(&r.problem, d, t, threshold)
		s.guide = r.guides[1-d]
		s.run(ctx, []int{h.middle, r.buckets - h.middle}[d])
	})
	if err != nil || r.hasFailed() {
		return err
	}
	r.balance()
	halves := [2]*bounds{r.last[forward].bounds(), r.last[backward].bounds()}
	err = r.both(ctx, r.last, 2, func(s *sweep, d direction) {
		s.guide = halves[1-d]
		s.run(ctx, r.buckets)
	})
	if err == nil && !r.hasFailed() {
		r.guides, r.done = [2]*bounds{r.last[forward].bounds(), r.last[backward].bounds()}, r.done+1
	}
	return err
}

// balance moves the middle towards the direction that had more work in the first half.
func (r *rounds) balance() {
	const worthMoving, ratio = 2e6, 1.4
	ahead, behind := float64(r.last[forward].spent), float64(r.last[backward].spent)
	switch h, step := r.History, r.buckets/64+1; {
	case r.tried > 2 || ahead+behind < worthMoving:
	case ahead > ratio*behind:
		h.middle = max(h.middle-step, 0)
	case behind > ratio*ahead:
		h.middle = min(h.middle+step, r.buckets)
	}
}

// learn keeps the last round's elementary paths, and rules out the best of its others. It returns the floor that the
// round proves, and reports whether the next would be tighter.
func (r *rounds) learn(threshold float64) (floor float64, hasLearnt bool) {
	const perArc, mostPaths, mostLessons = 4, 200, 60
	if r.hasFailed() {
		for _, walk := range slices.Concat(r.last[forward].loops, r.last[backward].loops) {
			hasLearnt = r.forbid(r.cyclesOf(walk)) || hasLearnt
		}
		return math.Inf(-1), hasLearnt && !r.isFull()
	}
	floor = threshold
	for d := range r.directions() {
		lessons := 0
		for k, path := range r.last[d].paths(perArc, mostPaths) {
			if k == 0 && direction(d) == forward {
				floor = path.Cost
			}
			cycles, broken := r.cyclesOf(r.verticesOf(path)), r.broken(path)
			switch {
			case cycles == nil && broken < 0:
				r.keep(path)
				lessons = mostLessons // the dearer paths no longer matter
			case lessons == mostLessons:
			case cycles == nil || k == 0 && broken >= 0:
				hasLearnt = r.bind(broken) || hasLearnt
			case r.tried > 1:
				hasLearnt, lessons = r.forbid(cycles) || hasLearnt, lessons+1
			}
		}
	}
	return floor, hasLearnt
}

func (r *rounds) verticesOf(path Path) []int32 {
	vertices := append(make([]int32, 0, len(path.Edges)+1), r.Source)
	for _, edge := range path.Edges {
		vertices = append(vertices, r.Edges[edge].To)
	}
	return vertices
}

func (r *rounds) forbid(cycles []cycle) (grew bool) {
	for _, c := range cycles {
		grew = r.memories.forbid(c) || grew
	}
	return grew
}

// bind has later rounds keep to a resource, and reports whether they did not.
func (r *rounds) bind(resource int) bool {
	h := r.History
	at := slices.Index(h.order, resource)
	if at < h.binding {
		return false
	}
	h.order[at], h.order[h.binding] = h.order[h.binding], resource
	h.binding++
	return true
}
