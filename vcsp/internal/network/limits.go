package network

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/timetable"
)

// Limit is one on the number of buses, or on the mix of duties.
type Limit struct {
	// Key is the rule's, and Name adds the duty type, the group or the fleet if there is one.
	Key, Name string
	Value     float64
	// Share says that the value is a share of all duties, and Least that it is a minimum.
	Share, Least bool
	// Types says, by duty type, which it is on. It is nil for buses.
	Types []bool
	// fleet is the one that it is on, or -1 for all.
	fleet int
}

// These are the keys of the limits that are no count or share of some types.
const (
	MaxBuses      = "max_buses"
	MaxDuties     = "max_duties"
	MaxMeanSpread = "max_mean_spread"
	MaxMeanWork   = "max_mean_work"
)

// MeanMinutes is the unit of a mean's row. It keeps the entries exact, and near one.
const MeanMinutes = 64

// IsMean reports whether the value is in minutes.
func (l Limit) IsMean() bool { return l.Key == MaxMeanSpread || l.Key == MaxMeanWork }

// LimitsOf returns the limits on the fleets and on the mix of duties.
func LimitsOf(day *timetable.Day) (limits []Limit) {
	r := &day.Rules
	for k, fleet := range day.Fleets {
		if fleet.MaxBuses < timetable.Never {
			limits = append(limits, Limit{Key: MaxBuses, Name: MaxBuses + " of " + fleet.Name, Value: float64(fleet.MaxBuses), fleet: k})
		}
	}
	if r.MaxBuses < timetable.Never {
		limits = append(limits, Limit{Key: MaxBuses, Name: MaxBuses, Value: float64(r.MaxBuses), fleet: -1})
	}
	if r.MaxDuties < timetable.Never {
		limits = append(limits, Limit{Key: MaxDuties, Name: MaxDuties, Value: float64(r.MaxDuties), Types: slices.Repeat([]bool{true}, len(r.DutyTypes))})
	}
	for _, g := range r.Mix() {
		add := func(binds bool, limit Limit) {
			if binds {
				limit.Name, limit.Types = limit.Key+" of "+g.Name, g.Has
				limits = append(limits, limit)
			}
		}
		add(g.Count.Min > 0, Limit{Key: "min_count", Value: float64(g.Count.Min), Least: true})
		add(g.Count.Max < timetable.Never, Limit{Key: "max_count", Value: float64(g.Count.Max)})
		add(g.MinShare > 0, Limit{Key: "min_share", Value: g.MinShare, Share: true, Least: true})
		add(g.MaxShare < 1, Limit{Key: "max_share", Value: g.MaxShare, Share: true})
		add(g.MeanSpread < timetable.Never, Limit{Key: MaxMeanSpread, Value: float64(g.MeanSpread)})
		add(g.MeanWork < timetable.Never, Limit{Key: MaxMeanWork, Value: float64(g.MeanWork)})
	}
	return limits
}

// weight is that of a type's count in the limit's row. A share is taken from each.
func (l Limit) weight(kind int) (weight float64) {
	if l.Types != nil && l.Types[kind] {
		weight = 1
	}
	if l.Share {
		weight -= l.Value
	}
	return weight
}

func (l Limit) fleetWeight(fleet int) float64 {
	if l.Key == MaxBuses && (l.fleet < 0 || l.fleet == fleet) {
		return 1
	}
	return 0
}

func (l Limit) row() spp.SideRow {
	if l.Share {
		l.Value = 0
	}
	if l.Least {
		return spp.SideRow{Lower: l.Value, Upper: math.Inf(1)}
	}
	return spp.SideRow{Lower: math.Inf(-1), Upper: l.Value}
}
