package paths

import (
	"context"

	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
)

// shortlist is the edges of a dense network by which labels were lately kept. Quick searches take turns on it and on
// the whole, where they find the edges for the next.
type shortlist struct {
	*part
	// of is what it was drawn from, and left counts the searches that it may still serve.
	of   *part
	left int
}

// shortened returns a shortlist of a part, if a request can do with one, and otherwise the part.
func (o *Oracle[R]) shortened(ctx context.Context, whole *part, request pricing.Request) *part {
	const denseDegree, turns = 60, 2
	s, hasClasses := &o.short, o.pricers[0].resources.Class != nil
	if request.Rigour > pricing.Quick || !hasClasses || o.parts.cycles != nil || whole.isContracted ||
		whole.arcs < denseDegree*len(whole.origin) {
		return whole
	}
	if s.of != whole || s.left == 0 || !isSubset(freeTasks(request), s.has) {
		*s = shortlist{of: whole, left: turns, part: &part{has: freeTasks(request), isNarrowed: true}}
		return whole
	}
	if s.left == turns {
		s.layout = whole.filtered(o.isOfUse)
		work.Spend(ctx, 8*whole.arcs)
	}
	s.left--
	return s.part
}

func (o *Oracle[R]) isOfUse(edge int32) bool {
	const recent = 12 // searches
	for k := range o.pricers[0].histories {
		if h := &o.pricers[0].histories[k]; h.searches-h.lastKept[edge] <= recent {
			return true
		}
	}
	return false
}

// filtered returns the layout with only some of its edges, and all those of its terminals.
func (l *layout) filtered(keeps func(edge int32) bool) layout {
	own := layout{origin: l.origin, layers: l.layers, ends: l.ends, isShortlist: true}
	isTerminal := make([]bool, len(l.in))
	for _, pair := range l.ends {
		isTerminal[pair[0]], isTerminal[pair[1]] = true, true
	}
	isKept := func(v int, a *arc) bool {
		return isTerminal[v] || isTerminal[a.other] || len(l.in[a.other]) == 1 || keeps(a.edge)
	}
	links := make([]link, 0, l.arcs/8)
	for v, arcs := range l.out {
		for k := range arcs {
			if isKept(v, &arcs[k]) {
				links = append(links, link{int32(v), arcs[k]})
			}
		}
	}
	own.join(links)
	return own
}
