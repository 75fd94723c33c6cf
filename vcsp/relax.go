package vcsp

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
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
	// WholeDay gives those columns the side rows of the [Model], and names. The problem's relaxation is then the
	// day's, and each of its solutions is a schedule. The duties of a short search for schedules are added, so that
	// it has good ones.
	WholeDay bool
}

// Relax solves the linear relaxation, in which duties and buses are fractional.
// If ctx ends first, it returns the best solution and bound so far.
func Relax(ctx context.Context, in *Instance, opts RelaxOptions) (*Relaxation, error) {
	if err := errors.Join(opts.Validate(), opts.FirstPartition.Validate()); err != nil {
		return nil, err
	}
	m, err := NewModel(ctx, in, opts.Threads)
	if err != nil {
		return nil, err
	}
	r := &Relaxation{LowerBound: math.Inf(-1), Origin: new(originOf(in))}
	err = m.relax(ctx, opts, r)
	if status, stopped := spp.StatusOf(err); stopped {
		r.Status, err = status, nil
	}
	return r, err
}

func (m *Model) relax(ctx context.Context, opts RelaxOptions, r *Relaxation) error {
	p := m.day
	p.settings.Report(ctx, opts.OnChoice, p.traits)
	var given []spp.Column
	if opts.Start != nil {
		given, _ = legalDuties(p.Network, opts.Start.CarriedTo(m.instance))
		m.Partition = p.PartitionByPiece(given)
	} else if opts.FirstPartition == ByBlock {
		m.Partition = p.PartitionByBlock()
	}
	first, err := p.firstDuties(ctx, given, opts.Threads)
	if err != nil {
		return err
	}
	if tasks, err := p.uncoverable(ctx, first); err != nil || tasks != nil {
		if err == nil {
			r.Status, r.Fault = spp.Infeasible, p.uncoverableFault(ctx, m.instance, tasks, opts.Threads)
		}
		return err
	}
	var kept *collection
	if opts.KeepColumns {
		if kept, err = m.beginCollection(ctx, first, opts); err != nil {
			return err
		}
		opts.OnColumn = kept.also(opts.OnColumn)
	}
	result, err := m.solveFrom(ctx, first, opts.Options, r)
	if err != nil {
		return err
	}
	if r.Status == spp.Infeasible {
		r.Fault = p.diagnose(ctx, result, opts.Options)
	} else if kept != nil {
		r.Columns, err = kept.finish(ctx, result.Duals)
	}
	return err
}

// solveFrom runs column generation from some first duties, and describes its course and its result.
func (m *Model) solveFrom(
	ctx context.Context, first []spp.Column, opts colgen.Options, r *Relaxation,
) (*colgen.Result, error) {
	if m.day.solvedBy(first) {
		m.Start = m.day.Whole(first)
	}
	if m.day.settings.Survey {
		// If ctx ends here, Solve still returns the start.
		if guess, err := m.day.survey(ctx, m.Side, opts.Threads); err == nil {
			m.Guess = guess
		} else if ctx.Err() == nil {
			return nil, err
		}
	}
	var course thinned[Iteration]
	report := opts.Progress
	opts.Progress = func(p colgen.Progress) {
		course.add(p.Iteration, Iteration{p.Iteration, known(p.Objective), known(p.LowerBound), p.Rows, p.Degenerate})
		if report != nil {
			report(p)
		}
	}
	result, err := colgen.Solve(ctx, m.Model, opts)
	if err != nil {
		return nil, err
	}
	r.describe(m, result, &course)
	return result, nil
}
