package paths

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/windows"
)

// repeatsTasks reports whether some path of a network with no cycles has a task twice. It follows 64 tasks at a time.
func (n *network) repeatsTasks() bool {
	seen, places := make(map[int32]bool), make(map[int32]int)
	for _, vertex := range n.Vertices {
		for _, task := range vertex.Tasks {
			if _, isPlaced := places[task]; seen[task] && !isPlaced {
				places[task] = len(places)
			}
			seen[task] = true
		}
	}
	order, behind := slices.Concat(n.layers...), make([]uint64, len(n.Vertices))
	for word := 0; 64*word < len(places); word++ {
		for _, v := range order {
			behind[v] = 0
			for _, a := range n.in[v] {
				behind[v] |= behind[a.other]
			}
			for _, task := range n.Vertices[v].Tasks {
				if place, isShared := places[task]; isShared && place/64 == word {
					if behind[v]>>(place%64)&1 != 0 {
						return true
					}
					behind[v] |= 1 << (place % 64)
				}
			}
		}
	}
	return false
}

// reach is how far a resource can go.
type reach struct {
	// greatest is its highest level on any path, and longest what that would be with no windows.
	greatest, longest float64
	// binds is true if some path breaks its windows.
	binds bool
}

func (n *network) reachOf(r *windows.Resource) (own reach) {
	greatest, longest := slices.Clone(r.Low), make([]float64, len(r.Low))
	for _, v := range slices.Concat(n.layers...) {
		for _, a := range n.in[v] {
			level, isAllowed := r.Step(greatest[a.other], a.edge, v)
			greatest[v], own.binds = max(greatest[v], min(level, r.High[v])), own.binds || !isAllowed
			own.greatest = max(own.greatest, greatest[v])
			if !r.IsReset(a.edge) {
				longest[v] = max(longest[v], longest[a.other]+r.Use[a.edge])
			}
			own.longest = max(own.longest, longest[v])
		}
	}
	return own
}

// layered drops the resources that never matter, and gives the network a budget and a stint from those that bind most.
func (l *levels) layered(plain *network) (*network, error) {
	const mostCells = 1 << 24
	l.keepOnly(func(k int) bool { return l.isCharged(k) || plain.reachOf(&l.resources[k]).binds })
	// The budget and the stint are by whether their resource resets.
	var best [2]struct {
		resource  int
		tightness float64
	}
	for k := range l.resources {
		own, kind := plain.reachOf(&l.resources[k]), min(len(l.resources[k].Resets), 1)
		l.spans = append(l.spans, own.greatest+1e-9)
		tightness := own.longest / l.spans[k]
		if l.isCharged(k) && kind == 0 {
			tightness = math.Inf(1)
		}
		if tightness > max(best[kind].tightness, 1) {
			best[kind].resource, best[kind].tightness = k, tightness
		}
	}
	var leastFinish func(int) float64
	if best[0].tightness > 0 {
		leastFinish = l.setBudget(best[0].resource)
	}
	cells := len(l.Vertices) * min(l.Budget+1, mostBuckets)
	if best[1].tightness > 0 && leastFinish == nil && cells*stintUnits <= mostCells {
		l.setStint(best[1].resource)
	}
	return newNetwork(l.Graph, l.usable, leastFinish, nil)
}

const stintUnits = 12

// units returns how many of some equal parts of a resource's range an edge uses, rounded down.
func (l *levels) units(resource, edge int, perLevel float64) int {
	return int(min(l.resources[resource].Use[edge]*perLevel, mostBudget))
}

// setBudget counts a resource in whole units, which are its own if they are fine enough. It returns the LeastFinish of
// a resource that is charged for.
func (l *levels) setBudget(resource int) func(use int) float64 {
	const fewest, most, shave = 256, 1 << 14, 1 - 1e-12
	span, perLevel := l.spans[resource], 1.0
	isFraction := func(use float64) bool { return use != math.Floor(use) }
	if span > most || span < fewest && slices.ContainsFunc(l.resources[resource].Use, isFraction) {
		perLevel = most / span
	}
	l.Budget = int(span*perLevel/shave) + 1
	for k := range l.Edges {
		l.Edges[k].Use = l.units(resource, k, perLevel)
	}
	if !l.isCharged(resource) {
		return nil
	}
	return func(use int) float64 {
		least := math.Inf(1)
		for _, t := range l.terminals() {
			own := 0.0
			for _, c := range l.charges[t.Sink] {
				if c.Resource == resource {
					own += c.Of(shave * float64(use) / perLevel)
				}
			}
			least = min(least, own)
		}
		return least
	}
}

func (l *levels) setStint(resource int) {
	l.Stint = stintUnits
	for k := range l.Edges {
		use := l.units(resource, k, (stintUnits+0.99)/l.spans[resource])
		l.Edges[k].StintUse, l.Edges[k].Renews = uint8(min(use, stintUnits)), l.resources[resource].IsReset(int32(k))
	}
}
