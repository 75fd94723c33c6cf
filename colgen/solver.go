package colgen

import (
	"context"
	"math"
	"time"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen/internal/steering"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

type solver struct {
	model  Model
	opts   Options
	master *master.Master
	ledger ledger
	result Result
	began  time.Time

	// What the fixed columns take, cost and leave.
	taken     []int32
	fixedCost float64
	side      spp.Side
	// provenSide is the side as bounds see it, widened by the errors of the fixed columns' entries.
	provenSide spp.Side
	extent     dual.Extent

	// rigour is that of routine pricing, and heuristic says that the last was not exhaustive.
	rigour    pricing.Rigour
	heuristic bool
	// floored says that the last came with a floor, as from an oracle that searches as hard as it is asked.
	floored bool
	// proof is the rigour of the pricing that checks a heuristic's convergence, or Quick for none.
	proof pricing.Rigour

	// taskless says that the oracle has columns that cover no task.
	taskless bool

	// confined says that the partition never changes.
	confined bool
	phase    int
	// penalty is what pricing charges for each incompatibility.
	penalty float64
	// anchor is where the duals have recently been.
	anchor spp.Duals
	// artificialFactor times the largest cost is the price of missing a task.
	artificialFactor   float64
	steering           steering.Steering // set while the proximal loop runs
	central            *master.Solution  // its last point
	cutoff             float64           // a bound that ends it
	history            history
	vertices, rescales int
}

func newSolver(model Model, opts Options) (*solver, error) {
	s := &solver{model: model, opts: opts, began: time.Now(), side: model.Side.Given(model.Fixed), cutoff: math.Inf(1), phase: 1, artificialFactor: firstArtificialFactor}
	s.provenSide = siderow.Given(model.Side, model.Fixed)
	s.ledger = ledger{model: model, solution: model.Start, bound: math.Inf(-1)}
	s.anchor = spp.Duals{Tasks: make([]float64, model.Tasks), Side: make([]float64, len(model.Side.Rows))}
	if model.Guess.Tasks != nil {
		s.anchor = model.Guess.Clone()
	}
	for _, column := range model.Fixed {
		s.taken, s.fixedCost = append(s.taken, column.Tasks...), s.fixedCost+column.Cost
	}
	for _, task := range s.taken {
		s.anchor.Tasks[task] = 0
	}
	partition := model.Partition
	if partition == nil {
		partition, _ = aggregation.New(model.Tasks, nil) // only sequences can be wrong
	}
	if opts.Method == Standard {
		partition = partition.Singletons()
	}
	if err := s.newMaster(partition); err != nil {
		return nil, err
	}
	if opts.Method == Multiphase && s.aggregated() {
		s.penalty = math.Inf(1)
	}
	return s, nil
}

func (s *solver) newMaster(partition *aggregation.Partition) (err error) {
	s.master, err = master.New(master.Config{Partition: partition, Side: s.side, Taken: s.taken, Threads: s.opts.Threads})
	return err
}

// seed fills the pool, so that the scale of the costs is known.
func (s *solver) seed(ctx context.Context) error {
	if err := s.findLimit(ctx); err != nil {
		return err
	}
	if _, err := s.admit(s.model.Columns); err != nil {
		return err
	}
	s.extent.Note(s.model.Columns)
	if start := s.model.Start; start != nil {
		if _, err := s.admit(start.Columns); err != nil {
			return err
		}
		s.extent.Note(start.Columns)
		for _, column := range start.Columns {
			s.master.Pin(column)
		}
	}
	penalty := 0.0
	if s.confined {
		penalty = s.penalty
	}
	priced, _, err := s.price(ctx, s.anchor, math.MaxFloat64, penalty, pricing.Quick)
	if err == nil {
		_, err = s.admit(withoutBigM(priced))
	}
	return err
}

func (s *solver) freeTasks() int { return s.model.Tasks - len(s.taken) }

// size is the most rows that the master will have.
func (s *solver) size() int {
	if s.confined {
		return s.master.Rows()
	}
	if s.taskless || s.model.Tasks == 0 {
		return s.freeTasks() + len(s.side.Rows)
	}
	return s.freeTasks()
}

func (s *solver) aggregated() bool { return s.master.Rows() < s.freeTasks() }

func (s *solver) artificialCost() float64 { return s.artificialFactor * s.master.Scale() }

// tolerance is the least difference that matters in a total cost near value.
func (s *solver) tolerance(value float64) float64 {
	return optimalityTolerance * max(math.Abs(value), min(1e-3*s.master.Scale(), 1))
}

// roundingLoss is what the bound gives up for side entries that look rounded, which no search wins back.
func (s *solver) roundingLoss() float64 {
	const mostShare = 1e-6
	if s.ledger.duals.Side == nil || s.extent.IsExact() {
		return 0
	}
	size, most := sizeOf(s.ledger.solution), s.mostColumns()
	if s.model.MinCost > 0 {
		most = min(most, size/s.model.MinCost)
	}
	return min(s.extent.Allowance(s.ledger.duals).Total(most), mostShare*size)
}

// concluded sets the status if the solution and the bound allow, and reports
// whether there is one.
func (s *solver) concluded() bool {
	l, r := &s.ledger, &s.result
	switch {
	case l.solution == nil:
		if limit := s.model.CostLimit; limit > 0 && l.bound > limit+s.tolerance(limit) {
			r.Status = spp.Infeasible
		}
	case l.solution.Cost-l.bound <= s.tolerance(sizeOf(l.solution))+s.roundingLoss():
		r.Status = spp.Optimal
	case l.solution.Cost-l.bound <= s.opts.Gap*math.Abs(l.solution.Cost):
		r.Status = spp.GapReached
	}
	return r.Status != ""
}

// record counts an iteration and reports it.
func (s *solver) record(solution *master.Solution, newColumns int) {
	stats := &s.result.Statistics
	stats.Iterations++
	stats.MeanRows += (float64(s.master.Rows()) - stats.MeanRows) / float64(stats.Iterations)
	s.result.UnmetTasks, s.result.UnmetRows = solution.UnmetTasks, solution.UnmetRows
	if s.opts.Progress != nil {
		s.opts.Progress(Progress{
			Iteration: stats.Iterations, Elapsed: time.Since(s.began), Phase: s.phase, Exact: s.penalty == 0,
			Objective: solution.Objective + s.fixedCost, LowerBound: s.ledger.bound, Rows: s.master.Rows(), NewColumns: newColumns,
		})
	}
}

func (s *solver) recordVertex(solution *master.Solution) {
	s.vertices++
	mean := &s.result.Statistics.MeanDegenerate
	*mean += (float64(solution.Degenerate) - *mean) / float64(s.vertices)
	s.ledger.offer(solution, s.fixedCost)
}

func (s *solver) finish() (*Result, error) {
	if err := s.ledger.reconcile(s.side, s.fixedCost); err != nil {
		return nil, err
	}
	r := &s.result
	r.Solution, r.LowerBound, r.Duals = s.ledger.solution, s.ledger.bound, s.ledger.duals
	if r.Status != spp.Infeasible {
		r.UnmetTasks, r.UnmetRows = nil, nil
	}
	r.Columns, r.Statistics.Total = s.master.Columns(), time.Since(s.began)
	return r, nil
}

// timed adds the time until its result is called to a total.
func timed(total *time.Duration) (stop func()) {
	began := time.Now()
	return func() { *total += time.Since(began) }
}
