package main

// The rules are in minutes.
const (
	leastWait, leastRest, mostWait    = 30, 540, 2160
	mostLegs, mostFlown, mostDutySpan = 5, 480, 720
	mostDuties, mostSpan              = 4, 5760
	guarantee, spanShare              = 240, 0.25
	deadheadCost, uncoveredCost       = 100, 2000
)

type stepKind uint8

const (
	pass stepKind = iota
	sit
	fly
	ride
	rest // ends a duty
	wake // waits for the next
)

// step is what an edge does to a pairing.
type step struct {
	kind    stepKind
	minutes int16
}

func (s step) credit() float32 {
	switch s.kind {
	case fly:
		return float32(s.minutes)
	case ride:
		return float32(s.minutes) / 2
	}
	return 0
}

// pairing is one so far.
type pairing struct {
	legs                  int8
	span, dutySpan, flown int16
	// credit is the present duty's. away is by how much the pay for the span is above all that has been paid.
	credit, away float32
}

// take returns what the guarantee adds to a duty that the step ends.
func (p *pairing) take(s step) (extra float64, allowed bool) {
	p.span, p.dutySpan = p.span+s.minutes, p.dutySpan+s.minutes
	p.credit, p.away = p.credit+s.credit(), p.away+s.away()
	switch s.kind {
	case rest:
		extra = float64(p.shortfall())
		*p = pairing{span: p.span, away: p.away - p.shortfall()}
	case wake:
		p.dutySpan = 0
	case sit:
		return 0, p.legs < mostLegs && p.dutySpan < mostDutySpan && p.span < mostSpan
	case fly:
		p.legs, p.flown = p.legs+1, p.flown+s.minutes
	case ride:
		p.legs++
	}
	// Room that could never be used should not stop one pairing from dominating another.
	p.flown = max(p.flown, p.dutySpan-(mostDutySpan-mostFlown))
	return extra, p.flown <= mostFlown && p.dutySpan <= mostDutySpan && p.span <= mostSpan
}

func (s step) away() float32 { return spanShare*float32(s.minutes) - s.credit() }

func (p *pairing) shortfall() float32 { return max(guarantee-p.credit, 0) }

func (p *pairing) finish() (float64, bool) { return float64(max(p.shortfall(), p.away)), true }

// dominates weighs the lead against both ways to be paid.
func (p *pairing) dominates(other *pairing, lead float64) bool {
	return p.span <= other.span && p.dutySpan <= other.dutySpan && p.legs <= other.legs && p.flown <= other.flown &&
		float64(max(p.shortfall()-other.shortfall(), p.away-other.away)) <= lead
}
