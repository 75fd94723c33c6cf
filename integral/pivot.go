package integral

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/integral/internal/allinteger"
	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/prove"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/internal/callback"
	"github.com/partita-solver/partita/spp"
)

// PivotOptions tune [Pivot].
type PivotOptions struct {
	// Iterations (10,000) is the most pivots to make.
	Iterations int
	Seed       int64
	// OnIncumbent is called with each better solution, once it has been checked.
	OnIncumbent func(incumbent Incumbent, columns []spp.Column)
	// Progress is called after each pivot, with the cost of the basic solution,
	// which may leave tasks to artificial columns.
	Progress func(Progress)
}

// Pivot is the pure experiment of Rönnberg and Larsson: all-integer pivots on
// generated columns and nothing else, from artificial columns at no cost. So real
// columns should have negative costs. It is a local search and proves nothing, and
// may end with no solution. The model's oracle must be a [PivotOracle].
func Pivot(ctx context.Context, model Model, opts PivotOptions) (*Generated, error) {
	if err := model.validate(nil); err != nil {
		return nil, err
	}
	g := newGenerator(model, GenerateOptions{Seed: opts.Seed, OnIncumbent: opts.OnIncumbent}, nil)
	if g.pivots.oracle == nil {
		return nil, errors.New("all-integer pivots need a PivotOracle, and a model with no side rows")
	}
	book := g.state.Ledger()
	g.pivots.begin(book, g.guards[0], 0, rand.New(rand.NewPCG(uint64(opts.Seed), 0)))
	return g.result(g.pivots.search.Run(ctx, cmp.Or(opts.Iterations, 10_000), func(iteration int, cost float64) {
		if opts.Progress != nil {
			opts.Progress(Progress{iteration, book.Elapsed(), cost, book.Bound(), model.Tasks})
		}
	}))
}

// pivoting goes on from each better solution by all-integer pivots, and over-generates at their duals.
type pivoting struct {
	model Model
	// oracle is nil unless the model has a PivotOracle and no side rows.
	oracle PivotOracle
	search *allinteger.Search
	// last is the cost after the last attempt.
	last float64
}

func newPivoting(model Model) *pivoting {
	p := &pivoting{model: model, last: math.NaN()}
	if len(model.Side.Rows) == 0 {
		p.oracle, _ = model.Oracle.(PivotOracle)
	}
	return p
}

func (p *pivoting) begin(book *ledger.Generated, guard *callback.Guard, artificialCost float64, random *rand.Rand) {
	price := func(
		ctx context.Context, block int, basis *unimodular.Basis, constraints []allinteger.Constraint,
	) (*spp.Column, error) {
		subproblem := Subproblem{Duals: basis.Duals, Basis: basis.Columns}
		for _, c := range constraints {
			subproblem.Constraints = append(subproblem.Constraints, PivotConstraint(c))
		}
		column, err := p.oracle.PricePivot(ctx, block, subproblem)
		return column, guard.Seal(ctx, err)
	}
	oracle := allinteger.Oracle{Tasks: p.model.Tasks, Blocks: p.oracle.Blocks(), Price: price}
	p.search = allinteger.New(book, oracle, artificialCost, random)
}

// Claim implements [state.Operator].
func (p *pivoting) Claim(s *state.State) search.Claim {
	return search.Claim{Ready: s.Ledger().Cost() != p.last, Weight: 1}
}

// Attempt implements [state.Operator].
func (p *pivoting) Attempt(ctx context.Context, s *state.Snapshot) error {
	if p.search == nil {
		// Artificial columns are dear here, so that pivots keep a solution whole.
		p.begin(s.Ledger(), s.Guard, min(p.model.CostLimit+floats.Norm(p.model.Guess.Tasks, 1)+1, 1e12), s.Random)
	}
	duals, err := p.search.Improve(ctx)
	p.last = s.Ledger().Cost()
	if err != nil {
		return err
	}
	return prove.OverGenerateAt(ctx, s, duals)
}
