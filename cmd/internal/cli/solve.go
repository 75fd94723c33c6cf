package cli

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
)

type solveFlags struct {
	solverFlags
	start, startInstance, output string
	keepBlocks, sequential       bool
	changeCost                   float64
	lockedDuties, lockedBlocks   []string
}

func (a *app) solveCommand() *cobra.Command {
	var f solveFlags
	c := a.command(cobra.Command{
		Use: "solve INSTANCE", Short: "Schedule the buses and drivers of a timetable",
		Example: "  partita solve city.json -o schedule.json --time-limit 5m\n" +
			"  partita solve changed.json --start schedule.json --change-cost 5000 --lock D3,D7 -o new.json\n" +
			"  partita solve city.json --sequential -o buses-first.json",
	}, 1, func(ctx context.Context, args []string) error { return a.solve(ctx, args[0], &f) })
	c.Flags().StringVarP(&f.output, "output", "o", "", "keep the best schedule so far in this `file`")
	c.Flags().StringVar(&f.start, "start", "", "improve this `schedule`, and repair it if the timetable has changed")
	c.Flags().StringVar(&f.startInstance, "start-instance", "", "the start's own `instance`, from which its trips are matched by line, places and times")
	c.Flags().BoolVar(&f.keepBlocks, "keep-blocks", false, "keep the blocks that the trips name, and cut only the duties")
	c.Flags().BoolVar(&f.sequential, "sequential", false, "plan the buses first, and the drivers second")
	c.Flags().Float64Var(&f.changeCost, "change-cost", 0, "in the search, add this `cost` to each duty that is not one of the start's")
	c.Flags().StringSliceVar(&f.lockedDuties, "lock", nil, "keep these `duties` of the start, by id")
	c.Flags().StringSliceVar(&f.lockedBlocks, "lock-blocks", nil, "keep the blocks of these `buses` of the start, by id; B7:2 is the second block of B7")
	c.Flags().StringVar(&f.method, "method", "", "auto (the default), or integral: aggregation and the integral simplex alone")
	c.MarkFlagsMutuallyExclusive("keep-blocks", "sequential")
	a.addRulesFlag(c)
	a.addSolverFlags(c, &f.solverFlags)
	return c
}

func (a *app) solve(ctx context.Context, path string, f *solveFlags) error {
	settings, err := f.settings(func(s *config.Settings) {
		override(&f.solverFlags, "method", &s.Solve.Method, f.method)
		if f.keepBlocks {
			s.Solve.Planning = vcsp.KeepBlocks
		} else if f.sequential {
			s.Solve.Planning = vcsp.Sequential
		}
	})
	if err != nil {
		return err
	}
	if f.start == "" && (f.changeCost != 0 || f.lockedDuties != nil || f.lockedBlocks != nil || f.startInstance != "") {
		return usageError("--start-instance, --change-cost, --lock and --lock-blocks need --start")
	}
	if !(f.changeCost >= 0) {
		return usageError("--change-cost is %v, and must not be negative", f.changeCost)
	}
	// A schedule's own file may be improved in place, but not its tables.
	if err := checkOutputs(append(tablesOfSchedule(f.start), path, f.startInstance, f.configPath, a.rules), f.output); err != nil {
		return err
	}
	ctx, cancel := a.limit(ctx, settings)
	defer cancel()
	opts, log, file := settings.SolveOptions(), a.newIncumbentLog(), &parallel.Saver{}
	named := earlier{"start", f.start, f.startInstance}
	save := func(schedule *vcsp.Schedule) {
		if f.output != "" && schedule != nil {
			file.Save(func() error { return textfile.Write(f.output, named.numbered(opts.Start, schedule).WriteJSON) })
		}
	}
	opts.Progress, opts.ChangeCost, opts.LockedDuties, opts.LockedBlocks = log.progress, f.changeCost, f.lockedDuties, f.lockedBlocks
	opts.OnChoice = a.chose
	opts.OnIncumbent = func(incumbent integral.Incumbent, schedule *vcsp.Schedule) {
		log.add(incumbent)
		save(schedule)
	}
	stop := a.pulse(log.repeat)
	defer stop()
	result := &vcsp.Solution{LowerBound: math.Inf(-1)}
	instance, start, err := a.readWithStart(ctx, path, named)
	opts.Start = start
	if status, stopped := spp.StatusOf(err); stopped {
		result.Status = status
	} else if err != nil {
		return err
	} else if result, err = vcsp.Solve(ctx, instance, opts); errors.Is(err, colgen.ErrUnproved) {
		return exitError{exitNoResult, fmt.Errorf("%s: %w", path, err)}
	} else if err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, err), file.Wait())
	}
	stop()
	save(result.Schedule)
	a.warnOfCuts(result.Cuts, instance)
	if err := errors.Join(file.Wait(), a.printSchedule(result, named.matchesOf(start), log)); err != nil {
		return err
	}
	return outcome(result.Status, result.Schedule != nil, reason(result.Fault))
}

type solveResult struct {
	Status     spp.Status        `json:"status"`
	Cost       *float64          `json:"cost"`
	LowerBound *float64          `json:"lower_bound"`
	Gap        *float64          `json:"gap"`
	Buses      *int              `json:"buses"`
	Duties     *int              `json:"duties"`
	Incumbents []incumbentResult `json:"incumbents"`
	Paid       *float64          `json:"paid"`
	Kilometres *float64          `json:"km,omitempty"`
	Changes    *vcsp.Changes     `json:"changes,omitempty"`
	Matched    *vcsp.Matches     `json:"matched,omitempty"`
	Cuts       []string          `json:"cuts,omitempty"`
	Fault      *vcsp.Fault       `json:"fault,omitempty"`
	Choices    []colgen.Choice   `json:"choices,omitempty"`
	Work       solveWork         `json:"work"`
	Seconds    solveSeconds      `json:"seconds"`
}

// solveWork is counted, and so is the same on any machine.
type solveWork struct {
	Total       float64 `json:"total"`
	LongestPath float64 `json:"longest_path"`
}

type solveSeconds struct {
	searchSeconds
	Master  float64 `json:"master"`
	Pricing float64 `json:"pricing"`
}

func (a *app) printSchedule(r *vcsp.Solution, matched *vcsp.Matches, log *incumbentLog) error {
	out := solveResult{
		Status: statusOf(r.Status, r.Schedule != nil), LowerBound: finite(r.LowerBound), Incumbents: log.list, Changes: r.Changes, Fault: r.Fault, Cuts: r.Cuts,
		Seconds: solveSeconds{searchSeconds{a.elapsed(), seconds(r.Statistics.CBC)}, seconds(r.Statistics.Master), seconds(r.Statistics.Pricing)},
	}
	out.Choices, out.Work = a.choices, solveWork{r.Statistics.Work, r.Statistics.LongestPath}
	fields := []field{{"status", string(out.Status)}}
	if s := r.Schedule; s != nil {
		out.Cost, out.Gap, out.Buses, out.Duties = &s.Cost, gapOf(s.Cost, r.LowerBound), new(len(s.Buses)), new(len(s.Duties))
		out.Paid, out.Kilometres = &r.Paid, r.Kilometres
		fields = append(fields, field{"buses", fmt.Sprint(len(s.Buses))}, field{"duties", fmt.Sprint(len(s.Duties))}, field{"paid minutes", number(out.Paid)}, field{"cost", number(out.Cost)},
			field{"lower bound", number(out.LowerBound)}, field{"gap", percent(out.Gap)}, field{"schedules", log.bySteps()})
		fields = append(fields, kilometres(r.Kilometres)...)
	}
	if out.Matched = matched; matched != nil {
		fields = append(fields, field{"trips matched", matched.String()})
	}
	if r.Changes != nil {
		fields = append(fields, describeChanges(r.Changes)...)
	}
	return printResult(a, out, append(fields, field{"seconds", fixed(out.Seconds.Total)})...)
}

// readWithStart reads an instance, and a schedule to start from if one is named.
func (a *app) readWithStart(ctx context.Context, path string, named earlier) (in *vcsp.Instance, start *vcsp.Schedule, err error) {
	if in, err = a.readInstance(ctx, path); err == nil && named.path != "" {
		start, err = a.readEarlier(ctx, named, scheduleReading{in: in})
	}
	return in, start, err
}

func describeChanges(c *vcsp.Changes) []field {
	const duties = "%d duties kept and %d new; %d were no longer legal, and %d were replaced"
	fields := []field{{"since the start", fmt.Sprintf(duties, c.Kept, c.New, c.Illegal, c.Replaced)}}
	if len(c.Retimed) > 0 {
		fields = append(fields, field{"retimed", "these new duties have their old work at other times: " + textfile.List(c.Retimed)})
	}
	return append(fields, field{"change", fmt.Sprintf("%+d buses, %+d duties, %s", c.Buses, c.Duties, changeInPay(c.Paid))})
}

func changeInPay(minutes *float64) string {
	if minutes == nil {
		return "and the start's pay is not known"
	}
	return fmt.Sprintf("%+.1f paid minutes", *minutes)
}

func (a *app) warnOfCuts(cuts []string, in *vcsp.Instance) {
	const shown = 10
	if cuts == nil {
		return
	}
	for _, cut := range cuts[:min(len(cuts), shown)] {
		a.notef("warning: %s", cut)
	}
	if len(cuts) > shown {
		a.notef("warning: There are %d more such cuts; --json lists them all.", len(cuts)-shown)
	}
	if named, err := in.NamedBlocks(); err == nil { // the instance has just been solved
		a.notef("warning: %v", named)
	}
}
