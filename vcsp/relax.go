package vcsp

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// FirstPartition says which tasks begin in one class.
type FirstPartition string

// The zero FirstPartition is ByTrip.
const (
	ByTrip  FirstPartition = "trips"
	ByBlock FirstPartition = "blocks" // the trips that name one block and can be linked
)

// Validate reports whether the choice is a known one.
func (f FirstPartition) Validate() error {
	if f != "" && f != ByTrip && f != ByBlock {
		return fmt.Errorf("unknown first partition %q; the choices are trips, blocks", f)
	}
	return nil
}

// RelaxOptions tune [Relax]. The zero value is the fastest method.
type RelaxOptions struct {
	colgen.Options
	FirstPartition FirstPartition
	// Start, if set, makes the first partition instead: a class for each piece of
	// its duties that are legal.
	Start *Schedule
	// KeepColumns asks for Relaxation.Columns. If fewer than MinColumns were
	// generated, pricing goes on at duals that Seed scatters around the last ones.
	KeepColumns bool
	MinColumns  int
	Seed        int64
}

// Relaxation is the outcome of [Relax].
type Relaxation struct {
	Status spp.Status
	// Solved says that there is a fractional solution, of this Value, with these
	// numbers of Buses and Duties, and with Fractional duties strictly between 0 and 1.
	Solved               bool
	Value, Buses, Duties float64
	Fractional           int
	// LowerBound is proved, or is -Inf.
	LowerBound float64
	Statistics colgen.Statistics
	// Fault is set when Status is Infeasible.
	Fault *Fault
	// Columns holds the generated duties over the tasks, at their own costs and
	// with no side rows, so buses are not counted. Its first columns are a solution.
	Columns *spp.Problem
}

// Relax solves the linear relaxation, in which duties and buses are fractional.
// If ctx ends first, it returns the best solution and bound so far.
func Relax(ctx context.Context, in *Instance, opts RelaxOptions) (*Relaxation, error) {
	if err := errors.Join(opts.Validate(), opts.FirstPartition.Validate()); err != nil {
		return nil, err
	}
	n, err := newNetwork(in)
	if err != nil {
		return nil, err
	}
	r := &Relaxation{LowerBound: math.Inf(-1)}
	err = newProblem(ctx, n, opts.Threads).relax(ctx, in, opts, r)
	if status, stopped := spp.StatusOf(err); stopped {
		r.Status, err = status, nil
	}
	return r, err
}

func (p *problem) relax(ctx context.Context, in *Instance, opts RelaxOptions, r *Relaxation) error {
	p.settings.Report(ctx, opts.OnChoice, p.traits)
	model := p.model(network.LimitsOf(p.Day))
	var given []spp.Column
	if opts.Start != nil {
		given, _ = legalDuties(p.Network, opts.Start.CarriedTo(in))
		model.Partition = p.PartitionByPiece(given)
	} else if opts.FirstPartition == ByBlock {
		model.Partition = p.PartitionByBlock()
	}
	first, err := p.firstDuties(ctx, given, opts.Threads)
	if err != nil {
		return err
	}
	if tasks, err := p.uncoverable(ctx, first); err != nil || tasks != nil {
		if err == nil {
			r.Status, r.Fault = spp.Infeasible, p.uncoverableFault(ctx, in, tasks, opts.Threads)
		}
		return err
	}
	if whole := p.Whole(first); whole.Check(model.Tasks, model.Side) == nil {
		model.Start = whole
	}
	if p.settings.Survey {
		// If ctx ends here, Solve still returns the start.
		if guess, err := p.survey(ctx, model.Side, opts.Threads); err == nil {
			model.Guess = guess
		} else if ctx.Err() == nil {
			return err
		}
	}
	kept := newCollection(p.Tasks())
	if opts.KeepColumns {
		addSolution(p.Network, kept, first)
		opts.OnColumn = kept.also(opts.OnColumn)
	}
	result, err := colgen.Solve(ctx, model, opts.Options)
	if err != nil {
		return err
	}
	r.describe(result, len(p.Day.Fleets))
	if r.Status == spp.Infeasible {
		r.Fault = p.diagnose(ctx, result, opts.Options)
	} else if opts.KeepColumns {
		p.topUp(ctx, kept, result.Duals, opts)
		r.Columns, err = kept.problem, kept.err
	}
	return err
}

func (r *Relaxation) describe(result *colgen.Result, fleets int) {
	const tolerance = 1e-6
	r.Status, r.LowerBound, r.Statistics = result.Status, result.LowerBound, result.Statistics
	if solution := result.Solution; solution != nil {
		r.Solved, r.Value, r.Buses = true, solution.Cost, floats.Sum(solution.Variables[:fleets])
		for _, value := range solution.Values {
			if r.Duties += value; value > tolerance && value < 1-tolerance {
				r.Fractional++
			}
		}
	}
}
