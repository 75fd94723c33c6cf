package blocks

import (
	"math/rand/v2"

	"github.com/partita-solver/partita/vcsp/internal/rules"
)

// addShifts samples a type's longest working days. One that it misses only weakens the bound.
func (f *busFlow) addShifts(kind int) {
	const perPeriodAndPiece, walk = 15, 15
	t, s := &f.Day.Rules.DutyTypes[kind], f.Ranges(kind)
	random, pieces := rand.New(rand.NewPCG(1, 0)), int32(s.Pieces)
	// Half of all draws are at the ends, where the best shifts mostly are.
	between := func(low, high int32) int32 {
		span := max(high-low, 0)
		return low + min(max(random.Int32N(2*span+1)-span/2, 0), span)
	}
	costs, signing := f.Day.Costs, f.Day.Rules.SignOn+f.Day.Rules.SignOff
	day, perPeriod := f.lastMinute-f.firstMinute, perPeriodAndPiece*pieces
	lead := min(s.MaxPiece, day) / 2
	for k := range (day + 2*lead) / f.period * perPeriod {
		start, work := f.firstMinute-lead+k*f.period/perPeriod, min(s.MaxWork, s.MaxSpread-signing-(pieces-1)*s.MinBreak)
		if t.Pay.Minute > 0 {
			// Under pay, the longest day need not be the cheapest by the minute.
			work = between(min(max(t.Pay.Guarantee-signing, work/2), work), work)
		}
		time, rest, pauses, paidPauses := start, s.MaxSpread-signing-work, int32(0), 0.0
		f.put(f.firstSide+f.Rows.TypeRow(int32(kind)), 1)
		f.put(f.pieces, float64(pieces))
		for left := pieces - 1; left >= 0; left-- {
			length := min(between(max(s.MinPiece, work-left*s.MaxPiece), min(s.MaxPiece, work-left*s.MinPiece)), s.MaxPiece)
			f.eachPeriod(time, time+length, f.put)
			if time, work = time+length, work-length; left > 0 {
				pause := between(s.MinBreak, min(s.MaxBreak+walk, rest-(left-1)*s.MinBreak))
				time, rest, pauses, paidPauses = time+pause, rest-pause, pauses+pause, paidPauses+rules.BreakPay(&t.Pay, pause)
			}
		}
		spread := time - start + signing
		f.finish(costs.Duty + costs.Piece*float64(pieces) + costs.SpreadMinute*float64(spread) + t.Cost + rules.PayCost(&t.Pay, spread, spread-pauses, paidPauses))
	}
}
