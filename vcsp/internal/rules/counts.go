package rules

import (
	"fmt"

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
		return nil
	},
	CheckType: func(t *timetable.DutyType) error {
		switch {
		case t.Count.Min < 0 || t.Count.Min > MostTasks:
			return fmt.Errorf("min_count is %d, and must be from 0 to %d", t.Count.Min, MostTasks)
		case t.Count.Max < t.Count.Min:
			return fmt.Errorf("max_count is %d, below the min_count of %d", t.Count.Max, t.Count.Min)
		case !(t.MinShare >= 0 && t.MinShare <= 1):
			return fmt.Errorf("min_share is %v, and must be from 0 to 1", t.MinShare)
		case !(t.MaxShare >= t.MinShare && t.MaxShare <= 1):
			return fmt.Errorf("max_share is %v, and must be from min_share, %v, to 1", t.MaxShare, t.MinShare)
		}
		return nil
	},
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
