package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// measure is a column of results, which is NaN where a run has none.
type measure struct {
	name     string
	decimals int
	of       func(Outcome) float64
}

func orNaN(value *float64) float64 { return *cmp.Or(value, new(math.NaN())) }

var (
	value   = measure{"value", 4, func(o Outcome) float64 { return orNaN(o.Value) }}
	seconds = measure{"seconds", 3, func(o Outcome) float64 { return o.Seconds.Total }}

	measures = []measure{
		value,
		{"lower_bound", 4, func(o Outcome) float64 { return orNaN(o.LowerBound) }},
		{"buses", 2, func(o Outcome) float64 { return o.Buses }},
		{"duties", 2, func(o Outcome) float64 { return o.Duties }},
		{"iterations", 0, func(o Outcome) float64 { return float64(o.Iterations) }},
		{"partition_changes", 0, func(o Outcome) float64 { return float64(o.PartitionChanges) }},
		{"mean_rows", 1, func(o Outcome) float64 { return o.MeanRows }},
		{"mean_degenerate", 1, func(o Outcome) float64 { return o.MeanDegenerate }},
		{"fractional", 0, func(o Outcome) float64 { return float64(o.Fractional) }},
		seconds,
		{"seconds_master", 3, func(o Outcome) float64 { return o.Seconds.Master }},
		{"seconds_pricing", 3, func(o Outcome) float64 { return o.Seconds.Pricing }},
		{"seconds_disaggregation", 3, func(o Outcome) float64 { return o.Seconds.Disaggregation }},
		{"seconds_partition", 3, func(o Outcome) float64 { return o.Seconds.Partition }},
	}

	secondsToGood = measure{"seconds_to_good", 3, func(o Outcome) float64 { return o.secondsToGood }}
	paidHours     = measure{"paid_hours", 1, func(o Outcome) float64 { return orNaN(o.PaidHours) }}
	countedWork   = measure{"work", 0, func(o Outcome) float64 { return orNaN(o.Work) }}
	ownValue      = measure{"own_value", 4, func(o Outcome) float64 { return orNaN(o.ownValue) }}
)

// mixOf has a measure for each type of duty that some run's schedule has.
func mixOf(outcomes []Outcome) (mix []measure) {
	for _, o := range outcomes {
		for _, own := range o.DutyTypes {
			if name := "duties_" + own.Name; !slices.ContainsFunc(mix, func(m measure) bool { return m.name == name }) {
				mix = append(mix, measure{name, 2, func(o Outcome) float64 { return o.dutiesOf(own.Name) }})
			}
		}
	}
	return mix
}

// day names a run's timetable, and problem adds its rules.
func (r Run) day() string {
	if r.Size != nil {
		return fmt.Sprint(r.Instance, ", seed ", r.Settings.Seed)
	}
	return r.Instance
}

func (r Run) problem() string { return fmt.Sprintln(r.day(), r.Rules) }

// markGood finds when each run first had a schedule within 3% of the best that any run found for its day.
func markGood(outcomes []Outcome) {
	const good = 1.03
	best := make(map[string]float64)
	for _, o := range outcomes {
		if cost, known := best[o.Run.problem()]; o.Value != nil && (!known || *o.Value < cost) {
			best[o.Run.problem()] = *o.Value
		}
	}
	for k, o := range outcomes {
		outcomes[k].secondsToGood = math.NaN()
		if at := slices.IndexFunc(o.Schedules, func(s Found) bool { return s.Cost <= good*best[o.Run.problem()] }); at >= 0 {
			outcomes[k].secondsToGood = o.Schedules[at].Seconds
		}
	}
}

// mean is over the runs that have a result.
func (m measure) mean(outcomes []Outcome) float64 {
	var values []float64
	for _, o := range outcomes {
		if o.settled() && !math.IsNaN(m.of(o)) {
			values = append(values, m.of(o))
		}
	}
	return stat.Mean(values, nil)
}

func (m measure) cell(outcomes ...Outcome) string {
	if mean := m.mean(outcomes); !math.IsNaN(mean) {
		return fmt.Sprintf("%.*f", m.decimals, mean)
	}
	return ""
}
