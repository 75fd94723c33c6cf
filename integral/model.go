package integral

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Model is a problem for [Generate]. Only the tasks and the oracle are needed. An
// oracle that is also a [pricing.Enumerator] allows proofs of optimality, and one
// that is a [PivotOracle] allows all-integer pivots. A solution may list a column with no
// task several times. If the oracle is a [pricing.Forker], parts of a large search run side by side, and the model's
// functions may then be called from several goroutines at once.
type Model struct {
	colgen.Model
	// Counts are sets of side variables whose sums are whole in every solution,
	// such as a number of vehicles. Rounding them tightens the bound.
	Counts [][]int
	// ColumnCount, if not nil, is the set whose sum is the number of columns used.
	ColumnCount []int
	// CostStep, if positive, promises that it divides every solution's cost, but for the prices of
	// uncovered tasks. A solution that breaks the promise ends the search with an error.
	CostStep float64
	// Complete, if set, quickly adds columns to disjoint ones. It may leave tasks uncovered.
	Complete func(ctx context.Context, columns []spp.Column) ([]spp.Column, error)
	// Improve, if set, takes turns with the search's other operators.
	Improve LocalSearch
	// Survey, if set, is called after Complete when there are many tasks. It may take
	// a few seconds over better duals than the guess. The nearer they are to feasible,
	// the better the first bound.
	Survey func(ctx context.Context) (spp.Duals, error)
	// Likely, if set, is called on a problem of thousands of tasks. It returns an oracle
	// for only some columns, which make an easier problem, and a guess at that one's
	// duals. A first dive uses them. If that oracle has a method Partition, which returns an
	// [aggregation.Partition], the dive keeps its tasks so aggregated until few are left.
	Likely func(ctx context.Context) (pricing.Oracle, spp.Duals, error)
	// Pieces, if set, divides a column's tasks into runs, each in the order in which it does them. Aggregation
	// joins only tasks that follow one another in a run. By default a column is one run, in increasing order.
	Pieces func(spp.Column) [][]int32
	// Relaxed, if set, is called when there are many tasks. It returns a model whose bounds hold for this one,
	// and whose oracle proves them sooner, as one that drops some rules does. It has the same tasks, and its
	// side rows and variables begin with this one's. Its guess should prove a first bound. The search starts from
	// that model's duals and columns, so Pieces is given those too.
	Relaxed func(ctx context.Context) (colgen.Model, error)
}

// LocalSearch looks for a better solution near the best, which is nil if there is none yet. It should spend about the
// given effort, in the units of [pricing.Spend], and draw only on the given random numbers. It may return a dearer
// solution, or columns that leave tasks uncovered.
type LocalSearch func(ctx context.Context, best []spp.Column, effort float64, random *rand.Rand) ([]spp.Column, error)

// GenerateOptions tune [Generate]. The zero value works.
type GenerateOptions struct {
	// Start is disjoint columns to begin from, which need not cover every task.
	Start []spp.Column
	// Gap stops the search once the cost is within this share of the bound.
	Gap float64
	// Patience is the number of neighbourhoods in a row that may fail before the search ends. Zero means
	// 30, and if ctx has a deadline that the search goes on, unless counts show that no column can be saved.
	Patience int
	// Skip turns steps off, of dive, neighbourhood, complementary, pivot and exact.
	Skip []Step
	// Relaxation tunes the first relaxation. Its Gap and Threads are ignored.
	Relaxation  colgen.Options
	Aggregation Aggregation
	Seed        int64
	// Threads limits the goroutines; zero means one for each processor.
	Threads int
	// OnIncumbent is called with each better solution, once it has been checked.
	OnIncumbent func(incumbent Incumbent, columns []spp.Column)
	// Progress is called after each iteration of column generation.
	Progress func(Progress)
	// OnChoice is told what the search chose for this model, and why.
	OnChoice func(Choice)
}

func (o GenerateOptions) skips(step Step) bool { return slices.Contains(o.Skip, step) }

// Choice is a decision that a solver made for a problem: its Subject, what was Chosen, and the Reason.
type Choice = colgen.Choice

// Progress is the state of [Generate]. Its cost and bound are infinite until known.
type Progress struct {
	Iteration        int
	Elapsed          time.Duration
	Cost, LowerBound float64
	// Rows is the size of the master that is being solved.
	Rows int
}

// Generated is the outcome of [Generate].
type Generated struct {
	Status spp.Status
	// Columns is the best solution, and nil if there is none.
	Columns []spp.Column
	Cost    float64
	// LowerBound is proved, or is -Inf.
	LowerBound float64
	Incumbents []Incumbent
	Statistics Statistics
	// Uncoverable is a task that no column covers, if that is why there is no solution, or else -1.
	Uncoverable int
}

// Validate reports the first option that makes no sense.
func (o GenerateOptions) Validate() error {
	for _, step := range o.Skip {
		if !slices.Contains([]Step{StepDive, StepNeighbourhood, StepComplementary, StepPivot, StepExact}, step) {
			return fmt.Errorf("the step %q cannot be skipped; the choices are dive, neighbourhood, complementary, pivot, exact", step)
		}
	}
	if o.Patience < 0 {
		return fmt.Errorf("the patience is %d, and must not be negative", o.Patience)
	}
	return errors.Join(Options{Gap: o.Gap}.Validate(), o.Relaxation.Validate(), o.Aggregation.validate())
}

func (m Model) validate(start []spp.Column) error {
	switch {
	case m.Tasks < 0 || m.Tasks+len(m.Side.Rows) == 0 || m.Oracle == nil:
		return errors.New("a model needs an oracle and at least one task or side row")
	case m.Fixed != nil || m.Start != nil:
		return errors.New("the model's fixed columns and fractional start are for relaxations only")
	case m.Guess.Tasks != nil && (len(m.Guess.Tasks) != m.Tasks || len(m.Guess.Side) != len(m.Side.Rows)):
		return errors.New("the guessed duals do not match the tasks and side rows")
	}
	if slices.ContainsFunc(m.Counts, func(set []int) bool { return len(set) == 0 }) {
		return errors.New("a count has no variables")
	}
	for _, variable := range slices.Concat(append(slices.Clone(m.Counts), m.ColumnCount)...) {
		if variable < 0 || variable >= len(m.Side.Variables) {
			return fmt.Errorf("a count names the side variable %d, which does not exist", variable)
		}
	}
	covered := make(cover.Set, m.Tasks)
	for j, column := range start {
		if err := column.Check(m.Tasks, len(m.Side.Rows)); err != nil {
			return fmt.Errorf("column %d of the start: %w", j, err)
		}
		if !covered.Claim(column.Tasks) {
			return fmt.Errorf("column %d of the start covers a task again", j)
		}
	}
	return m.Side.Check()
}

// costStep returns a number that divides every solution's cost, prices of uncovered tasks included, or 0.
func (m Model) costStep() float64 {
	steps := []float64{m.CostStep}
	for _, column := range m.Columns {
		if m.CostStep > 0 && colgen.Uncovered(column) && !ledger.IsMultiple(column.Cost, m.CostStep, column.Cost) {
			steps = append(steps, column.Cost)
		}
	}
	if len(steps) == 1 {
		return max(m.CostStep, 0)
	}
	return accurate.CommonStep(slices.Values(steps))
}

// relaxed returns the relaxed model, checked.
func (m Model) relaxed(ctx context.Context) (colgen.Model, error) {
	r, err := m.Relaxed(ctx)
	if err != nil {
		return r, err
	}
	if r.Tasks != m.Tasks || len(r.Side.Rows) < len(m.Side.Rows) || len(r.Side.Variables) < len(m.Side.Variables) {
		return r, errors.New("the relaxed model lacks some of the model's tasks, side rows or variables")
	}
	if err := (Model{Model: r}).validate(nil); err != nil {
		return r, fmt.Errorf("the relaxed model: %w", err)
	}
	return r, nil
}
