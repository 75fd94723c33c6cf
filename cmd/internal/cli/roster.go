package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/roster"
	"github.com/partita-solver/partita/spp"
)

type rosterFlags struct {
	solverFlags
	start, output string
	improve       bool
}

func (a *app) rosterCommand() *cobra.Command {
	var f rosterFlags
	c := a.command(cobra.Command{
		Use: "roster WEEK", Short: "Put a week's duties into lines that drivers sign for",
		Example: "  partita roster week.yaml -o roster.json --gap 0.005\n" +
			"  partita roster changed.yaml --start roster.json -o new.json",
	}, 1, func(ctx context.Context, args []string) error { return a.roster(ctx, args[0], &f) })
	c.Flags().StringVarP(&f.output, "output", "o", "", "keep the best roster so far in this `file`")
	c.Flags().StringVar(&f.start, "start", "", "keep the lines of this `roster` that are still legal")
	c.Flags().BoolVar(&f.improve, "improve", false, "only begin from the start's lines, and look for the cheapest roster")
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

func (a *app) roster(ctx context.Context, path string, f *rosterFlags) error {
	settings, err := f.settings(nil)
	if err != nil {
		return err
	}
	if f.improve && f.start == "" {
		return usageError("--improve needs --start")
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	log, file := a.newIncumbentLog(), &parallel.Saver{}
	save := func(r *roster.Roster) {
		if f.output != "" && r != nil {
			file.Save(func() error { return textfile.Write(f.output, r.WriteJSON) })
		}
	}
	opts := roster.Options{Improve: f.improve, Gap: settings.Gap, Seed: settings.Seed, Threads: settings.Threads, Progress: log.progress}
	opts.OnChoice = a.chose
	opts.OnIncumbent = func(incumbent integral.Incumbent, r *roster.Roster) {
		log.add(incumbent)
		save(r)
	}
	stop := a.pulse(log.repeat)
	defer stop()
	result, err := a.solveWeek(ctx, path, f, opts)
	if status, stopped := spp.StatusOf(err); stopped {
		result = &roster.Solution{Status: status, LowerBound: math.Inf(-1)}
	} else if err != nil {
		return errors.Join(err, file.Wait())
	}
	stop()
	save(result.Roster)
	if err := errors.Join(file.Wait(), a.printRoster(result, log)); err != nil {
		return err
	}
	return outcome(result.Status, result.Roster != nil, result.Fault)
}

func (a *app) solveWeek(ctx context.Context, path string, f *rosterFlags, opts roster.Options) (*roster.Solution, error) {
	week, err := a.readWeek(ctx, path)
	if err == nil && f.start != "" {
		opts.Start, err = read(ctx, f.start, roster.ReadRoster)
	}
	if opts.Start != nil && opts.Start.Origin == nil {
		a.warn(f.start, "It does not record its duties' times, so a duty is taken to be the same if its id is.")
	}
	if err == nil {
		err = checkOutputs(append(week.files, f.configPath), f.output)
	}
	if err != nil {
		return nil, err
	}
	result, err := roster.Solve(ctx, week.Week, opts)
	if errors.Is(err, colgen.ErrUnproved) {
		return nil, exitError{exitNoResult, fmt.Errorf("%s: %w", path, err)}
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

type rosterResult struct {
	Status     spp.Status        `json:"status"`
	Cost       *float64          `json:"cost"`
	LowerBound *float64          `json:"lower_bound"`
	Gap        *float64          `json:"gap"`
	Lines      *int              `json:"lines"`
	Open       *int              `json:"open"`
	Incumbents []incumbentResult `json:"incumbents"`
	Kept       *int              `json:"kept,omitempty"`
	Changes    *roster.Changes   `json:"changes,omitempty"`
	Fault      string            `json:"fault,omitempty"`
	Choices    []colgen.Choice   `json:"choices,omitempty"`
	Seconds    struct {
		Total float64 `json:"total"`
	} `json:"seconds"`
}

func (a *app) printRoster(s *roster.Solution, log *incumbentLog) error {
	out := rosterResult{Status: statusOf(s.Status, s.Roster != nil), LowerBound: finite(s.LowerBound), Incumbents: log.list, Fault: s.Fault}
	out.Seconds.Total, out.Choices = a.elapsed(), a.choices
	fields := []field{{"status", string(out.Status)}}
	if r := s.Roster; r != nil {
		out.Cost, out.Gap, out.Lines, out.Open = &r.Cost, gapOf(r.Cost, s.LowerBound), new(len(r.Lines)), new(len(r.Open))
		fields = append(fields, field{"lines", fmt.Sprint(len(r.Lines))}, field{"open duties", fmt.Sprint(len(r.Open))},
			field{"cost", number(out.Cost)}, field{"lower bound", number(out.LowerBound)}, field{"gap", percent(out.Gap)}, field{"rosters", log.bySteps()})
		if s.Changes != nil {
			out.Kept, out.Changes = &s.Kept, s.Changes
			fields = append(fields, describeLines(s.Changes)...)
		}
	}
	return printResult(a, out, append(fields, field{"seconds", fixed(out.Seconds.Total)})...)
}

func describeLines(c *roster.Changes) []field {
	fields := []field{
		{"since the start", fmt.Sprintf("%d lines kept and %d new; %d have changed, and %d are gone", c.Kept, len(c.New), len(c.Changed), len(c.Gone))},
		{"change", fmt.Sprintf("%+d lines, %s", len(c.New)-len(c.Gone), changeInPay(c.Paid))},
	}
	for _, change := range c.Changed {
		fields = append(fields, field{"line " + change.Line, change.String()})
	}
	if len(c.New) > 0 {
		fields = append(fields, field{"new lines", strings.Join(c.New, ", ")})
	}
	if len(c.Gone) > 0 {
		fields = append(fields, field{"lines gone", strings.Join(c.Gone, ", ")})
	}
	return fields
}
