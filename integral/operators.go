package integral

import (
	"cmp"
	"context"

	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/internal/tuning"
	"github.com/partita-solver/partita/internal/work"
)

// operators lists what the search can do. Each says what it needs of the model and of the search so far.
func (g *generator) operators() (operators []search.Operator) {
	add := func(step Step, needs bool, o search.Operator) {
		if needs && !g.skips(step) {
			operators = append(operators, o)
		}
	}
	once := func(attempt func(context.Context) error) search.Operator {
		return search.Operator{Attempt: attempt, Opening: true, Once: true}
	}
	m, r := g.model, g.relaxer
	add(StepStart, true, once(g.begin))
	add(StepDive, m.Likely != nil && r.Large() && g.opts.Start == nil, once(g.diveInLikely))
	add("", m.Survey != nil && m.Tasks > 2*tuning.Search.ProofTasks, once(g.survey))
	add("", g.mayAggregate(), once(g.chooseAggregation))
	add("", true, once(r.SolveRoot))
	add(StepNeighbourhood, g.recombines() && !r.Taskless, once(g.recombineIfEasy))
	add(StepDive, true, once(g.diveFromRoot))

	add(StepDive, true, g.divingAgain())
	add(StepNeighbourhood, true, g.neighbourhoods())
	add(StepNeighbourhood, g.recombines(), g.recombining())
	add(StepComplementary, !r.Taskless, g.followingDirections())
	add(StepPivot, g.pivots != nil, g.pivoting())
	add("", r.HasRelaxed, g.tighteningRelaxed())
	add("", true, g.tightening(g.prover))
	add("", true, search.Operator{Attempt: g.prover.Solve, Ready: g.prover.CanSolve})
	add(StepExact, true, g.overGenerating())
	return operators
}

// patience is the number of neighbourhoods in a row that may fail. Those of a problem with no solution are whole dives.
func (g *generator) patience() int {
	patience := cmp.Or(g.opts.Patience, 30)
	if !g.ledger.Solved() || !g.lns.CanSaveColumn() {
		patience = (patience + 2) / 3
	}
	return patience
}

// isStuck reports whether the root is solved, and neighbourhoods have stopped gaining.
func (g *generator) isStuck() bool {
	return g.relaxer.Root != nil && (g.skips(StepNeighbourhood) || g.lns.Failures >= g.patience())
}

// primalWeight is that of the operators which lower the cost: the share of the gap that lies above
// what the relaxation expects of a solution. It is less once they are stuck, and least with no root to steer by.
func (g *generator) primalWeight() float64 {
	r, weight := g.relaxer, 1.0
	if r.Root == nil {
		return 0.01
	}
	if g.ledger.Solved() && !r.Aggregation.InUse { // an aggregated root expects too much
		expected := max(r.RoundedUp(r.Root, r.Counts.Columns), r.RoundedUp(r.Root, r.Counts.Total))
		weight = min(max((g.ledger.Cost()-expected)/(g.ledger.Cost()-g.ledger.Bound()), 0.3), 1)
	}
	if g.isStuck() {
		weight /= 4
	}
	return weight
}

func (g *generator) neighbourhoods() search.Operator {
	return search.Operator{
		Attempt: g.lns.Improve, Weight: g.primalWeight, Optional: g.isStuck,
		Ready: func() bool { return g.ledger.Solved() || g.relaxer.Root != nil },
	}
}

// followingDirections is the last resort beside dives, since it is many times slower. Without them it does all the work.
func (g *generator) followingDirections() search.Operator {
	if g.directions.Zoom {
		return search.Operator{
			Attempt: g.directions.Improve, Weight: func() float64 { return 3 },
			Ready:    func() bool { return g.ledger.Solved() && g.relaxer.Root != nil },
			Optional: func() bool { return g.directions.Failures >= g.patience() },
		}
	}
	return search.Operator{Attempt: g.directions.Improve, Weight: g.primalWeight, Ready: func() bool {
		return g.ledger.Solved() && g.isStuck() && g.directions.Failures == 0 && !g.relaxer.Large()
	}}
}

// tightening has ever less weight while its proofs fail. The model's own wait for the relaxed model's, which are quicker.
func (g *generator) tightening(p *proof.Prover) search.Operator {
	var spent float64
	return search.Operator{
		Attempt:  counting(&spent, p.Tighten),
		Ready:    func() bool { return (p.IsLoose() || p.CanSplit()) && (p == g.relaxed || !g.awaitsRelaxed()) },
		Weight:   func() float64 { return p.Urgency() * p.Potential() / float64(1+p.Failures*p.Failures) },
		Optional: func() bool { return p.Failures > 1 || !p.IsLoose() && spent > tuning.Search.BriefWork },
	}
}

// overGenerating must end in a proof if there is no solution, or if the problem is small and its columns are
// not counted. Where they are, many solutions tie, and it gets a few seconds once all else has failed.
// Enumeration can take for ever even on a small problem, so the search waits only some ten seconds for that.
func (g *generator) overGenerating() search.Operator {
	var spent float64
	small := g.model.Tasks <= tuning.Search.ProofTasks
	optional := func() bool {
		return g.ledger.Solved() && (!small || g.relaxer.Counts.Sets != nil) && spent > tuning.Search.BriefWork/3 ||
			g.prover.Listing > 3*tuning.Search.BriefWork
	}
	return search.Operator{
		Attempt: counting(&spent, g.prover.OverGenerate), Optional: optional,
		Ready: func() bool {
			isNear := g.model.Tasks <= 4*tuning.Search.ProofTasks || !g.ledger.Solved()
			isSettled := !g.prover.IsLoose() && !g.prover.CanSplit() && !g.prover.CanSolve()
			return isNear && g.prover.CanOverGenerate() && (small && isSettled || g.isStuck() && (isSettled || g.prover.Failures > 0))
		},
		Weight: func() float64 {
			if optional() {
				return g.primalWeight() / 8
			}
			return 1
		},
	}
}

// counting keeps a total of the work of some attempts.
func counting(total *float64, attempt func(context.Context) error) func(context.Context) error {
	return func(ctx context.Context) error {
		ctx, done := work.Totalling(ctx, total)
		defer done()
		return attempt(ctx)
	}
}
