package pieces

import (
	"context"

	"github.com/partita-solver/partita/internal/scratch"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/rules"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Oracle gives the same answers at any number of threads, and they depend on no earlier call.
type Oracle struct {
	net     *network.Network
	threads int
	// engines are shared with the forks.
	engines *scratch.Pool[engine]
}

// priced are the rules that look only at the ends of pieces.
var priced = []*rules.Rule{
	rules.Layover, rules.KeepLines, rules.Signing, rules.Checks, rules.DepotLayover, rules.ReliefPlaces, rules.BreakPlaces,
	rules.ManyPieces, rules.MinPieces, rules.MinPiece, rules.MaxPiece, rules.MinBreak, rules.MaxBreak,
	rules.MinWork, rules.MaxWork, rules.MinSpread, rules.MaxSpread,
	rules.EarliestStart, rules.LatestStart, rules.EarliestEnd, rules.LatestEnd,
	rules.Counts, rules.Means, rules.TypeCost, rules.Pay, rules.WalkCost,
}

// Suits reports whether a day has no rule but those that this oracle can price.
func Suits(day *timetable.Day) bool { return rules.Among(day, priced) }

// New returns the oracle of one depot's network, which must then not change.
func New(n *network.Network, threads int) *Oracle {
	return &Oracle{n, threads, new(scratch.Pool[engine])}
}

// Fork implements pricing.Forker.
func (o *Oracle) Fork() pricing.Oracle { return new(*o) }

// MoveTo turns the oracle to another part of the same day.
func (o *Oracle) MoveTo(n *network.Network) { o.net = n }

// Price implements pricing.Oracle.
func (o *Oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	e := o.borrow()
	defer o.engines.Return(e)
	return e.price(ctx, request)
}

// Enumerate implements pricing.Enumerator.
func (o *Oracle) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	e := o.borrow()
	defer o.engines.Return(e)
	return e.enumerate(ctx, request)
}

func (o *Oracle) borrow() *engine {
	e := o.engines.BorrowLike(func(e *engine) bool { return e.Network == o.net })
	if e.pricedNetwork == nil {
		*e = newEngine(o.net, o.threads)
	} else if e.Network != o.net {
		e.moveTo(o.net)
	}
	return e
}
