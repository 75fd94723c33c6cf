package main

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/config"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/files/textfile"
	"github.com/partita-solver/partita/vcsp"
)

// day is a generated timetable.
type day struct {
	trips, segments int
	agreement       string
	fleets          bool
}

func (d day) instance(random *rand.Rand) (*vcsp.Instance, error) {
	in, err := vcsp.Generate(d.trips, d.segments, random.Int64N(1000))
	if err != nil {
		return nil, err
	}
	if d.fleets {
		in.Fleets = []vcsp.Fleet{{Name: "near", Depot: in.Depot, MaxBuses: new(d.trips / 8)}, {Name: "far", Depot: in.Trips[0].Stops[0].At}}
		in.Depot = ""
	}
	if d.agreement == "" {
		return in, nil
	}
	// Today's, for any commit.
	agreement, err := textfile.Read("vcsp/agreements/"+d.agreement+".yaml", config.ReadAgreement)
	if err == nil {
		in.Rules, in.Costs = *agreement.Rules, *agreement.Costs
	}
	return in, err
}

func (d day) relax(random *rand.Rand) (solver, error) {
	in, err := d.instance(random)
	return func(ctx context.Context, o *outcome, _ float64) error {
		r, err := vcsp.Relax(ctx, in, vcsp.RelaxOptions{})
		if err == nil {
			o.Iterations = r.Statistics.Iterations
			o.note(r.Value, r.LowerBound)
		}
		return err
	}, err
}

func (d day) solve(random *rand.Rand) (solver, error) {
	in, err := d.instance(random)
	return scheduler(in, vcsp.SolveOptions{}), err
}

// replan cancels one trip in fifty of a day that has a schedule. That is the first one found, which
// any commit finds alike.
func (d day) replan(random *rand.Rand) (solver, error) {
	in, err := d.instance(random)
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	var start *vcsp.Schedule
	_, err = vcsp.Solve(ctx, in, vcsp.SolveOptions{OnIncumbent: func(_ integral.Incumbent, s *vcsp.Schedule) {
		start = cmp.Or(start, s)
		stop()
	}})
	in.Trips = slices.DeleteFunc(in.Trips, func(vcsp.Trip) bool { return random.IntN(50) == 0 })
	return scheduler(in, vcsp.SolveOptions{Start: start}), err
}

func scheduler(in *vcsp.Instance, opts vcsp.SolveOptions) solver {
	return func(ctx context.Context, o *outcome, gap float64) error {
		opts.Gap, opts.Progress, opts.OnIncumbent = gap, o.progress, func(i integral.Incumbent, _ *vcsp.Schedule) { o.incumbent(i) }
		r, err := vcsp.Solve(ctx, in, opts)
		if err == nil {
			o.Statistics = r.Statistics
			o.note(o.Cost, r.LowerBound)
		}
		return err
	}
}
