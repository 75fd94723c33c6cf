package ruin

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// search is a solution, with what is needed to undo the step in hand.
type search struct {
	*Network
	random *rand.Rand
	// routes has at least one empty one of each kind. saved has the earlier state of those that are changed.
	routes, saved []route
	changed       []int
	// owner is by task: its route, or -1. absent lists those with none.
	owner               []int
	absent, savedAbsent []int32
	// cost is that of the solution before the step.
	cost   float64
	counts []int
	trial  route
	// unblinking counts the places to try before the next is passed over.
	unblinking int
	spent      int
}

func newSearch(n *Network, start []Route, random *rand.Rand) *search {
	s := &search{
		Network: n, random: random, owner: slices.Repeat([]int{-1}, len(n.Prices)), counts: make([]int, len(n.Kinds)),
	}
	for _, r := range start {
		s.add(route{kind: r.Kind, edges: slices.Clone(r.Edges)})
	}
	for kind := range n.Kinds {
		s.add(route{kind: kind})
	}
	for task, owner := range s.owner {
		if owner < 0 {
			s.absent = append(s.absent, int32(task))
		}
	}
	return s
}

func (s *search) add(r route) {
	s.measure(&r)
	s.routes, s.saved = append(s.routes, r), append(s.saved, route{})
	s.own(len(s.routes)-1, len(s.routes)-1)
}

// own gives a route's tasks an owner, and counts the route in or, for the owner -1, out.
func (s *search) own(k, owner int) {
	r := &s.routes[k]
	if r.isEmpty() {
		return
	}
	for _, v := range r.vertices {
		for _, task := range s.Tasks[v] {
			s.owner[task] = owner
		}
	}
	s.counts[r.kind] += min(2*owner+1, 1)
	s.spent += 3 * len(r.vertices)
}

// replace makes the trial a route, if it keeps to the windows.
func (s *search) replace(k int) bool {
	s.spent += 40 + 10*len(s.trial.edges)*(1+len(s.Resources))
	if !s.measure(&s.trial) {
		return false
	}
	s.own(k, -1)
	if !slices.Contains(s.changed, k) {
		s.changed = append(s.changed, k)
		s.saved[k].copyFrom(&s.routes[k])
	}
	s.routes[k], s.trial = s.trial, s.routes[k]
	s.own(k, k)
	return true
}

func (s *search) accept() {
	s.cost, s.changed, s.savedAbsent = s.costNow(), s.changed[:0], append(s.savedAbsent[:0], s.absent...)
}

func (s *search) undo() {
	for _, k := range s.changed {
		s.own(k, -1)
	}
	for _, k := range s.changed {
		s.routes[k], s.saved[k] = s.saved[k], s.routes[k]
		s.own(k, k)
	}
	s.changed, s.absent = s.changed[:0], append(s.absent[:0], s.savedAbsent...)
}

func (s *search) costNow() (cost float64) {
	for k := range s.routes {
		cost += s.routes[k].cost
	}
	for _, task := range s.absent {
		cost += s.priceOf(s.Prices[task])
	}
	for k, kind := range s.Kinds {
		cost += float64(max(kind.Fewest-s.counts[k], 0)) * s.priceOf(kind.Shortfall)
	}
	return cost
}

func (s *search) current() (routes []Route) {
	for _, r := range s.routes {
		if !r.isEmpty() {
			routes = append(routes, Route{r.kind, slices.Clone(r.edges)})
		}
	}
	return routes
}

// typicalCost is the mean size of the cost of an edge in use, but for the first ones, which have the fixed costs.
func (s *search) typicalCost() float64 {
	sum, count := 0.0, 1e-9
	for _, r := range s.routes {
		for _, cost := range r.costs[1:] {
			sum, count = sum+math.Abs(cost), count+1
		}
	}
	return sum / count
}

// ruin takes a string from each of a few routes near a random task.
func (s *search) ruin() {
	const meanRemoved, longestString = 10, 10
	task, routes := s.random.IntN(len(s.owner)), 1e-9
	if len(s.places[task]) == 0 {
		return
	}
	for _, count := range s.counts {
		routes += float64(count)
	}
	longest := min(longestString, float64(len(s.owner))/routes)
	strings := 1 + int(s.random.Float64()*(4*meanRemoved/(1+longest)-1))
	for _, v := range s.near[s.places[task][s.random.IntN(len(s.places[task]))]] {
		k := s.owner[s.Tasks[v][0]]
		if len(s.changed) == strings {
			break
		} else if k < 0 || slices.Contains(s.changed, k) {
			continue
		}
		if place := slices.Index(s.routes[k].vertices, v); place > 0 {
			s.removeString(k, place, longest)
		}
	}
}

// removeString takes out some vertices around a place. Half the time it spares a run of them in the middle.
func (s *search) removeString(k, place int, longest float64) {
	const longerSpared = 0.9
	inner := len(s.routes[k].vertices) - 2
	length, spared := min(1+int(s.random.Float64()*min(float64(inner), longest)), inner), 0
	if length > 1 && length < inner && s.random.IntN(2) == 0 {
		for spared = 1; length+spared < inner && s.random.Float64() < longerSpared; {
			spared++
		}
	}
	span := length + spared
	earliest := max(place-span+1, 1)
	first := earliest + s.random.IntN(min(place, inner-span+1)-earliest+1)
	if spared > 0 {
		head := 1 + s.random.IntN(length-1)
		s.remove(k, first+head+spared, length-head)
		length = head
	}
	s.remove(k, first, length)
}

// remove takes a run of vertices out of a route, if an edge bridges the gap. A route that has no task left is emptied.
func (s *search) remove(k, first, length int) {
	r, before := &s.routes[k], len(s.absent)
	if first+length >= len(r.vertices) {
		return
	}
	hasTask := func(v int32) bool { return len(s.Tasks[v]) > 0 }
	bridge := s.cheapest[r.vertices[first-1]][r.vertices[first+length]]
	s.trial.kind, s.trial.edges = r.kind, s.trial.edges[:0]
	if slices.ContainsFunc(r.vertices[:first], hasTask) || slices.ContainsFunc(r.vertices[first+length:], hasTask) {
		if bridge < 0 {
			return
		}
		s.trial.edges = append(append(append(s.trial.edges, r.edges[:first-1]...), bridge), r.edges[first+length:]...)
	}
	for _, v := range r.vertices[first : first+length] {
		s.absent = append(s.absent, s.Tasks[v]...)
	}
	if !s.replace(k) {
		s.absent = s.absent[:before]
	}
}

// recreate inserts the absent tasks, at random or by how far they are from a source or how soon they are due.
func (s *search) recreate() {
	s.random.Shuffle(len(s.absent), func(i, j int) { s.absent[i], s.absent[j] = s.absent[j], s.absent[i] })
	if rule := s.random.IntN(10); rule < 6 {
		key := s.orderOf(rule)
		slices.SortFunc(s.absent, func(a, b int32) int {
			if len(s.places[a]) == 0 || len(s.places[b]) == 0 {
				return len(s.places[a]) - len(s.places[b])
			}
			return cmp.Compare(key(s.places[a][0]), key(s.places[b][0]))
		})
	}
	for _, task := range s.absent {
		if s.owner[task] < 0 {
			s.insert(task)
		}
	}
	s.absent = slices.DeleteFunc(s.absent, func(task int32) bool { return s.owner[task] >= 0 })
}

func (s *search) orderOf(rule int) func(v int32) float64 {
	fromSource := s.leaving[s.Kinds[0].Source]
	if rule < 2 || rule > 2 && len(s.Resources) == 0 {
		return func(v int32) float64 { return -fromSource[v] }
	} else if rule == 2 {
		return func(v int32) float64 { return fromSource[v] }
	}
	r := &s.Resources[s.random.IntN(len(s.Resources))]
	return func(v int32) float64 {
		room := r.High[v] - r.Low[v]
		if edge := s.cheapest[s.Kinds[0].Source][v]; edge >= 0 {
			room -= r.Use[edge]
		}
		return room
	}
}

// insertion puts a vertex after a place of a route.
type insertion struct {
	cost         float64
	route, place int
	vertex       int32
}

// insert gives a task its cheapest place, unless leaving it out is cheaper.
func (s *search) insert(task int32) {
	best := insertion{cost: s.Prices[task], route: -1}
	for _, v := range s.places[task] {
		if !slices.ContainsFunc(s.Tasks[v], func(other int32) bool { return s.owner[other] >= 0 }) {
			s.findPlace(v, &best)
		}
	}
	if best.route < 0 {
		return
	}
	r, wasEmpty := &s.routes[best.route], s.routes[best.route].isEmpty()
	in, out := s.cheapest[r.vertices[best.place]][best.vertex], s.cheapest[best.vertex][r.vertices[best.place+1]]
	s.trial.kind, s.trial.edges = r.kind, append(append(s.trial.edges[:0], r.edges[:best.place]...), in, out)
	if !wasEmpty {
		s.trial.edges = append(s.trial.edges, r.edges[best.place+1:]...)
	}
	kind := r.kind
	isSpare := func(r route) bool { return r.kind == kind && r.isEmpty() }
	if s.replace(best.route) && wasEmpty && !slices.ContainsFunc(s.routes, isSpare) {
		s.add(route{kind: kind})
	}
}

func (s *search) findPlace(v int32, best *insertion) {
	const blinkRate = 0.01
	entering, leaving := s.entering[v], s.leaving[v]
	for k := range s.routes {
		r, saving := &s.routes[k], 0.0
		if kind := &s.Kinds[r.kind]; r.isEmpty() {
			if s.counts[r.kind] >= kind.Most || len(s.Tasks[kind.Source])+len(s.Tasks[kind.Sink]) > 0 {
				continue
			} else if s.counts[r.kind] < kind.Fewest {
				saving = s.priceOf(kind.Shortfall)
			}
		}
		s.spent += 5 + 3*len(r.costs)
		for place, replaced := range r.costs {
			cost := entering[r.vertices[place]] + leaving[r.vertices[place+1]] - replaced - saving
			if !(cost < best.cost) {
				continue
			}
			s.spent, s.unblinking = s.spent+12, s.unblinking-1
			if s.unblinking < 0 {
				s.unblinking = int(s.random.ExpFloat64() / blinkRate)
			} else if s.admits(r, place, v) {
				*best = insertion{cost, k, place, v}
			}
		}
	}
}
