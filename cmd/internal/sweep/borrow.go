package sweep

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// borrow gives each run the schedules that the same settings found under other agreements, where those are legal and
// cheaper. A looser agreement is then never the dearer by a search's bad luck.
func (s *Sweep) borrow(ctx context.Context, outcomes []Outcome) error {
	var settled []*Outcome
	for k := range outcomes {
		if outcomes[k].settled() && outcomes[k].Run.solves() {
			settled = append(settled, &outcomes[k])
		}
	}
	for _, day := range groupBy(settled, func(o *Outcome) string { return o.Run.day() }) {
		instances := make(map[string]*vcsp.Instance)
		for _, peers := range groupBy(day, func(o *Outcome) string { return fmt.Sprint(o.Run.effective().Settings) }) {
			if err := s.borrowAmong(ctx, peers, instances); err != nil {
				return err
			}
		}
	}
	return nil
}

// borrowAmong goes round until no run gains, since a borrowed schedule may have new types that suit a third agreement.
// It adds to the instances, which are by agreement.
func (s *Sweep) borrowAmong(ctx context.Context, peers []*Outcome, instances map[string]*vcsp.Instance) error {
	type offer struct {
		file, rules string
	}
	var offers []offer
	for _, o := range peers {
		if o.schedule != "" && len(peers) > 1 {
			offers = append(offers, offer{o.schedule, o.Run.agreement()})
		}
	}
	for ; len(offers) > 0; offers = offers[1:] {
		schedule, err := textfile.Read(filepath.Join(s.folder, offers[0].file), vcsp.ReadSchedule)
		if err != nil {
			return err
		}
		for _, o := range peers {
			if instances[o.Run.Rules] == nil {
				if instances[o.Run.Rules], err = s.instance(ctx, o.Run); err != nil {
					return err
				}
			}
			gained, err := s.offer(o, instances[o.Run.Rules], schedule, offers[0].rules)
			if err != nil {
				return err
			}
			if gained {
				offers = append(offers, offer{o.schedule, o.lender})
			}
		}
	}
	return nil
}

// offer makes a schedule that of an outcome if it is legal and cheaper, as it is or with other types for its duties.
func (s *Sweep) offer(o *Outcome, in *vcsp.Instance, offered *vcsp.Schedule, lender string) (gained bool, _ error) {
	const leastShare = 1e-9
	if o.Run.agreement() == lender {
		return false, nil
	}
	for _, duties := range [][]vcsp.Duty{offered.Duties, retyped(in, offered)} {
		schedule := &vcsp.Schedule{Duties: duties, Buses: offered.Buses}
		verdict, err := vcsp.Verify(in, schedule)
		if err != nil {
			return false, err
		}
		if vcsp.BrokenRules(verdict.Violations) != nil || verdict.Cost >= (1-leastShare)*orNaN(o.Value) {
			continue
		}
		schedule.Cost = verdict.Cost
		if schedule, err = schedule.WithOrigin(in); err != nil {
			return false, err
		}
		o.take(in, schedule, verdict.Paid)
		o.schedule, o.lender, gained = strings.TrimSuffix(scheduleFile(o.Run), ".json")+"-borrowed.json", lender, true
		if o.Run.boundsEverySchedule() {
			schedule.Search = &vcsp.Search{LowerBound: o.LowerBound, Planning: vcsp.Integrated}
		} else {
			o.LowerBound = nil
		}
		if err := s.keep(o.schedule, schedule); err != nil {
			return false, err
		}
	}
	return gained, nil
}

// boundsEverySchedule is false if a run's bound holds only for the blocks that it fixed.
func (r Run) boundsEverySchedule() bool {
	return !r.solves() || cmp.Or(r.Settings.Solve.Planning, vcsp.Integrated) == vcsp.Integrated
}

// retyped gives each of a schedule's duties the cheapest of an instance's types as which it is legal, if there is one.
func retyped(in *vcsp.Instance, schedule *vcsp.Schedule) []vcsp.Duty {
	best, least := slices.Clone(schedule.Duties), slices.Repeat([]float64{math.Inf(1)}, len(schedule.Duties))
	for _, kind := range in.Rules.DutyTypes {
		trial := &vcsp.Schedule{Duties: slices.Clone(schedule.Duties), Buses: schedule.Buses}
		for k := range trial.Duties {
			trial.Duties[k].Type = kind.Name
		}
		verdict, err := vcsp.Verify(in, trial)
		if err != nil {
			break // the caller's own check says why
		}
		costs := make(map[string]float64)
		for _, duty := range verdict.Duties {
			costs["duty "+duty.ID] = duty.Cost
		}
		for _, violation := range verdict.Violations {
			delete(costs, violation.Subject)
		}
		for k, duty := range trial.Duties {
			cost, isLegal := costs["duty "+duty.ID]
			if isLegal && cost < least[k] {
				best[k], least[k] = duty, cost
			}
		}
	}
	return best
}
