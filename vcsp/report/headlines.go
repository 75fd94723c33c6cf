package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// headline has a value for each plan, and for two their difference.
type headline struct {
	Label  string
	Values []string
}

func headlineOf(plans []Plan, label string, decimals int, unit string, value func(Plan) float64) headline {
	show := func(sign string, number float64) string {
		if math.IsNaN(number) || math.IsInf(number, 0) {
			return "not known"
		}
		return sign + chart.Grouped(number, decimals) + unit
	}
	line := headline{Label: label}
	for _, p := range plans {
		line.Values = append(line.Values, show("", value(p)))
	}
	if len(plans) == 2 {
		change := value(plans[1]) - value(plans[0])
		line.Values = append(line.Values, show(map[bool]string{true: "+"}[change > 0], change))
	}
	return line
}

func headlines(plans []Plan) (lines []headline) {
	add := func(label string, decimals int, unit string, value func(Plan) float64) {
		lines = append(lines, headlineOf(plans, label, decimals, unit, value))
	}
	add("Buses", 0, "", func(p Plan) float64 { return float64(len(p.Schedule.Buses)) })
	add("Duties", 0, "", func(p Plan) float64 { return float64(len(p.Duties)) })
	add("Trips", 0, "", func(p Plan) float64 { return float64(len(p.Instance.Trips)) })
	add("Hours at work", 1, "", func(p Plan) float64 { return p.hours(func(d vcsp.Itinerary) float64 { return float64(d.Work) }) })
	add("Hours running empty", 1, "", func(p Plan) float64 { return p.hours(func(d vcsp.Itinerary) float64 { return float64(d.Empty) }) })
	if !slices.ContainsFunc(plans, func(p Plan) bool { return p.Kilometres == nil }) {
		add("Kilometres in all", 0, "", func(p Plan) float64 { return *p.Kilometres })
	}
	if slices.ContainsFunc(plans, func(p Plan) bool { return p.emptyKilometres() > 0 }) {
		add("Kilometres empty, estimated", 0, "", Plan.emptyKilometres)
	}
	add("Hours driving", 1, "", Plan.driven)
	add("Paid hours", 1, "", Plan.paid)
	add("Paid to driven", 3, "", func(p Plan) float64 { return p.paid() / p.driven() })
	add("Cost", 0, "", func(p Plan) float64 { return p.Cost })
	add("Lower bound", 0, "", Plan.bound)
	add("Gap", 2, "%", func(p Plan) float64 { return 100 * (p.Cost - p.bound()) / cmp.Or(p.Cost, 1) })
	return lines
}

func (p Plan) hours(minutes func(vcsp.Itinerary) float64) (total float64) {
	for _, duty := range p.Duties {
		total += minutes(duty) / 60
	}
	return total
}

// bound is known only for a legal schedule of the problem that it was proved for.
func (p Plan) bound() float64 {
	if p.search != nil && p.search.LowerBound != nil && p.isLegal() {
		return *p.search.LowerBound
	}
	return math.NaN()
}

func (p Plan) emptyKilometres() (total float64) {
	kilometres := emptyKilometres(p.Instance)
	for _, duty := range p.Duties {
		total += kilometres(duty.Activities...)
	}
	return total
}
