package bundle

import (
	"context"
	"time"

	"github.com/partita-solver/partita/colgen/internal/rmp"
	"github.com/partita-solver/partita/master"
	"github.com/partita-solver/partita/pricing"
)

// Method is the proximal bundle method on one problem.
type Method struct {
	Problem  *rmp.Problem
	Steering Steering
	// Proof is the rigour of the pricing that checks a heuristic oracle at the end, or Quick for no check.
	Proof pricing.Rigour
	// Cutoff is a bound that is high enough.
	Cutoff float64
}

// Goal says when to stop.
type Goal struct {
	// Allowed returns the error to allow in an objective near a value.
	Allowed    func(value float64) float64
	Iterations int
}

// Within is the goal of an error that is a share of the objective.
func (m *Method) Within(share float64, iterations int) Goal {
	return Goal{func(value float64) float64 {
		return share / rmp.OptimalityTolerance * m.Problem.Tolerance(value)
	}, iterations}
}

// Run iterates until the goal or the cutoff is reached, or the method stalls. It reports whether the error is then
// as small as allowed.
func (m *Method) Run(ctx context.Context, goal Goal) (converged bool, _ error) {
	p, rule := m.Problem, stoppingRule{Method: m}
	for left := goal.Iterations - 1; left >= 0; left-- {
		x, err := m.solveMaster(ctx)
		if err != nil {
			return false, err
		}
		request := pricing.Request{Duals: x.Duals, Threshold: m.Steering.Margin(x), Penalty: p.Penalty, Rigour: p.Rigour}
		priced, err := p.Price(ctx, request)
		if err != nil {
			return false, err
		}
		p.Purge(x.Duals)
		admitted, err := p.Admit(priced.Columns)
		if err != nil {
			return false, err
		}
		p.Record(x, admitted.Compatible)
		value := p.Value(x.Duals)
		p.Anchor = m.Steering.Update(Iteration{
			Solution: x, Anchor: p.Anchor, Value: value, Bound: priced.Bound, Aggregated: p.IsAggregated(),
			Overshot: (!p.IsAggregated() || p.FixedPartition) && value-m.Cutoff > m.Cutoff-p.Bound(),
		})
		converged, stop, err := rule.judge(ctx, x, priced, goal.Allowed(value), left)
		if stop || err != nil {
			return converged, err
		}
	}
	return false, nil
}

func (m *Method) solveMaster(ctx context.Context) (*master.Solution, error) {
	defer rmp.Timed(&m.Problem.Statistics.Master)()
	if st := m.Steering.state(); !(st.weight > 0 && st.gap > 0) {
		return nil, master.ErrUnstable // the duals have left the range of numbers
	}
	return m.Steering.Solve(ctx, m.Problem.Master, m.Problem.Anchor)
}

// RunPhase roughly solves the problem over one partition.
func (m *Method) RunPhase(ctx context.Context) error {
	const accuracy = 0.003
	_, err := m.Run(ctx, m.Within(accuracy, m.Steering.PhaseLength()))
	m.Steering.Restart()
	return err
}

// Settle spends a moment, after ctx has ended, on turning the last point into a solution. It all but drops the
// proximal weight, so that the rows must be met.
func (m *Method) Settle(ctx context.Context) {
	const grace, tinyWeight, rowError = 500 * time.Millisecond, 1e-9, 1e-8
	p := m.Problem
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	defer rmp.Timed(&p.Statistics.Master)()
	weight := tinyWeight / p.Master.Scale()
	target := master.Target{Anchor: p.Anchor, Stiffness: weight, Gap: m.Steering.Gap(), RowError: rowError}
	if solution, err := p.Master.Approach(ctx, target); err == nil {
		p.Offer(solution)
	}
}
