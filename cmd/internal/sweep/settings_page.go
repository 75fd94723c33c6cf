package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/vcsp/report"
)

const howCompared = "Each run is set against the best run of its own day. The dot is the mean over the seeds, and " +
	"the bar their range. A difference counts only if it is beyond that spread."

// settingsSections compare whole choices of settings, and then each setting by itself if several vary.
func settingsSections(outcomes []Outcome, tuned []parameter) []report.Section {
	if len(tuned) == 0 {
		return nil
	}
	title := "Which settings are best?"
	if len(tuned) == 1 {
		title = "Which " + tuned[0].name + " is best?"
	}
	whole := rank(outcomes, tuned)
	sections := []report.Section{whole.section(title)}
	sections[0].Paragraphs = append(sections[0].Paragraphs, unaggregated(outcomes)...)
	sections[0].Tables = []report.Table{whole.table()}
	for k := 0; k < len(tuned) && len(tuned) > 1; k++ {
		reading := slices.DeleteFunc(slices.Clone(outcomes), func(o Outcome) bool { return !tuned[k].isReadBy(o.Run) })
		sections = append(sections, rank(reading, tuned[k:k+1]).section("Does "+tuned[k].name+" matter?"))
	}
	return sections
}

func (r ranking) section(title string) report.Section {
	s := report.Section{Title: title}
	ask := func(question, label string, isBetter func(a, b candidate) bool, of func(candidate) chart.Range) {
		const mostDrawn = 30
		drawn := chart.Ranges{Label: label}
		for _, c := range r.candidates[:min(len(r.candidates), mostDrawn)] {
			drawn.Rows = append(drawn.Rows, of(c))
		}
		s.Figures = append(s.Figures, report.Figure{Title: question, Caption: r.answer(isBetter), Chart: drawn})
	}
	effort := map[string]string{countedWork.name: "counted work", seconds.name: "time"}[r.effort.name]
	ask("Which needs the least "+effort+"?", effort+", as a multiple of the least", candidate.isQuicker,
		candidate.workRange)
	if r.solves {
		ask("Which finds the cheapest schedule?", "cost, in percent above the cheapest", candidate.isCheaper,
			candidate.costRange)
	}
	s.Paragraphs = []string{howCompared}
	return s
}

func (c candidate) workRange() chart.Range {
	low, high := c.work.span()
	return chart.Range{Name: c.name, Value: c.work.mean(), Low: low, High: high}
}

func (c candidate) costRange() chart.Range {
	low, high := c.cost.span()
	return chart.Range{Name: c.name, Value: 100 * (c.cost.mean() - 1), Low: 100 * (low - 1), High: 100 * (high - 1)}
}

func (r ranking) answer(isBetter func(a, b candidate) bool) string {
	if winner := r.winner(isBetter); winner != nil {
		return "That is " + winner.name + "."
	}
	var behind []string
	for _, c := range r.candidates {
		if slices.ContainsFunc(r.candidates, func(other candidate) bool { return isBetter(other, c) }) {
			behind = append(behind, c.name)
		}
	}
	switch {
	case r.lacksSpread():
		return "One seed shows no spread, so no difference can be told from chance."
	case behind == nil:
		return "No difference is beyond the spread over seeds."
	}
	const mostNamed = 5
	if len(behind) > mostNamed {
		behind = append(behind[:mostNamed], fmt.Sprint("and ", len(behind)-mostNamed, " more"))
	}
	return "None is ahead of all others. Behind some other, beyond the spread: " + strings.Join(behind, "; ") + "."
}

func (r ranking) lacksSpread() bool {
	return !slices.ContainsFunc(r.candidates, func(c candidate) bool { return c.work.isExact || len(c.work.bySeed) > 1 })
}

func (r ranking) table() report.Table {
	rows := [][]string{{"Settings", "Runs", "Unfinished", "Times the least " + r.effort.name, "Range"}}
	means := []measure{seconds}
	if r.solves {
		rows[0], means = append(rows[0], "Above the cheapest, %", "Range"), append(means, secondsToGood)
	}
	means = append(means, named("iterations"), named("mean_rows"))
	if !r.solves {
		means = append(means, named("mean_degenerate"), named("partition_changes"))
	}
	for _, m := range means {
		rows[0] = append(rows[0], "Mean "+strings.ReplaceAll(strings.TrimPrefix(m.name, "mean_"), "_", " "))
	}
	cells := func(r chart.Range) []string {
		if math.IsNaN(r.Value) {
			return []string{"", ""}
		}
		return []string{fmt.Sprintf("%.2f", r.Value), fmt.Sprintf("%.2f to %.2f", r.Low, r.High)}
	}
	for _, c := range r.candidates {
		row := append([]string{c.name, fmt.Sprint(len(c.outcomes)), fmt.Sprint(c.unfinished)}, cells(c.workRange())...)
		if r.solves {
			row = append(row, cells(c.costRange())...)
		}
		for _, m := range means {
			row = append(row, m.cell(c.outcomes...))
		}
		rows = append(rows, row)
	}
	return report.Table{Rows: rows}
}

func named(name string) measure {
	return measures[slices.IndexFunc(measures, func(m measure) bool { return m.name == name })]
}

// unaggregated says where the solver chose not to aggregate, so that its settings could not show.
func unaggregated(outcomes []Outcome) (notes []string) {
	const mostNotes = 10
	isOff := func(o Outcome) bool {
		return o.Aggregation != nil && o.Aggregation.Chosen == "off" && !o.Run.isStandard() && !o.Run.zooms()
	}
	off := slices.DeleteFunc(slices.Clone(outcomes), func(o Outcome) bool { return !isOff(o) })
	groups := groupBy(off, func(o Outcome) string { return o.Run.Instance })
	for _, runs := range groups[:min(len(groups), mostNotes)] {
		notes = append(notes, fmt.Sprintf("On %s the solver chose not to aggregate in %d runs. In the first, that was "+
			"since %s.",
			runs[0].Run.Instance, len(runs), runs[0].Aggregation.Reason))
	}
	return notes
}
