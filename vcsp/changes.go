package vcsp

import (
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/spp"
)

// Changes compares a schedule with its start.
type Changes struct {
	// Kept are the duties in both, with the same id, moves, times and places. New are the schedule's others.
	Kept int `json:"kept"`
	New  int `json:"new"`
	// Illegal are the start's that no longer fit, and Replaced its others that were not kept.
	Illegal  int `json:"illegal"`
	Replaced int `json:"replaced"`
	// Retimed are the ids of those new duties that have the id and the moves of an old one, at other times.
	Retimed []string `json:"retimed"`
	// Buses, Duties and Paid are the schedule's less the start's. Paid is in minutes, and nil if the start's
	// are not known.
	Buses  int      `json:"buses"`
	Duties int      `json:"duties"`
	Paid   *float64 `json:"paid"`
}

// inheritIDs gives the duties that the start had their ids, and the rest ids that it lacked. It reports,
// by duty, whether the start had it.
func (p *planner) inheritIDs(schedule *Schedule, columns []spp.Column) (inherited []bool) {
	used, number := make(map[string]bool), 0
	for _, old := range p.opts.Start.Duties {
		used[old.ID] = true
	}
	byFirstTask := make(map[int32]int)
	for k, column := range p.legal {
		byFirstTask[slices.Min(column.Tasks)] = k
	}
	given := make(map[string]bool)
	for k, column := range p.InOrder(columns) {
		old, known := byFirstTask[slices.Min(column.Tasks)]
		known = known && slices.Equal(p.legal[old].Path, column.Path)
		inherited = append(inherited, known)
		if known && !given[p.legalIDs[old]] {
			schedule.Duties[k].ID, given[p.legalIDs[old]] = p.legalIDs[old], true
			continue
		}
		for number++; used["D"+strconv.Itoa(number)]; {
			number++
		}
		schedule.Duties[k].ID = "D" + strconv.Itoa(number)
	}
	return inherited
}

// changes compares a legal schedule with the start.
func (p *planner) changes(schedule *Schedule, verdict *Verification, inherited []bool) *Changes {
	start := p.opts.Start
	c := &Changes{
		Illegal: len(start.Duties) - len(p.legal), Retimed: []string{},
		Buses: len(schedule.Buses) - len(start.Buses), Duties: len(schedule.Duties) - len(start.Duties),
	}
	for k, duty := range verdict.Duties {
		if inherited[k] && start.Carried.KeepsTimes(duty.ID, duty) {
			c.Kept++
		} else if inherited[k] {
			c.Retimed = append(c.Retimed, duty.ID)
		}
	}
	c.New, c.Replaced = len(schedule.Duties)-c.Kept, len(p.legal)-c.Kept
	if p.paidBefore != nil {
		c.Paid = new(verdict.Paid - *p.paidBefore)
	}
	return c
}

// paidMinutes returns those of a start as it was made, or nil if they are not known.
func paidMinutes(in *Instance, start *Schedule) *float64 {
	carried := or(start.Carried, Carried{})
	duties := carried.Duties
	if duties == nil && len(carried.Retimed)+len(carried.Altered) == 0 {
		verdict, err := Verify(in, start)
		if err == nil && !slices.ContainsFunc(verdict.Violations, func(v Violation) bool { return v.Rule == "type" }) {
			duties = recordDuties(verdict.Duties)
		}
	}
	if len(duties) != len(start.Duties) {
		return nil
	}
	return new(floats.Sum(each(duties, func(d RecordedDuty) float64 { return d.Paid })))
}
