package vcsp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
)

// SolveOptions tune [Solve]. The zero value plans buses and drivers together.
type SolveOptions struct {
	Planning Planning
	// Start is a schedule to improve. If the timetable or rules have changed since, it is carried
	// over as by [Schedule.CarriedTo]. Its duties that are still legal are kept, and the rest is repaired.
	Start *Schedule
	// ChangeCost is what the search adds to each duty that is not one of the start's.
	// LockedDuties are the ids of those that must stay. LockedBlocks are the ids of buses
	// whose blocks must, or BUS:N for the Nth alone. With any of the three, the solution's
	// cost and bound are still those of the day, and it is never called optimal.
	ChangeCost                 float64
	LockedDuties, LockedBlocks []string
	// Gap, Patience, Skip, Relaxation, Aggregation, Seed, Threads, Progress and OnChoice are as in
	// [integral.GenerateOptions].
	Gap         float64
	Patience    int
	Skip        []integral.Step
	Relaxation  colgen.Options
	Aggregation integral.Aggregation
	Seed        int64
	Threads     int
	Progress    func(integral.Progress)
	OnChoice    func(integral.Choice)
	// FirstPartition is where the relaxation's aggregation starts.
	FirstPartition FirstPartition
	// OnIncumbent is called with each better schedule, once it has been verified.
	OnIncumbent func(integral.Incumbent, *Schedule)
}

// Solution is the outcome of [Solve].
type Solution struct {
	Status spp.Status
	// Schedule is the best one found, or nil.
	Schedule *Schedule
	// LowerBound is proved, or is -Inf. With fixed blocks it holds only for those,
	// and so do the statuses Optimal and Infeasible.
	LowerBound float64
	Incumbents []integral.Incumbent
	Statistics integral.Statistics
	// Fault is set when Status is Infeasible.
	Fault *Fault
	// Changes is set when there was a start, and there is a schedule.
	Changes *Changes
	// Cuts are sentences on where kept blocks could not be kept whole.
	Cuts []string
	// Paid is the paid minutes of the schedule's duties.
	Paid float64
	// Kilometres are those of its buses, or nil if the instance lacks some.
	Kilometres *float64
}

// Validate reports the first option that makes no sense.
func (o SolveOptions) Validate() error {
	if !slices.Contains([]Planning{"", Integrated, Sequential, KeepBlocks}, o.Planning) {
		return fmt.Errorf("unknown planning %q; the choices are integrated, sequential, keep-blocks", o.Planning)
	}
	return errors.Join(o.FirstPartition.Validate(), o.validateReplanning(), o.generateOptions().Validate())
}

func (o SolveOptions) generateOptions() integral.GenerateOptions {
	return integral.GenerateOptions{
		Gap: o.Gap, Patience: o.Patience, Skip: o.Skip, Relaxation: o.Relaxation, Aggregation: o.Aggregation,
		Seed: o.Seed, Threads: o.Threads, OnChoice: o.OnChoice,
	}
}

// Solve finds ever cheaper schedules. If ctx ends first, it returns the best
// schedule and bound so far.
func Solve(ctx context.Context, in *Instance, opts SolveOptions) (*Solution, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	n, err := newNetwork(in)
	if err != nil {
		return nil, err
	}
	opts.Start = opts.Start.CarriedTo(in)
	p := &planner{instance: in, opts: opts, began: time.Now(), origin: originOf(in)}
	p.solution.LowerBound = math.Inf(-1)
	err = p.plan(ctx, n)
	if status, stopped := spp.StatusOf(err); stopped {
		p.solution.Status = status
	} else if err != nil {
		return nil, err
	}
	return p.conclude(), nil
}
