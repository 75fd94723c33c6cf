package sweep

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/internal/chart"
	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/report"
)

const bestFile = "best.yaml"

// Summary counts a sweep's runs.
type Summary struct {
	Runs    int `json:"runs"`
	Failed  int `json:"failed"`
	Pending int `json:"pending"`
	// Best describes the best settings, and is empty if no run gave a value.
	Best  string   `json:"best"`
	Files []string `json:"files"`
}

// Collect writes the table, the page and the best settings, from the runs saved so far.
func (s *Sweep) Collect() (Summary, error) {
	summary, outcomes := Summary{Runs: len(s.Runs)}, make([]Outcome, len(s.Runs))
	for k, run := range s.Runs {
		switch outcomes[k] = s.saved(run); outcomes[k].Status {
		case failed:
			summary.Failed++
		case pending:
			summary.Pending++
		}
	}
	var files []textfile.File
	add := func(name string, render func(io.Writer) error) {
		path := filepath.Join(s.folder, name)
		summary.Files, files = append(summary.Files, path), append(files, textfile.File{Path: path, Render: render})
	}
	markGood(outcomes)
	ranked := ranking(outcomes)
	page := report.Study{
		Title: "Sweep of " + filepath.Base(s.gridPath), Figures: effects(outcomes),
		Summary: fmt.Sprintf("%d runs of %s: %d failed, and %d are still to do.", summary.Runs, s.Runs[0].Command, summary.Failed, summary.Pending),
		Tables:  []report.Table{{Name: "Settings, the best first, with their means", Rows: meanRows(ranked)}, {Name: "Runs", Rows: runRows(outcomes, strings.Clone)}},
	}
	if best := ranked[0]; !math.IsNaN(value.mean(best)) {
		summary.Best = tuning(best[0])
		page.Summary += " The best settings are " + summary.Best + "; " + bestFile + " holds them."
		add(bestFile, best[0].Run.Settings.Write)
	}
	add("results.csv", func(w io.Writer) error { return table.Write(w, runRows(outcomes, table.Text)) })
	add("results.html", page.Write)
	return summary, textfile.WriteAll(files...)
}

func tuning(o Outcome) string {
	var parts []string
	for _, p := range parameters {
		if p.tunable {
			parts = append(parts, p.name+" "+p.of(o.Run))
		}
	}
	for _, p := range laterParameters {
		if p.of(o.Run) != p.of(Run{Settings: config.Default()}) {
			parts = append(parts, p.name+" "+p.of(o.Run))
		}
	}
	return strings.Join(parts, ", ")
}

// groupBy keeps the order in which the groups first appear.
func groupBy(outcomes []Outcome, key func(Outcome) string) (groups [][]Outcome) {
	place := make(map[string]int)
	for _, o := range outcomes {
		k, known := place[key(o)]
		if !known {
			k, place[key(o)], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], o)
	}
	return groups
}

// ranking groups the runs by their settings. Those that finish most runs come
// first, then for schedules the cheapest, and then the quickest by geometric mean.
func ranking(outcomes []Outcome) [][]Outcome {
	score := func(group []Outcome) []float64 {
		unfinished, cost, logSeconds := 0.0, 0.0, 0.0
		for _, o := range group {
			switch {
			case o.Value == nil || o.Run.Command == "relax" && o.Status == spp.TimeLimit:
				unfinished++
				continue
			case o.Run.Command == "solve":
				cost += *o.Value
			}
			logSeconds += math.Log(o.Seconds.Total)
		}
		return []float64{unfinished, cost, logSeconds}
	}
	groups := groupBy(outcomes, tuning)
	slices.SortStableFunc(groups, func(a, b []Outcome) int { return slices.Compare(score(a), score(b)) })
	return groups
}

func runRows(outcomes []Outcome, text func(string) string) [][]string {
	rows := make([][]string, 1+len(outcomes))
	column := func(name string, cell func(Outcome) string) {
		rows[0] = append(rows[0], name)
		for k, o := range outcomes {
			rows[k+1] = append(rows[k+1], cell(o))
		}
	}
	for _, p := range parameters {
		column(p.name, func(o Outcome) string { return text(p.of(o.Run)) })
	}
	column("status", func(o Outcome) string { return text(string(o.Status)) })
	for _, m := range measures {
		column(m.name, func(o Outcome) string { return m.cell(o) })
	}
	column("error", func(o Outcome) string { return text(o.Error) })
	for _, p := range laterParameters {
		column(p.name, func(o Outcome) string { return text(p.of(o.Run)) })
	}
	for _, m := range slices.Concat(laterMeasures, mixOf(outcomes)) {
		column(m.name, func(o Outcome) string { return m.cell(o) })
	}
	return rows
}

func meanRows(groups [][]Outcome) [][]string {
	rows, measures := [][]string{{"settings"}}, slices.Concat(measures, laterMeasures, mixOf(slices.Concat(groups...)))
	for _, m := range measures {
		rows[0] = append(rows[0], m.name)
	}
	for _, group := range groups {
		row := []string{tuning(group[0])}
		for _, m := range measures {
			row = append(row, m.cell(group...))
		}
		rows = append(rows, row)
	}
	return rows
}

// effects plots the mean time against each parameter that varies, and the mean
// value too where that can change.
func effects(outcomes []Outcome) (figures []report.Figure) {
	for _, p := range slices.Concat(parameters, laterParameters) {
		groups := groupBy(outcomes, func(o Outcome) string { return p.of(o.Run) })
		for _, m := range []measure{seconds, secondsToGood, value} {
			if len(groups) < 2 || m.name == value.name && p.name != "rules" && (!p.tunable || outcomes[0].Run.Command == "relax") {
				continue
			}
			c := chart.Chart{XLabel: p.name, YLabel: "mean " + m.name, Marks: true, FromZero: m.name != value.name, Series: make([]chart.Series, 1)}
			for k, group := range groups {
				c.Categories = append(c.Categories, p.of(group[0].Run))
				c.Series[0].Add(float64(k), m.mean(group))
			}
			if c.Series[0].Points != nil {
				figures = append(figures, report.Figure{Title: "Mean " + m.name + " by " + p.name, Chart: c})
			}
		}
	}
	return figures
}
