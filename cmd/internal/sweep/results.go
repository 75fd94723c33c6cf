package sweep

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/partita-solver/partita/internal/files/table"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp/report"
)

const bestFile = "best.yaml"

// Summary counts a sweep's runs, and says what they show.
type Summary struct {
	Runs    int `json:"runs"`
	Failed  int `json:"failed"`
	Pending int `json:"pending"`
	// Best describes the settings that beat all others by more than the spread over seeds, and is empty if none do.
	Best        string       `json:"best"`
	Differences []Difference `json:"differences,omitempty"`
	Files       []string     `json:"files"`
	// Findings say the same in sentences.
	Findings []string `json:"-"`
}

// Collect writes the tables, the page and the best settings, from the runs saved so far.
func (s *Sweep) Collect(ctx context.Context) (Summary, error) {
	summary, outcomes := Summary{Runs: len(s.Runs)}, make([]Outcome, len(s.Runs))
	for k, run := range s.Runs {
		outcomes[k] = s.saved(run)
		switch outcomes[k].Status {
		case failed:
			summary.Failed++
		case pending:
			summary.Pending++
		}
	}
	markGood(outcomes)
	if err := s.borrow(ctx, outcomes); err != nil {
		return summary, err
	}
	var files []textfile.File
	add := func(name string, render func(io.Writer) error) {
		path := filepath.Join(s.folder, name)
		summary.Files, files = append(summary.Files, path), append(files, textfile.File{Path: path, Render: render})
	}
	tuned := varying(allSettings, s.Runs)
	ranked := rank(outcomes, tuned)
	if chosen := ranked.unbeaten().outcomes; !math.IsNaN(ownValue.mean(chosen)) {
		summary.judge(ranked)
		add(bestFile, chosen[0].Run.effective().Settings.Write)
	}
	page := report.Study{Title: "Sweep of " + filepath.Base(s.gridPath)}
	page.Summary = append([]string{s.tally(summary)}, summary.Findings...)
	for _, c := range s.contests(ctx, outcomes) {
		page.Sections, summary.Differences = append(page.Sections, c.section()), append(summary.Differences, c.differences...)
		for _, d := range c.differences {
			summary.Findings = append(summary.Findings, c.day+": "+d.sentence())
		}
	}
	page.Sections = append(append(page.Sections, settingsSections(outcomes, tuned)...),
		report.Section{Title: "Every run", Tables: []report.Table{{Rows: runRows(outcomes, strings.Clone)}}})
	add("results.csv", func(w io.Writer) error { return table.Write(w, runRows(outcomes, table.Text)) })
	add("results.html", page.Write)
	if summary.Differences != nil {
		add("agreements.csv", func(w io.Writer) error { return table.Write(w, differenceRows(summary.Differences)) })
	}
	return summary, textfile.WriteAll(files...)
}

func (s *Sweep) tally(summary Summary) string {
	text := fmt.Sprintf("%d runs of %s: %d failed, and %d are still to do.",
		summary.Runs, s.Runs[0].Command, summary.Failed, summary.Pending)
	if s.repeats > 0 {
		text += fmt.Sprintf(" %d more points of the grid differ only in what their runs do not read.", s.repeats)
	}
	return text
}

// judge names the best settings, or says why none are.
func (s *Summary) judge(r ranking) {
	if len(r.candidates) == 1 {
		return
	}
	why, winner := "none beat all others by more than the spread over seeds", r.winner(candidate.beats)
	switch {
	case s.Pending > 0:
		why = "some runs are still to do"
	case winner != nil:
		s.Best = winner.name
		s.Findings = append(s.Findings, "The best settings are "+s.Best+"; "+bestFile+" holds them.")
		return
	case r.lacksSpread():
		why = "one seed shows no spread; give the grid three seeds or more"
	}
	s.Findings = append(s.Findings,
		"No settings are named best, since "+why+". "+bestFile+" holds some that no others beat.")
}

func runRows(outcomes []Outcome, text func(string) string) [][]string {
	rows := make([][]string, 1+len(outcomes))
	column := func(name string, cell func(Outcome) string) {
		rows[0] = append(rows[0], name)
		for k, o := range outcomes {
			rows[k+1] = append(rows[k+1], cell(o))
		}
	}
	addParameters := func(parameters []parameter) {
		for _, p := range parameters {
			column(p.name, func(o Outcome) string { return text(p.of(o.Run)) })
		}
	}
	addMeasures := func(measures ...measure) {
		for _, m := range measures {
			column(m.name, func(o Outcome) string { return m.cell(o) })
		}
	}
	addParameters(slices.Concat(days, firstSettings))
	column("status", func(o Outcome) string { return text(string(o.Status)) })
	addMeasures(measures...)
	column("error", func(o Outcome) string { return text(o.Error) })
	addParameters(laterSettings)
	addMeasures(secondsToGood, paidHours)
	addMeasures(mixOf(outcomes)...)
	addMeasures(countedWork, ownValue)
	column("schedule", func(o Outcome) string { return o.schedule })
	column("borrowed_from", func(o Outcome) string { return text(o.lender) })
	return rows
}
