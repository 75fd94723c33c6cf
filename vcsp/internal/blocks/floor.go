package blocks

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Floor returns a reduced cost that no duty is below, with no search of the network. No move
// gains more than its minutes are worth, so no duty gains more than the best shift. That
// is known closely if duties are plain: of one piece or two, with no pay and no rests.
func (p *Prices) Floor(plain bool) float64 {
	f, floor := p.flow, math.Inf(1)
	costs, signing := f.Day.Costs, f.Day.Rules.SignOn+f.Day.Rules.SignOff
	gain := f.gains(p.time)
	for kind := range f.Day.Rules.DutyTypes {
		s := f.Ranges(kind)
		fixed := costs.Duty + costs.SpreadMinute*float64(signing) - p.Side[f.Rows.TypeRow(int32(kind))] - float64(s.Pieces)*f.Anchor[f.pieces]
		if plain {
			floor = min(floor, fixed-bestShift(gain, s, s.MaxSpread-signing, costs.SpreadMinute))
			continue
		}
		for _, shift := range f.looseShifts(gain, kind) {
			floor = min(floor, fixed-shift.gain)
		}
	}
	const rounding = 1e-9
	return floor - rounding*(gain[len(gain)-1]+f.DearestBus()+f.DearestDuty()+math.Abs(floor))
}

// looseShift is a duty that is free to work any minutes of its spread.
type looseShift struct {
	minutes []int32 // from the day's start
	// cost is its type's and its pay, and gain what its minutes are worth beyond that.
	cost, gain float64
}

// looseShifts returns a type's best for each period in which it may start.
func (f *busFlow) looseShifts(gain []float64, kind int) (shifts []looseShift) {
	t := &f.Day.Rules.DutyTypes[kind]
	last, signing := int32(len(gain))-1, f.Day.Rules.SignOn+f.Day.Rules.SignOff
	rate := func(minute int32) float64 { return gain[minute+1] - gain[minute] }
	// A spread that starts within a period holds no better minutes than one period more does.
	for start := int32(0); start < last; start += f.period {
		var minutes []int32
		for minute := max(start, t.Start.Min-f.firstMinute); minute < min(start+f.period+t.Spread.Max-signing, last, t.End.Max-f.firstMinute); minute++ {
			minutes = append(minutes, minute)
		}
		slices.SortStableFunc(minutes, func(a, b int32) int { return cmp.Compare(rate(b), rate(a)) })
		best, total := looseShift{gain: math.Inf(-1)}, 0.0
		for work := range min(int32(len(minutes)), f.Ranges(kind).MaxWork) + 1 {
			if work > 0 {
				total += rate(minutes[work-1])
			}
			if cost := t.Cost + rules.PayCost(&t.Pay, work+signing, work+signing, 0); total-cost > best.gain {
				best = looseShift{minutes[:work], cost, total - cost}
			}
		}
		shifts = append(shifts, best)
	}
	return shifts
}

// addLooseShifts gives the flow those that its duals favour, so that its floor nears zero.
func (f *busFlow) addLooseShifts() {
	gain, costs, signing := f.gains(f.timePrices()), f.Day.Costs, f.Day.Rules.SignOn+f.Day.Rules.SignOff
	for kind := range f.Day.Rules.DutyTypes {
		for _, s := range f.looseShifts(gain, kind) {
			f.put(f.firstSide+f.Rows.TypeRow(int32(kind)), 1)
			f.put(f.pieces, float64(f.Ranges(kind).Pieces))
			for _, minute := range slices.Sorted(slices.Values(s.minutes)) {
				f.put(f.firstPeriod+minute/f.period, 1/float64(f.period))
			}
			f.finish(costs.Duty + costs.SpreadMinute*float64(signing+int32(len(s.minutes))) + s.cost)
		}
	}
}

// gains are the time prices less the cost of spread, since minutes at work count in that too.
// A shift may as well idle through a minute that is worth less.
func (f *busFlow) gains(time timePrices) []float64 {
	gain := make([]float64, len(time.until))
	for minute := 1; minute < len(gain); minute++ {
		gain[minute] = gain[minute-1] + max(time.until[minute]-time.until[minute-1]-f.Day.Costs.SpreadMinute, 0)
	}
	return gain
}

// bestShift returns the most that one or two pieces within a span can gain. The time between
// them has no upper limit, since it includes a walk. On a long day, it only bounds that.
func bestShift(gain []float64, s network.Ranges, span int32, breakMinute float64) (best float64) {
	const mostSteps = 1e9
	last := int32(len(gain)) - 1
	piece := func(from, to int32) float64 { return gain[min(to, last)] - gain[min(from, last)] }
	if s.Pieces == 1 || float64(last)*float64(s.MaxPiece)*float64(span) > mostSteps {
		for start := range last {
			best = max(best, piece(start, start+min(s.MaxPiece, span)))
		}
		return float64(s.Pieces) * best
	}
	for start := range last {
		for length := range min(s.MaxPiece, s.MaxWork, span) + 1 {
			first, left := piece(start, start+length), min(s.MaxPiece, s.MaxWork-length)
			for resume := start + length + s.MinBreak; resume < start+span; resume++ {
				if best = max(best, first+piece(resume, min(resume+left, start+span))-breakMinute*float64(resume-start-length)); resume+left >= start+span {
					break
				}
			}
		}
	}
	return best
}
