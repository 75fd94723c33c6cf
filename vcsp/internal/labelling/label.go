package labelling

import (
	"github.com/partita-solver/partita/vcsp/internal/rules"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// label is a duty so far.
type label struct {
	// cost is its reduced cost without the terms on the spread and without pay.
	cost float64
	// linear is that with those terms by the first minorant, and lowerBound a bound on the whole duty.
	linear, lowerBound float64
	paidBreaks         float64

	rules.Progress
	pieceFrom, breaks int32
	// ageFrom is when the age began that the completions know it by.
	ageFrom int32
	// step is its place in the trail, or its parent's until it is extended.
	step   int32
	pieces uint8
}

// start returns the label of a duty whose first piece begins at a time.
func (s *shape) start(signOn, time int32) label {
	return label{
		Progress: s.Resources.Begin(signOn, min(signOn+s.Spread.Max, s.End.Max)), pieceFrom: time, ageFrom: time,
		pieces: 1, step: -1,
	}
}

func (s *shape) rest(l *label, length int32) {
	l.breaks, l.paidBreaks = l.breaks+length, l.paidBreaks+s.BreakPay[length]
}

// reach reports whether a piece may go on until a time.
func (s *shape) reach(l *label, time int32) bool {
	return time-l.pieceFrom <= s.Piece.Max && l.Work <= s.Work.Max && s.Resources.Reach(&l.Progress, time) &&
		time+s.SignOff <= l.SignOffBy
}

// finish returns the reduced cost of signing off after the present piece, or infinity.
func (s *shape) finish(l *label, signOff int32) float64 {
	spread := signOff - l.SignOn
	if signOff < s.End.Min || spread < s.Spread.Min || l.Work < s.Work.Min ||
		int32(l.pieces) < s.Pieces.Min || !s.Resources.Ends(&l.Progress, signOff) {
		return infinity
	}
	return l.cost + s.SpreadMinute*float64(spread) + rules.PayCost(&s.Pay, spread, spread-l.breaks, l.paidBreaks)
}

// dominates reports whether every way on from a node that suits b suits a, at no more
// cost. Less of a resource is better only once its minimum is met, and a limit that a
// cannot reach any more does not count.
func (s *shape) dominates(a, b *label, time int32) bool {
	left := b.SignOffBy - s.SignOff - time
	if a.SignOffBy < b.SignOffBy || a.pieces > b.pieces || a.pieces < b.pieces && int32(a.pieces) < s.Pieces.Min ||
		a.pieceFrom < b.pieceFrom && a.pieceFrom+s.Piece.Max < time+left ||
		a.pieceFrom > b.pieceFrom && time-a.pieceFrom < s.Piece.Min ||
		a.Work > b.Work && a.Work+left > s.Work.Max || a.Work < b.Work && a.Work < s.Work.Min ||
		a.SignOn > b.SignOn && time+s.SignOff-a.SignOn < s.Spread.Min {
		return false
	}
	return a.cost+s.extraPay(a, b, time) <= b.cost &&
		s.Resources.Dominates(&a.Progress, &b.Progress, time, min(left, s.Work.Max-b.Work))
}

// extraPay returns the most by which a's spread and pay can cost more than b's. Pay is
// convex, so a lead costs most at the steepest rate, and a lag saves least at once.
func (s *shape) extraPay(a, b *label, time int32) float64 {
	earlier := float64(b.SignOn - a.SignOn)
	if s.Pay.Minute == 0 {
		return s.SpreadMinute * earlier
	}
	worst := func(steps []timetable.Premium, a, b int32) float64 {
		if a > b {
			a, b = timetable.Never+a-b, timetable.Never
		}
		return rules.Premium(steps, a) - rules.Premium(steps, b)
	}
	onDutyA, onDutyB := time-a.SignOn-a.breaks, time-b.SignOn-b.breaks
	paidA, paidB := float64(onDutyA)+a.paidBreaks, float64(onDutyB)+b.paidBreaks
	if guarantee := float64(s.Pay.Guarantee); paidA < paidB {
		paidA, paidB = max(paidA, guarantee), max(paidB, guarantee)
	}
	premiums := rules.Premiums(&s.Pay, worst(s.Pay.Overtime, onDutyA, onDutyB), worst(s.Pay.SpreadPremium, time-a.SignOn, time-b.SignOn))
	return s.SpreadMinute*earlier + s.Pay.Minute*(paidA-paidB+premiums)
}

// classify puts a label with others that face the rules alike, to a grain in minutes.
// A heuristic keeps only the best of each class.
func (s *shape) classify(l *label, time, owed int32, b *beam) uint64 {
	const owedGrain = 15
	toBreak := min(l.pieceFrom+s.Piece.Max-time, l.MayDrive-l.Driving, l.Until-time)
	class := uint64(l.pieces) | uint64(min((owed+owedGrain-1)/owedGrain, 63))<<10
	if s.limitsLineChanges() {
		class |= uint64(min(l.LineChanges, 31)) << 5
	}
	if l.Until < timetable.Never {
		class |= 1 << 3
	}
	if time-l.pieceFrom < s.Piece.Min {
		class |= 1 << 4
	}
	toEnd := min(l.SignOffBy-time, s.Work.Max-l.Work, s.Resources.Driving-l.Driving)
	return class | uint64(min(toBreak, toEnd)/b.toBreak)<<16 | uint64(toEnd/b.toEnd)<<32 | uint64((time-l.SignOn-l.breaks)/b.onDuty)<<48
}
