package rules

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// PauseTotals ask for pauses that add up to some minutes, and to a share of the driving.
var PauseTotals = &Rule{
	Key:       "pause_totals",
	Binds:     func(_ *timetable.Day, t *timetable.DutyType) bool { return len(t.PauseTotals) > 0 },
	CheckRest: func(r *timetable.Rest) error { return checkTotals(r.PauseTotals) },
	CheckType: func(t *timetable.DutyType) error {
		for _, row := range t.PauseTotals {
			if need := float64(row.Minutes) + row.Share*float64(min(t.Work.Max, t.Spread.Max)); need > mostTotal {
				return fmt.Errorf("pause_totals: a row may ask for %.0f minutes, and the limit is %d", need, mostTotal)
			}
		}
		return nil
	},
	Waive:    func(_ *timetable.Day, t *timetable.DutyType) { t.PauseTotals = nil },
	Resource: func(t *timetable.DutyType) Resource { return totalsOf(t) },
}

// A state holds four totals of sixteen bits.
const mostLengths, mostTotal = 4, math.MaxUint16

func checkTotals(rows []timetable.PauseTotal) (err error) {
	const mostRows, mostShare = 16, 100
	if len(rows) > mostRows || len(lengthsOf(rows)) > mostLengths {
		return fmt.Errorf("pause_totals takes up to %d rows, with up to %d different values of shortest", mostRows, mostLengths)
	}
	for _, row := range rows {
		err = cmp.Or(err, CheckMinutes("pause_totals: after_work", row.AfterWork), CheckMinutes("pause_totals: shortest", row.Shortest),
			CheckMinutes("pause_totals: minutes", row.Minutes), CheckNumber("pause_totals: share", row.Share, mostShare))
	}
	return err
}

func lengthsOf(rows []timetable.PauseTotal) (lengths []timetable.Minutes) {
	for _, row := range rows {
		if !slices.Contains(lengths, row.Shortest) {
			lengths = append(lengths, row.Shortest)
		}
	}
	return lengths
}

// totals remembers, for each of some lengths, the minutes of the pauses that are no shorter.
type totals struct {
	rows    []totalRow
	lengths []timetable.Minutes
}

type totalRow struct {
	timetable.PauseTotal
	// shift is where a state has its total.
	shift int
}

func totalsOf(t *timetable.DutyType) *totals {
	r := &totals{lengths: lengthsOf(t.PauseTotals)}
	for _, row := range t.PauseTotals {
		if row.AfterWork < t.Work.Max {
			r.rows = append(r.rows, totalRow{row, 16 * slices.Index(r.lengths, row.Shortest)})
		}
	}
	return r
}

func (s State) bits() uint64 { return uint64(uint32(s.Minutes)) | uint64(uint32(s.Flags))<<32 }

// lack returns the minutes by which the pauses fall short, with so much driving.
func (r *totalRow) lack(s State, driving timetable.Minutes) float64 {
	const rounding = 1e-9
	return float64(r.Minutes) + r.Share*float64(driving) - float64(uint16(s.bits()>>r.shift)) - rounding
}

func (t *totals) Outline(o *Outline) (remembers bool) {
	o.Pauses = append(o.Pauses, t.lengths...)
	return true
}

// Extend asks to be called again when a row can begin to apply. From then, what it lacks must fit before signing off.
func (t *totals) Extend(s State, d Duty, begin, length timetable.Minutes) (State, Allowance) {
	bits, a := s.bits(), unlimited
	for k, shortest := range t.lengths {
		if length >= shortest {
			bits += min(uint64(length), mostTotal-bits>>(16*k)&mostTotal) << (16 * k)
		}
	}
	s = State{int32(bits), int32(bits >> 32)}
	for k := range t.rows {
		switch lack := t.rows[k].lack(s, d.Driving); {
		case lack <= 0:
		case d.Work > t.rows[k].AfterWork:
			a.Time = min(a.Time, d.SignOffBy-timetable.Minutes(math.Ceil(lack)))
		default:
			a.Time = min(a.Time, begin+length+t.rows[k].AfterWork-d.Work)
		}
	}
	return s, a
}

func (t *totals) Ends(s State, d Duty, _ timetable.Minutes) bool {
	for k := range t.rows {
		if row := &t.rows[k]; d.Work > row.AfterWork && row.lack(s, d.Driving) > 0 {
			return false
		}
	}
	return true
}

func (t *totals) Dominates(a, b State, dutyA, dutyB Duty, _, left timetable.Minutes) bool {
	for k := range t.rows {
		row := &t.rows[k]
		if dutyA.Work+left <= row.AfterWork || row.lack(a, dutyA.Driving+left) <= 0 {
			continue
		}
		if dutyA.Work > dutyB.Work && dutyB.Work <= row.AfterWork || row.lack(a, dutyA.Driving) > row.lack(b, dutyB.Driving) {
			return false
		}
	}
	return true
}

func (t *totals) Owed(s State, d Duty) (owed timetable.Minutes) {
	for k := range t.rows {
		owed = max(owed, timetable.Minutes(math.Ceil(t.rows[k].lack(s, d.Driving))))
	}
	return owed
}
