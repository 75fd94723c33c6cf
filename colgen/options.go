package colgen

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/dualdisagg"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Model is a set-partitioning problem whose columns come from an oracle. Only
// Tasks and Oracle are needed; the rest makes a solve faster or its bounds tighter.
//
// A column may touch side rows only, as in covering and cutting stock, and there need be no task
// at all. Only its rows then limit its value, which may be above one.
type Model struct {
	Tasks  int
	Side   spp.Side
	Oracle pricing.Oracle
	// Partition is the first one; nil means a class for each task.
	Partition *aggregation.Partition
	// Start is a known solution, which a solve that is cut short can fall back on.
	Start *spp.Fractional
	// Columns are put in the pool, and Guess is where the duals start.
	Columns []spp.Column
	Guess   spp.Duals
	// Fixed are disjoint columns that every solution must use whole.
	Fixed []spp.Column
	// MinCost, if positive, promises that no column costs less.
	MinCost float64
	// MaxColumns promises that the values of an optimal solution's columns sum to
	// no more. Zero means the number of tasks, unless some column has none: then every column must
	// have a positive cost.
	MaxColumns float64
	// CostLimit, if positive, promises that no optimal solution costs more. A
	// bound above it proves that there is none, and nothing else does.
	CostLimit float64
}

// Method is a way of treating the partitioning rows.
type Method string

// The zero Method is Multiphase.
const (
	Standard   Method = "standard"   // no aggregation
	DCA        Method = "dca"        // dynamic constraint aggregation, always by the simplex method
	Multiphase Method = "multiphase" // aggregation, with incompatibility brought in by phases
)

// Algorithm is a way of solving the master.
type Algorithm string

// The zero Algorithm is Interior.
const (
	Interior Algorithm = "interior"
	Simplex  Algorithm = "simplex"
)

// Options tune a solve. A number that is zero takes its default; for Lambda,
// Delta and Smoothing a negative one stands for zero.
type Options struct {
	Method Method
	Master Algorithm
	// Lambda (0.5) triggers a new partition when the best compatible column gains
	// less than this share of what the best incompatible one does.
	Lambda float64
	// Delta (0.6) is the least ratio of classes to tasks at which to re-aggregate.
	Delta float64
	// Gamma (6) is the most incompatible columns that one new partition admits.
	Gamma          int
	Disaggregation dualdisagg.Strategy
	// Smoothing (0.8) is the weight of the earlier duals in the simplex loop's pricing.
	Smoothing float64
	// PoolFactor (8) is the number of columns kept for each row of the master.
	PoolFactor float64
	// Gap stops the solve once the value is within this share of the bound.
	Gap float64
	// Threads limits the master's goroutines; zero means one for each processor.
	Threads int
	// Progress is called after each iteration, and OnColumn with each new column.
	Progress func(Progress)
	OnColumn func(spp.Column)
	// OnChoice is told what [Solve] chose for this model, and why.
	OnChoice func(Choice)
}

// Choice is a decision that a solver made for a problem, in words for its user. It has three strings: the Subject,
// what was Chosen, and the Reason.
type Choice = plan.Choice

// Progress describes an iteration.
type Progress struct {
	Iteration int
	Elapsed   time.Duration
	// Phase counts from 1. Exact is set in the last, where pricing is unrestricted.
	Phase int
	Exact bool
	// Objective is the master's, which bounds nothing while rows are unmet.
	Objective  float64
	LowerBound float64
	Rows       int
	NewColumns int
	// Degenerate counts the basic variables at zero. It is nil if the master was solved with no basis.
	Degenerate *int
}

// Result is the outcome of a solve.
type Result struct {
	Status spp.Status
	// Solution is the best one found, checked against the model, or nil.
	Solution *spp.Fractional
	// LowerBound is proved; it is -Inf before the first exhaustive pricing.
	LowerBound float64
	// Duals are those that gave the bound, with zero for the tasks of fixed columns.
	Duals spp.Duals
	// Columns are the pool at the end.
	Columns []spp.Column
	// UnmetTasks and UnmetRows are where an infeasible model fell short.
	UnmetTasks, UnmetRows []int32
	Statistics            Statistics
}

// Statistics are those of the paper's Tables 4 to 6.
type Statistics struct {
	Iterations, PartitionChanges int
	// LastDegenerate counts the variables at zero in the last basis, and is nil if there was none.
	LastDegenerate *int
	// MeanRows counts partitioning rows. MeanDegenerate counts basic variables at
	// zero, over the iterations that had a basis.
	MeanRows, MeanDegenerate                          float64
	Total, Master, Pricing, Disaggregation, Partition time.Duration
}

// Validate reports the first option that makes no sense.
func (o Options) Validate() error {
	switch {
	case !slices.Contains([]Method{"", Standard, DCA, Multiphase}, o.Method):
		return fmt.Errorf("unknown method %q; the choices are standard, dca, multiphase", o.Method)
	case !slices.Contains([]Algorithm{"", Interior, Simplex}, o.Master):
		return fmt.Errorf("unknown master %q; the choices are interior, simplex", o.Master)
	case !slices.Contains([]dualdisagg.Strategy{"", dualdisagg.BellmanFord, dualdisagg.Acyclic}, o.Disaggregation):
		return fmt.Errorf("unknown disaggregation %q; the choices are bellman-ford, acyclic", o.Disaggregation)
	case math.IsNaN(o.Lambda):
		return errors.New("lambda is not a number")
	case !(o.Delta <= 1):
		return fmt.Errorf("delta is %v, and must be at most 1", o.Delta)
	case o.Gamma < 0:
		return fmt.Errorf("gamma is %d, and must be at least 1", o.Gamma)
	case !(o.Smoothing < 1):
		return fmt.Errorf("smoothing is %v, and must be below 1", o.Smoothing)
	case o.PoolFactor != 0 && !(o.PoolFactor >= 2 && o.PoolFactor <= 1000):
		return fmt.Errorf("the pool factor is %v, and must be from 2 to 1000", o.PoolFactor)
	case !(o.Gap >= 0 && o.Gap < 1):
		return fmt.Errorf("the gap is %v, and must be at least 0 and below 1", o.Gap)
	}
	return nil
}

// WithDefaults returns the options with each zero replaced by its default.
func (o Options) WithDefaults() Options {
	o.Method, o.Master = cmp.Or(o.Method, Multiphase), cmp.Or(o.Master, Interior)
	o.Disaggregation = cmp.Or(o.Disaggregation, dualdisagg.BellmanFord)
	o.Lambda, o.Delta, o.Gamma = cmp.Or(o.Lambda, 0.5), cmp.Or(o.Delta, 0.6), cmp.Or(o.Gamma, 6)
	o.Smoothing, o.PoolFactor = cmp.Or(o.Smoothing, 0.8), cmp.Or(o.PoolFactor, 8)
	return o
}

func (m Model) validate() error {
	switch {
	case m.Tasks < 0 || m.Tasks+len(m.Side.Rows) == 0 || m.Oracle == nil:
		return errors.New("a model needs an oracle and at least one task or side row")
	case m.Partition != nil && m.Partition.Tasks() != m.Tasks:
		return fmt.Errorf("the partition has %d tasks, and the model %d", m.Partition.Tasks(), m.Tasks)
	case m.Guess.Tasks != nil && (len(m.Guess.Tasks) != m.Tasks || len(m.Guess.Side) != len(m.Side.Rows)):
		return errors.New("the guessed duals do not match the tasks and side rows")
	}
	if err := m.Side.Check(); err != nil {
		return err
	}
	for j, column := range m.Fixed {
		if err := column.Check(m.Tasks, len(m.Side.Rows)); err != nil {
			return fmt.Errorf("fixed column %d: %w", j, err)
		}
	}
	if m.Start != nil {
		if err := m.Start.Check(m.Tasks, m.Side); err != nil {
			return fmt.Errorf("the start is no solution: %w", err)
		}
	}
	return nil
}
