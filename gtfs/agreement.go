package gtfs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

func (b *builder) addAgreement() error {
	in := b.Instance
	if b.opts.Costs != nil {
		in.Costs = *b.opts.Costs
	} else {
		in.Costs = vcsp.DefaultCosts()
		in.Costs.DeadheadMinute, in.Costs.SpreadMinute = 2, 1
		b.assume("A bus and a duty each cost %v, so the fewest of them come first. Then a minute costs %v with a bus, %v from signing on to signing off, and %v more if the bus runs empty.",
			in.Costs.Bus, in.Costs.WorkMinute, in.Costs.SpreadMinute, in.Costs.DeadheadMinute)
	}
	if b.opts.Rules != nil {
		in.Rules = *b.opts.Rules
		return cmp.Or(b.locate("relief_places", &in.Rules.ReliefPlaces), b.locate("break_places", &in.Rules.BreakPlaces))
	}
	in.Rules = vcsp.DefaultRules()
	in.Rules.MaxLayover = 30
	b.assume("These rules allow no recovery time between trips, and know no meals or pay; --rules european and --rules north-american do.")
	b.assume("Signing on and off take %d minutes each, and a bus waits at most %d minutes between trips.", in.Rules.SignOn, in.Rules.MaxLayover)
	b.holdBlocks()
	straight, split, long := &in.Rules.DutyTypes[0], in.Rules.DutyTypes[1], vcsp.DutyType{Name: "long", Pieces: 1, MinPiece: math.MaxInt32, MaxCount: new(0)}
	for _, j := range b.journeys {
		if j.previous == nil {
			b.accommodate(straight, &long, j)
		}
	}
	b.assume("A straight duty drives %s to %s, within %s from signing on to signing off.", straight.MinPiece.Clock(), straight.MaxWork.Clock(), straight.MaxSpread.Clock())
	b.assume("A split duty drives two pieces of up to %s, and %s in all, within %s, with a break of %d to %d minutes.",
		split.MaxPiece.Clock(), split.MaxWork.Clock(), split.MaxSpread.Clock(), split.MinBreak, split.MaxBreak)
	if *long.MaxCount > 0 {
		in.Rules.DutyTypes = append(in.Rules.DutyTypes, long)
		b.assume("Some stretches with no relief point, %d in all, are too long for those duties. Only as many long duties are allowed, which drive %s to %s unbroken.",
			*long.MaxCount, long.MinPiece.Clock(), long.MaxPiece.Clock())
	}
	return nil
}

// locate replaces the stops in a rule's list, given by id or by name, by the instance's locations.
func (b *builder) locate(key string, names *[]string) error {
	ids := (*names)[:0:0]
	for _, name := range *names {
		if _, isLocation := b.numbers[name]; isLocation {
			ids = append(ids, name)
			continue
		}
		stations, err := b.mustName(name)
		if err != nil {
			return fmt.Errorf("rules: %s: %w", key, err)
		}
		found := false
		for _, s := range stations {
			_, isLocation := b.numbers[s.id]
			found = found || isLocation
			if isLocation && !slices.Contains(ids, s.id) {
				ids = append(ids, s.id)
			}
		}
		if !found {
			return fmt.Errorf("rules: %s: no trip has an end or a relief point at %q; --relief can make it one", key, name)
		}
	}
	*names = ids
	return nil
}

// accommodate sees that one-piece duties can work a journey and those linked after it,
// from the depot and back. So there is always a schedule. A stretch that is too long
// for a straight duty gets a long one, of which there are no more than such stretches.
func (b *builder) accommodate(straight, long *vcsp.DutyType, first *journey) {
	var way []vcsp.Stop
	for j := first; j != nil; j = j.next {
		way = append(way, j.stops...)
	}
	in, depot := b.Instance, b.nearestDepot(first, way[len(way)-1].At, way[0].At)
	// The runs from and to the depot go with the first and the last stretch.
	start, end := &way[0], &way[len(way)-1]
	*start = vcsp.Stop{At: depot, Time: start.Time - b.driving(depot, start.At)}
	*end = vcsp.Stop{At: depot, Time: end.Time + b.driving(end.At, depot)}
	measure := func(from, to vcsp.Stop) (work, spread vcsp.Minutes, fits bool) {
		walks := in.Walk[b.numbers[depot]][b.numbers[from.At]] + in.Walk[b.numbers[to.At]][b.numbers[depot]]
		work = to.Time - from.Time
		spread = work + in.Rules.SignOn + in.Rules.SignOff + vcsp.Minutes(walks)
		return work, spread, work <= straight.MaxWork && spread <= straight.MaxSpread
	}
	for from := 0; from < len(way)-1; {
		to := from + 1
		for further := to; further < len(way) && way[further].Time-way[from].Time <= straight.MaxWork; further++ {
			if _, _, fits := measure(way[from], way[further]); fits {
				to = further
			}
		}
		if work, spread, _ := measure(way[from], way[to]); work <= straight.MaxWork {
			straight.MinPiece, straight.MaxSpread = min(straight.MinPiece, work), max(straight.MaxSpread, spread)
		} else {
			long.MinPiece, long.MaxPiece, long.MaxSpread = min(long.MinPiece, work), max(long.MaxPiece, work), max(long.MaxSpread, spread)
			long.MaxWork, *long.MaxCount = long.MaxPiece, *long.MaxCount+1
		}
		from = to
	}
}
