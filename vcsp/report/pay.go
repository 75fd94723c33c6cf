package report

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp"
)

// payParts add up to a duty's paid minutes.
var payParts = []struct {
	label   string
	minutes func(vcsp.Itinerary) float64
}{
	{"Driving in service", func(d vcsp.Itinerary) float64 { return float64(d.Driving - d.Empty) }},
	{"Driving empty", func(d vcsp.Itinerary) float64 { return float64(d.Empty) }},
	{"Waiting with the bus", func(d vcsp.Itinerary) float64 { return float64(d.Work - d.Driving - checks(d)) }},
	{"Checking the bus", func(d vcsp.Itinerary) float64 { return float64(checks(d)) }},
	{"Signing on and off, travel and standing by", func(d vcsp.Itinerary) float64 { return d.Paid.OnDuty - float64(d.Work) }},
	{"Paid breaks", func(d vcsp.Itinerary) float64 { return d.Paid.Breaks }},
	{"Made up to the guarantee", func(d vcsp.Itinerary) float64 { return d.Paid.Guarantee }},
	{"Overtime premium", func(d vcsp.Itinerary) float64 { return d.Paid.Overtime }},
	{"Spread premium", func(d vcsp.Itinerary) float64 { return d.Paid.SpreadPremium }},
	{"Rates by the clock", func(d vcsp.Itinerary) float64 { return d.Paid.Hours }},
	{"All paid hours", func(d vcsp.Itinerary) float64 { return d.Paid.Total() }},
}

func checks(d vcsp.Itinerary) (minutes vcsp.Minutes) {
	for _, move := range slices.Concat(d.Pieces...) {
		minutes += move.Check
	}
	return minutes
}

// payLine is one of those parts in hours, with its share of each plan's pay in percent.
type payLine struct {
	headline
	Shares []string
}

func payLines(plans []Plan) (lines []payLine) {
	for _, part := range payParts {
		line := payLine{headline: headlineOf(plans, part.label, 1, "", func(p Plan) float64 { return p.hours(part.minutes) })}
		for _, p := range plans {
			line.Shares = append(line.Shares, chart.Grouped(100*p.hours(part.minutes)/cmp.Or(p.paid(), 1), 1))
		}
		lines = append(lines, line)
	}
	return lines
}

func (p Plan) paid() float64 {
	return p.hours(func(d vcsp.Itinerary) float64 { return d.Paid.Total() })
}

func (p Plan) driven() float64 {
	return p.hours(func(d vcsp.Itinerary) float64 { return float64(d.Driving) })
}
