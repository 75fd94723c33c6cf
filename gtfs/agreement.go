package gtfs

import (
	"github.com/partita-solver/partita/vcsp"
)

func (b *builder) addAgreement() error {
	in := b.Instance
	if b.opts.Costs != nil {
		in.Costs = *b.opts.Costs
	} else {
		in.Costs = vcsp.DefaultCosts()
		in.Costs.DeadheadMinute, in.Costs.SpreadMinute = 2, 1
		b.assume("A bus and a duty each cost %v, so their numbers come first. A minute costs %v at work, %v of spread, and %v more running empty.",
			in.Costs.Bus, in.Costs.WorkMinute, in.Costs.SpreadMinute, in.Costs.DeadheadMinute)
	}
	if b.opts.Rules != nil {
		in.Rules = *b.opts.Rules
		return nil
	}
	in.Rules = vcsp.DefaultRules()
	in.Rules.MaxLayover = 30
	straight, split := &in.Rules.DutyTypes[0], in.Rules.DutyTypes[1]
	for _, t := range in.Trips {
		b.accommodate(straight, t)
	}
	b.assume("A straight duty drives %s to %s, within %s from signing on to signing off.", straight.MinPiece.Clock(), straight.MaxWork.Clock(), straight.MaxSpread.Clock())
	b.assume("A split duty drives two pieces of up to %s, and %s in all, within %s, with a break of %d to %d minutes.",
		split.MaxPiece.Clock(), split.MaxWork.Clock(), split.MaxSpread.Clock(), split.MinBreak, split.MaxBreak)
	b.assume("Signing on and off take %d minutes each, and a bus waits at most %d minutes between trips.", in.Rules.SignOn, in.Rules.MaxLayover)
	return nil
}

// accommodate widens the assumed straight duty until such duties can work a trip
// from the depot and back, whole or else a segment each. So there is always a schedule.
func (b *builder) accommodate(kind *vcsp.DutyType, t vcsp.Trip) {
	in := b.Instance
	place := func(s vcsp.Stop) int { return b.numbers[s.At] }
	depot, last := b.numbers[in.Depot], len(t.Stops)-1
	measure := func(from, to int) (work, spread vcsp.Minutes) {
		work, spread = t.Stops[to].Time-t.Stops[from].Time, in.Rules.SignOn+in.Rules.SignOff
		if from == 0 {
			work += vcsp.Minutes(in.Drive[depot][place(t.Stops[0])])
		} else {
			spread += vcsp.Minutes(in.Walk[depot][place(t.Stops[from])])
		}
		if to == last {
			work += vcsp.Minutes(in.Drive[place(t.Stops[last])][depot])
		} else {
			spread += vcsp.Minutes(in.Walk[place(t.Stops[to])][depot])
		}
		return work, work + spread
	}
	if work, spread := measure(0, last); work <= kind.MaxWork && spread <= kind.MaxSpread {
		kind.MinPiece = min(kind.MinPiece, work)
		return
	}
	for k := range last {
		work, spread := measure(k, k+1)
		kind.MinPiece, kind.MaxPiece, kind.MaxSpread = min(kind.MinPiece, work), max(kind.MaxPiece, work), max(kind.MaxSpread, spread)
		kind.MaxWork = kind.MaxPiece
	}
}
