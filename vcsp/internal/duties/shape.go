package duties

import (
	"cmp"
	"context"
	"math/bits"

	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Longer curves prune better, but merging them is most of the cost of pricing.
const (
	workLevels    = 256
	signOffLevels = 256
)

// shape is a duty type with the completion bounds that guide the search for its duties.
type shape struct {
	network.Ranges
	kind                    int32
	longestLead             int32 // from signing on to the first piece
	workGrain, signOffGrain int
	// By node: beforePiece is for beginning the second piece there, and beforeBreak for
	// having ended the first there.
	beforePiece, beforeBreak []completion
	// Likewise, the least beforePiece at the node's place over part of its period; see [window].
	fromPeriodStart, toPeriodEnd []completion
}

func newShape(n *network.Network, kind int) *shape {
	s := &shape{Ranges: n.Ranges(kind), kind: int32(kind)}
	s.workGrain, s.signOffGrain = bits.Len32(uint32(s.MaxWork/workLevels)), bits.Len32(uint32(s.MaxSpread/signOffLevels))
	return s
}

func (s *shape) fit(n *network.Network) {
	s.longestLead = 0
	for _, v := range n.Nodes {
		s.longestLead = max(s.longestLead, v.Time-v.SignOn)
	}
	for _, completions := range []*[]completion{&s.beforePiece, &s.fromPeriodStart, &s.toPeriodEnd, &s.beforeBreak} {
		*completions = sized(*completions, (s.Pieces-1)*len(n.Nodes))
	}
}

// bound returns a lower bound on the cost of a completion within both limits.
func (s *shape) bound(c *completion, workLeft, signOffBy int32) float64 {
	byWork, bySignOff := c.byWork.at(workLeft>>s.workGrain), c.bySignOff.at(signOffBy>>s.signOffGrain)
	if byWork > bySignOff {
		return byWork
	}
	return bySignOff
}

// reset sizes a completion for times to sign off between two.
func (s *shape) reset(c *completion, earliest, latest int32) {
	c.byWork.reset(max(s.MaxWork>>s.workGrain-s.MaxPiece>>s.workGrain-1, 0), min(s.MaxWork, s.MaxPiece)>>s.workGrain)
	c.bySignOff.reset(earliest>>s.signOffGrain, latest>>s.signOffGrain)
}

// boundCompletions fills the completions of a shape of two pieces.
func (o *Oracle) boundCompletions(ctx context.Context, s *shape) error {
	err := parallel.For(ctx, len(o.searchers), len(o.stretches), func(_, k int) {
		for v := o.stretches[k].first; v <= o.stretches[k].last; v++ {
			if o.backward.stopCost[v] < infinity {
				o.boundPiece(s, v)
			}
		}
	})
	return cmp.Or(err, o.boundPeriods(ctx, s), o.boundBreaks(ctx, s))
}

// boundPiece fills the completion for beginning the second piece at v.
func (o *Oracle) boundPiece(s *shape, v int32) {
	c, time := &s.beforePiece[v], o.Nodes[v].Time
	// The curves of a period span the same levels, so that their minimum needs no closing.
	s.reset(c, s.periodStart(time), s.periodStart(time)+s.MaxSpread+s.MaxBreak-s.MinBreak)
	stops, offset := o.stopsFrom(v)
	for _, end := range stops {
		length := end.time - time
		if length > s.MaxPiece {
			break
		}
		if length >= s.MinPiece && end.value < infinity {
			c.byWork.lower(length>>s.workGrain, offset+end.value)
			c.bySignOff.lower(end.reach>>s.signOffGrain, offset+end.value)
		}
	}
	c.close()
}
