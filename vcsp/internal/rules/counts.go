package rules

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Counts limits the buses, and the numbers and shares of duties. Each limit is a row, which pricing sees only by its dual.
var Counts = &Rule{
	Key:   "max_count",
	Binds: always,
	CheckRules: func(r *timetable.Rules) error {
		switch {
		case r.MaxBuses < 0:
			return fmt.Errorf("max_buses is %d, and cannot be negative", r.MaxBuses)
		case r.MaxDuties < 0:
			return fmt.Errorf("max_duties is %d, and cannot be negative", r.MaxDuties)
		}
		return checkGroups(r.Groups)
	},
	CheckType: func(t *timetable.DutyType) error { return checkQuota(t.Quota) },
}

// Means limit the spread and the work of a group's duties on average. Each is a row, whose dual prices those minutes.
var Means = &Rule{
	Key: "max_mean_spread",
	Binds: func(day *timetable.Day, _ *timetable.DutyType) bool {
		return slices.ContainsFunc(day.Rules.Groups, func(g timetable.Group) bool { return min(g.MeanSpread, g.MeanWork) != timetable.Never })
	},
}

func checkGroups(groups []timetable.Group) error {
	if len(groups) > mostTypes {
		return fmt.Errorf("there are %d groups, and the limit is %d", len(groups), mostTypes)
	}
	for _, g := range groups {
		if err := cmp.Or(checkQuota(g.Quota), checkOptional("max_mean_spread", g.MeanSpread), checkOptional("max_mean_work", g.MeanWork)); err != nil {
			return fmt.Errorf("%s: %w", g.Name, err)
		}
	}
	return nil
}

func checkQuota(q timetable.Quota) error {
	switch {
	case q.Count.Min < 0 || q.Count.Min > MostTasks:
		return fmt.Errorf("min_count is %d, and must be from 0 to %d", q.Count.Min, MostTasks)
	case q.Count.Max < q.Count.Min:
		return fmt.Errorf("max_count is %d, below the min_count of %d", q.Count.Max, q.Count.Min)
	case !(q.MinShare >= 0 && q.MinShare <= 1):
		return fmt.Errorf("min_share is %v, and must be from 0 to 1", q.MinShare)
	case !(q.MaxShare >= q.MinShare && q.MaxShare <= 1):
		return fmt.Errorf("max_share is %v, and must be from min_share, %v, to 1", q.MaxShare, q.MinShare)
	}
	return nil
}

// CheckMix reports counts or shares that cannot all be met.
func CheckMix(r *timetable.Rules) error {
	count, least, most := int32(0), 0.0, 0.0
	for _, t := range r.DutyTypes {
		count, least, most = count+t.Count.Min, least+t.MinShare, most+t.MaxShare
	}
	switch {
	case count > r.MaxDuties:
		return fmt.Errorf("max_duties is %d, and the min_count of the duty types add up to %d", r.MaxDuties, count)
	case least > 1+1e-9:
		return fmt.Errorf("the min_share of the duty types add up to %.4g, which is more than 1", least)
	case most < 1-1e-9:
		return fmt.Errorf("the max_share of the duty types add up to %.4g, which is less than 1", most)
	}
	return nil
}
