package vcsp

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// collection gathers distinct duties as a listed problem.
type collection struct {
	model *Model
	opts  RelaxOptions
	// solution is the first columns. For the whole day, it is the best schedule so far, or nil.
	solution, columns []spp.Column
	known             map[uint64]bool
}

// beginCollection starts with a solution, so that there is one however soon ctx ends.
func (m *Model) beginCollection(ctx context.Context, first []spp.Column, opts RelaxOptions) (*collection, error) {
	const standInFactor = 10
	c := &collection{model: m, opts: opts, solution: slices.Clone(first), known: make(map[uint64]bool)}
	if opts.WholeDay && !m.day.solvedBy(first) {
		c.solution = nil
		return c, c.search(ctx, first, true)
	}
	for _, task := range cover.By(m.Tasks, first).Missing() {
		standIn := spp.Column{Cost: standInFactor * (m.day.DearestDuty() + 1), Tasks: []int32{task}}
		c.solution = append(c.solution, standIn)
	}
	c.add(c.solution...)
	return c, nil
}

func (c *collection) add(columns ...spp.Column) {
	for _, column := range columns {
		if !c.opts.WholeDay {
			column = spp.Column{Cost: column.Cost, Tasks: column.Tasks}
		}
		if key := column.Fingerprint(); !c.known[key] {
			c.known[key], c.columns = true, append(c.columns, column)
		}
	}
}

// also returns a callback that collects a column and then passes it on.
func (c *collection) also(next func(spp.Column)) func(spp.Column) {
	return func(column spp.Column) {
		c.add(column)
		if next != nil {
			next(column)
		}
	}
}

// search collects the duties of ever cheaper schedules. It has an oracle of its own, so that the relaxation takes
// the same course as without it.
func (c *collection) search(ctx context.Context, first []spp.Column, stopsAtFirst bool) error {
	const gap = 0.0002
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	opts := integral.GenerateOptions{Gap: gap, Seed: c.opts.Seed, Threads: c.opts.Threads}
	opts.OnIncumbent = func(_ integral.Incumbent, columns []spp.Column) {
		c.solution = slices.Clone(columns)
		c.add(columns...)
		if stopsAtFirst {
			stop()
		}
	}
	day := newProblem(ctx, c.model.day.Network, c.opts.Threads)
	_, err := integral.Generate(ctx, day.integerModel(first, SolveOptions{Threads: c.opts.Threads}), opts)
	if _, stopped := spp.StatusOf(err); stopped || errors.Is(err, colgen.ErrUnproved) {
		return nil
	}
	return err
}

// finish adds what the options ask for beyond the relaxation's own duties, and returns the problem.
func (c *collection) finish(ctx context.Context, duals spp.Duals) (_ *spp.Problem, err error) {
	const briefSearches = 4
	if c.opts.WholeDay && c.solution == nil {
		return nil, nil
	}
	if c.opts.WholeDay {
		work.Within(ctx, briefSearches*plan.BriefWork(ctx), func(ctx context.Context) {
			err = c.search(ctx, c.solution, false)
		})
	}
	if err != nil {
		return nil, err
	}
	c.topUp(ctx, duals)
	return c.problem()
}

// topUp prices at noisy duals, with more noise whenever few columns are new. It
// ends early with ctx, or when the duties run out.
func (c *collection) topUp(ctx context.Context, duals spp.Duals) {
	const firstNoise, lastNoise, growth = 1e-4, 10, 1.2 // as shares of a duty's cost
	random, wanted := rand.New(rand.NewPCG(uint64(c.opts.Seed), 0)), c.opts.MinColumns
	for noise := firstNoise; duals.Tasks != nil && len(c.columns) < wanted && noise < lastNoise; {
		noisy := duals.Clone()
		for task := range noisy.Tasks {
			noisy.Tasks[task] += noise * c.model.day.DearestDuty() * random.NormFloat64()
		}
		priced, err := c.model.Oracle.Price(ctx, pricing.Request{Duals: noisy, Threshold: math.Inf(1)})
		if err != nil {
			return
		}
		before := len(c.columns)
		c.add(priced.Columns...)
		c.columns = c.columns[:min(len(c.columns), wanted)]
		if 4*(len(c.columns)-before) <= len(priced.Columns) {
			noise *= growth
		}
	}
}

func (c *collection) problem() (*spp.Problem, error) {
	m, side, limits := c.model, spp.Side{}, c.model.limitsInFiles()
	if c.opts.WholeDay {
		side = m.day.Side(limits)
	}
	problem, err := spp.NewProblem(m.Tasks, side)
	ordered := collection{opts: c.opts, known: make(map[uint64]bool)}
	ordered.add(slices.Concat(c.solution, c.columns)...)
	for k := 0; k < len(ordered.columns) && err == nil; k++ {
		err = problem.Add(ordered.columns[k])
	}
	if err == nil && c.opts.WholeDay {
		err = problem.SetNames(m.namesInFiles(ordered.columns))
	}
	return problem, err
}

// limitsInFiles has one on the buses even if the rules have none, since a file cannot say how far a side variable
// need ever go.
func (m *Model) limitsInFiles() []network.Limit {
	day := *m.day.Day
	day.Rules.MaxBuses = min(day.Rules.MaxBuses, int32(len(day.Trips)))
	return network.LimitsOf(&day)
}
