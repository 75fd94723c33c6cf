package labelling

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/dutycost"
	"github.com/partita-solver/partita/vcsp/internal/network"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// BandRows hold relaxed paths to the guarantee, overtime, work, driving and changes of line, but only on the mean of each band.
// Their duals are the slopes of the band's minorant, so column generation finds the best of those too.
type BandRows struct {
	// Side is a day's own, with these rows and their variables behind.
	Side spp.Side
	// Guess has a dual for each of these rows.
	Guess     []float64
	first     []int32 // by duty type
	firstSlot int32
	width     int32 // of a band
}

// The rows of a band, with one more for each step of overtime, and then one if changes of line are limited.
const paidRow, workRow, drivingRow, overtimeRow = 0, 1, 2, 3

// rowMinutes is the unit of those rows, in which their duals are of about the size of a task's.
// A change of line counts as changeMinutes of them.
const rowMinutes, changeMinutes = 64, 16

// NewBandRows adds rows to the side of a whole day. The variables are the minutes that are paid beyond the guarantee, and as overtime.
func NewBandRows(n *network.Network, side spp.Side, width int32) *BandRows {
	r := &BandRows{
		Side: spp.Side{Rows: slices.Clone(side.Rows), Variables: slices.Clone(side.Variables)}, firstSlot: math.MaxInt32,
		width: min(width, beamBand),
	}
	lastSlot := int32(0)
	for _, at := range n.Nodes {
		if n.Day.Places[at.Place].Relief {
			r.firstSlot, lastSlot = min(r.firstSlot, slotOf(at.SignOn, r.width)), max(lastSlot, slotOf(at.SignOn, r.width))
		}
	}
	for kind, t := range n.Day.Rules.DutyTypes {
		r.first = append(r.first, int32(len(r.Side.Rows)))
		s := newShape(n, kind)
		most := math.Ceil(float64(n.Tasks()) * float64(t.Spread.Max) * s.PaidRate / rowMinutes)
		for range lastSlot - r.firstSlot + 1 {
			r.add(t.Pay.Minute, most, 1)
			r.add(0, 0, 0)
			r.add(0, 0, 0)
			for _, step := range t.Pay.Overtime {
				r.add(t.Pay.Minute*step.Extra, most, 0)
			}
			if s.limitsLineChanges() {
				r.add(0, 0, 0)
			}
		}
	}
	return r
}

// add makes a row that may be exceeded by at most some units, at a cost for each minute. Its dual begins at a share of that.
func (r *BandRows) add(cost, most, share float64) {
	if most > 0 {
		entries := []spp.Entry{{Row: int32(len(r.Side.Rows)), Value: -1}}
		r.Side.Variables = append(r.Side.Variables, spp.SideVariable{Cost: cost * rowMinutes, Limit: most, Entries: entries})
	}
	r.Side.Rows, r.Guess = append(r.Side.Rows, spp.SideRow{Lower: math.Inf(-1)}), append(r.Guess, -share*cost*rowMinutes)
}

func slotOf(signOn, width int32) int32 { return (signOn + timetable.Never) / width }

func changesRow(b *band) int { return overtimeRow + len(b.Pay.Overtime) }

func (r *BandRows) firstOf(b *band) int32 {
	rows := int32(changesRow(b))
	if b.limitsLineChanges() {
		rows++
	}
	return r.first[b.Kind] + (b.key.slot-r.firstSlot)*rows
}

func (r *BandRows) minorant(b *band, duals spp.Duals) dutycost.Minorant {
	slope := func(row int) float64 { return max(-duals.Side[int(r.firstOf(b))+row]/rowMinutes, 0) }
	m := dutycost.Minorant{Paid: min(slope(paidRow), b.Pay.Minute), Work: slope(workRow)}
	if b.Resources.Driving < timetable.Never {
		m.Driving = slope(drivingRow)
	}
	for step := range b.Pay.Overtime {
		m.OnDuty += slope(overtimeRow + step)
	}
	if b.limitsLineChanges() {
		m.LineChange = slope(changesRow(b)) * changeMinutes
	}
	return m
}

// entries returns those of a path that ends at a vertex.
func (r *BandRows) entries(b *band, l *label, last *vertex) (entries []spp.Entry) {
	put := func(row int, minutes float64) {
		if minutes != 0 {
			entries = append(entries, spp.Entry{Row: r.firstOf(b) + int32(row), Value: minutes / rowMinutes})
		}
	}
	onDuty, longest, excused := last.SignOff-l.SignOn-l.breaks, b.longest(last), b.ExcusedAt(last.SignOff-b.latest)
	put(paidRow, float64(onDuty)+l.paidBreaks-min(b.LeastPaid(), b.PaidRate*float64(longest)))
	put(workRow, float64(l.Work-min(b.Work.Max, longest)))
	if b.Resources.Driving < timetable.Never {
		put(drivingRow, float64(l.Driving-min(b.Resources.Driving, longest)))
	}
	for k, step := range b.Pay.Overtime {
		put(overtimeRow+k, float64(onDuty-min(max(step.After, excused), longest)))
	}
	if b.limitsLineChanges() {
		put(changesRow(b), changeMinutes*float64(l.LineChanges-b.Resources.LineChanges))
	}
	return entries
}
