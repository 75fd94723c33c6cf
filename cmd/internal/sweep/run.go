package sweep

import (
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/document"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp"
	"github.com/partita-solver/partita/vcsp/agreements"
)

var runFormats = []string{"partita-sweep-run/1", "partita-sweep-run/2"}

// The statuses of runs with no result.
const (
	failed  spp.Status = "failed"
	pending spp.Status = "pending"
)

// Outcome is a saved run.
type Outcome struct {
	Format string     `json:"format"`
	Run    Run        `json:"run"`
	Status spp.Status `json:"status"`
	// Error says why the run failed, or why the instance is infeasible.
	Error string `json:"error,omitempty"`
	// Value is the relaxation's, or the schedule's cost.
	Value            *float64 `json:"value"`
	LowerBound       *float64 `json:"lower_bound"`
	Buses            float64  `json:"buses"`
	Duties           float64  `json:"duties"`
	Iterations       int      `json:"iterations"`
	PartitionChanges int      `json:"partition_changes"`
	MeanRows         float64  `json:"mean_rows"`
	MeanDegenerate   float64  `json:"mean_degenerate"`
	Fractional       int      `json:"fractional"`
	Seconds          Seconds  `json:"seconds"`
	// Work is counted, in units of about a nanosecond of one core. The first format lacks it.
	Work *float64 `json:"work,omitempty"`
	// The rest are of schedules only. Aggregation is what the solver chose, if it had the choice.
	Aggregation *integral.Choice `json:"aggregation,omitempty"`
	PaidHours   *float64         `json:"paid_hours,omitempty"`
	DutyTypes   []TypeCount      `json:"duty_types,omitempty"`
	Schedules   []Found          `json:"schedules,omitempty"`

	secondsToGood float64
	// ownValue is the run's own, which a borrowed schedule may have lowered since.
	ownValue *float64
	// schedule is the file in the sweep's folder that has the Value, and lender the agreement that it was borrowed from.
	schedule, lender string
}

// TypeCount is the number of a schedule's duties of one type.
type TypeCount struct {
	Name   string `json:"name"`
	Duties int    `json:"duties"`
}

// Found is the cost of a better schedule, and when it came.
type Found struct {
	Seconds float64 `json:"seconds"`
	Cost    float64 `json:"cost"`
}

func (o Outcome) dutiesOf(name string) float64 {
	if k := slices.IndexFunc(o.DutyTypes, func(t TypeCount) bool { return t.Name == name }); k >= 0 {
		return float64(o.DutyTypes[k].Duties)
	}
	return math.NaN()
}

// Seconds is where a run's time went.
type Seconds struct {
	Total          float64 `json:"total"`
	Master         float64 `json:"master"`
	Pricing        float64 `json:"pricing"`
	Disaggregation float64 `json:"disaggregation"`
	Partition      float64 `json:"partition"`
}

func (s *Sweep) path(run Run) string { return filepath.Join(s.folder, "runs", run.ID+".json") }

// scheduleFile is named from the sweep's folder.
func scheduleFile(run Run) string { return filepath.Join("schedules", run.ID+".json") }

func (s *Sweep) keep(name string, schedule *vcsp.Schedule) error {
	path := filepath.Join(s.folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return textfile.Write(path, schedule.WriteJSON)
}

// saved returns a run's outcome, which is pending if none can be read.
func (s *Sweep) saved(run Run) Outcome {
	o, err := textfile.Read(s.path(run), func(r io.Reader) (o Outcome, err error) {
		_, err = document.ReadNamed(r, &o, runFormats...)
		return o, err
	})
	if err != nil {
		return Outcome{Run: run, Status: pending}
	}
	o.Run, o.ownValue = run, o.Value // an older file lacks the newer settings
	if _, err := os.Stat(filepath.Join(s.folder, scheduleFile(run))); err == nil && o.Value != nil {
		o.schedule = scheduleFile(run)
	}
	return o
}

func (o Outcome) settled() bool { return o.Status != pending && o.Status != failed }

// Execute does those of one share of the runs that have no result yet, and tells
// of each. A run that fails is recorded, and tried again by the next sweep.
func (s *Sweep) Execute(ctx context.Context, share, shares int, tell func(number int, o Outcome, resumed bool)) error {
	for k := share; k < len(s.Runs); k += shares {
		o := s.saved(s.Runs[k])
		resumed := o.settled()
		if !resumed {
			if o = s.perform(ctx, s.Runs[k]); ctx.Err() != nil {
				return ctx.Err()
			}
			if err := textfile.Write(s.path(o.Run), func(w io.Writer) error { return document.WriteJSON(w, o) }); err != nil {
				return err
			}
		}
		tell(k+1, o, resumed)
	}
	return nil
}

func (s *Sweep) perform(ctx context.Context, run Run) Outcome {
	o := Outcome{Format: runFormats[len(runFormats)-1], Run: run}
	instance, err := s.instance(ctx, run)
	if limit := time.Duration(run.Settings.TimeLimit); limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	ctx, spent := work.Count(ctx)
	began := time.Now()
	var schedule *vcsp.Schedule
	if err == nil && run.solves() {
		schedule, err = o.solve(ctx, instance)
	} else if err == nil {
		err = o.relax(ctx, instance)
	}
	o.Seconds.Total, o.Work = time.Since(began).Seconds(), new(spent())
	if schedule != nil && o.Status != spp.Interrupted {
		err = s.keep(scheduleFile(run), schedule)
	}
	if err != nil {
		o.Status, o.Error = failed, err.Error()
	}
	return o
}

func (s *Sweep) instance(ctx context.Context, run Run) (instance *vcsp.Instance, err error) {
	if run.Size != nil {
		instance, err = vcsp.Generate(run.Size.Trips, run.Size.Segments, run.Settings.Seed)
	} else {
		instance, err = textfile.ReadIn(ctx, s.input(run.Instance), vcsp.ReadInstance)
	}
	if err != nil || run.Rules == "" || run.Rules == agreements.Own {
		return instance, err
	}
	agreement, err := agreements.Read(ctx, run.Rules, s.input(run.Rules))
	if err != nil {
		return nil, err
	}
	_, err = instance.LayOver(agreement.Overlay(filepath.Base(run.Rules)))
	return instance, err
}

func (o *Outcome) conclude(status spp.Status, bound float64, fault *vcsp.Fault) {
	if o.Status = status; fault != nil {
		o.Error = fault.Reason
	} else if !math.IsInf(bound, 0) {
		o.LowerBound = &bound
	}
}

func (o *Outcome) relax(ctx context.Context, instance *vcsp.Instance) error {
	r, err := vcsp.Relax(ctx, instance, o.Run.Settings.RelaxOptions())
	if err != nil {
		return err
	}
	if o.conclude(r.Status, r.LowerBound, r.Fault); r.Solved {
		o.Value, o.Buses, o.Duties, o.Fractional = &r.Value, r.Buses, r.Duties, r.Fractional
	}
	stats := r.Statistics
	o.Iterations, o.PartitionChanges, o.MeanRows, o.MeanDegenerate = stats.Iterations, stats.PartitionChanges, stats.MeanRows, stats.MeanDegenerate
	o.Seconds = Seconds{0, stats.Master.Seconds(), stats.Pricing.Seconds(), stats.Disaggregation.Seconds(), stats.Partition.Seconds()}
	return nil
}

func (o *Outcome) solve(ctx context.Context, instance *vcsp.Instance) (*vcsp.Schedule, error) {
	opts := o.Run.Settings.SolveOptions()
	opts.OnChoice = func(c integral.Choice) {
		if c.Subject == "aggregation" {
			o.Aggregation = &c
		}
	}
	opts.Progress = func(p integral.Progress) {
		o.Iterations, o.MeanRows = p.Iteration, o.MeanRows+(float64(p.Rows)-o.MeanRows)/float64(p.Iteration)
	}
	began := time.Now()
	opts.OnIncumbent = func(_ integral.Incumbent, s *vcsp.Schedule) {
		o.Schedules = append(o.Schedules, Found{time.Since(began).Seconds(), s.Cost})
	}
	r, err := vcsp.Solve(ctx, instance, opts)
	if err != nil {
		return nil, err
	}
	if o.conclude(r.Status, r.LowerBound, r.Fault); r.Schedule != nil {
		o.take(instance, r.Schedule, r.Paid)
	}
	o.Seconds.Master, o.Seconds.Pricing = r.Statistics.Master.Seconds(), r.Statistics.Pricing.Seconds()
	return r.Schedule, nil
}

// take gives the outcome a schedule's figures.
func (o *Outcome) take(instance *vcsp.Instance, schedule *vcsp.Schedule, paidMinutes float64) {
	o.Value, o.Buses, o.Duties = &schedule.Cost, float64(len(schedule.Buses)), float64(len(schedule.Duties))
	o.PaidHours, o.DutyTypes = new(paidMinutes/60), countTypes(instance, schedule)
}

func countTypes(instance *vcsp.Instance, schedule *vcsp.Schedule) (counts []TypeCount) {
	for _, t := range instance.Rules.DutyTypes {
		count := TypeCount{Name: t.Name}
		for _, duty := range schedule.Duties {
			if duty.Type == t.Name {
				count.Duties++
			}
		}
		counts = append(counts, count)
	}
	return counts
}
