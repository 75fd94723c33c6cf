package verify

import (
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// checkMix checks the limits on the fleet and on the duties of each type.
func (v *Verifier) checkMix(schedule timetable.Plan) {
	v.subject = "schedule"
	if most, buses := v.day.Rules.MaxBuses, len(schedule.Buses); buses > int(most) {
		v.breach("max_buses", float64(most), float64(buses), fmt.Sprintf("it uses %d buses, above the max_buses of %d", buses, most))
	}
	if most, duties := v.day.Rules.MaxDuties, len(schedule.Duties); duties > int(most) {
		v.breach("max_duties", float64(most), float64(duties), fmt.Sprintf("it has %d duties, above the max_duties of %d", duties, most))
	}
	for k, group := range v.day.Rules.Mix() {
		what := "in " + group.Name
		if k < len(v.day.Rules.DutyTypes) {
			what = fmt.Sprintf("of the type %q", group.Name)
		}
		has := func(name string) bool {
			kind := slices.IndexFunc(v.day.Rules.DutyTypes, func(t timetable.DutyType) bool { return t.Name == name })
			return kind >= 0 && group.Has[kind]
		}
		v.checkQuota(schedule.Duties, has, group.Quota, what)
		v.checkMean("spread", has, group.MeanSpread, what, func(d Duty) int32 { return d.SignOff - d.SignOn })
		v.checkMean("work", has, group.MeanWork, what, func(d Duty) int32 { return d.Work })
	}
}

// rounding is what a share may be off by.
const rounding = 1e-9

func (v *Verifier) checkQuota(duties []timetable.Duty, has func(dutyType string) bool, quota timetable.Quota, what string) {
	count := 0
	for _, duty := range duties {
		if has(duty.Type) {
			count++
		}
	}
	share := float64(count) / float64(max(len(duties), 1))
	report := func(rule, side string, limit, actual float64) {
		v.breach(rule, limit, actual, fmt.Sprintf("%d of its %d duties (%.1f%%) are %s, %s the %s of %v", count, len(duties), 100*share, what, side, rule, limit))
	}
	if count < int(quota.Count.Min) {
		report("min_count", "below", float64(quota.Count.Min), float64(count))
	}
	if count > int(quota.Count.Max) {
		report("max_count", "above", float64(quota.Count.Max), float64(count))
	}
	if share < quota.MinShare-rounding {
		report("min_share", "below", quota.MinShare, share)
	}
	if share > quota.MaxShare+rounding {
		report("max_share", "above", quota.MaxShare, share)
	}
}

func (v *Verifier) checkMean(quantity string, has func(dutyType string) bool, most int32, what string, minutes func(Duty) int32) {
	count, total := 0.0, 0.0
	for _, duty := range v.Duties {
		if has(duty.Type) {
			count, total = count+1, total+float64(minutes(duty))
		}
	}
	if total > count*float64(most) {
		v.breach("max_mean_"+quantity, float64(most), total/count,
			fmt.Sprintf("the mean %s of the duties %s is %.2f minutes, above the max_mean_%s of %d", quantity, what, total/count, quantity, most))
	}
}
