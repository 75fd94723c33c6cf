package portfolio

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/partita-solver/partita/integral/internal/beam"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// Standing is how far the whole search has come, in the costs of the portfolio's problem.
type Standing struct {
	// Best is nil if there is no solution yet. A better one costs at most Cutoff.
	Best         []int32
	Cost, Cutoff float64
	// Promising are the columns that a better one could use, by rising reduced cost.
	Promising []int32
}

// Search describes a portfolio's problem.
type Search struct {
	Problem *spp.Problem
	Root    *proof.Certificate
	// Standing returns nothing new if the best cost is still the one given. Offer must check solutions.
	Standing func(known float64) (_ Standing, changed bool)
	Offer    func(context.Context, []int32, ledger.Step) error
	Seed     int64
	Threads  int
}

// Portfolio keeps its heuristics' state between rounds.
type Portfolio struct {
	Search
	space    *beam.Space
	standing Standing
	index    *index
	divers   [2]*diver
	local    localSearch
	// done is all the work so far, and atLastFind what it was at the last better solution.
	// trial is that in which heuristics usually show what they can do.
	done, atLastFind, trial float64
}

// find is a solution, if it has any step.
type find struct {
	columns []int32
	step    ledger.Step
}

// New returns a portfolio, which must be closed.
func New(s Search) *Portfolio {
	p := &Portfolio{Search: s, space: beam.NewSpace(s.Problem, s.Root.Duals, s.Root.Bound), standing: Standing{Cost: math.NaN()}}
	p.trial = min(3000*float64(subset.Size(s.Problem)), 4e9)
	for k := range p.divers {
		p.divers[k] = &diver{Portfolio: p, random: rand.New(rand.NewPCG(uint64(s.Seed), uint64(k))), side: siderow.NewProgram(s.Problem.Side()), cost: math.Inf(1), width: 2 * k}
	}
	p.local = localSearch{Portfolio: p, random: rand.New(rand.NewPCG(uint64(s.Seed), uint64(len(p.divers))))}
	return p
}

// Close frees its C memory.
func (p *Portfolio) Close() {
	for _, d := range p.divers {
		d.side.Close()
	}
}

// Dived reports whether a first dive has ended.
func (p *Portfolio) Dived() bool { return p.divers[0].dives > 0 }

// HasHadTrial reports whether the exact search should begin. A proof is quick where the gap is small.
func (p *Portfolio) HasHadTrial(gap float64) bool {
	return p.done >= min(20*gap, 1)*(p.trial+1.5*p.atLastFind)
}

// Weight is the heuristics' claim beside the exact search. A proof is the less likely the wider
// the gap, the slower a batch of its nodes, and the longer the search has taken.
func (p *Portfolio) Weight(gap, batch, spent float64) float64 {
	const wideGap, slowBatch, longSearch = 0.1, 5e8, 2e10
	return max(min(gap*gap/(wideGap*wideGap), 30), min(max(batch*batch/(slowBatch*slowBatch), spent/longSearch), 6), 0.15)
}

// refresh takes in a better solution.
func (p *Portfolio) refresh() {
	if standing, changed := p.Standing(p.standing.Cost); changed {
		p.standing = standing
	}
	if p.index == nil || len(p.standing.Promising) < p.index.size/2 {
		p.index = newIndex(p.Problem, p.standing.Promising)
	}
}

// Round runs two heuristics side by side, and offers what they find. The first rounds are short, for problems that end at once.
func (p *Portfolio) Round(ctx context.Context) error {
	p.refresh()
	each := int(min(max(p.trial/1000, p.done/8), p.trial/4, 1e8)) + 1
	lanes := []func(context.Context, int) (find, error){p.divers[0].run, p.divers[1].run}
	if p.Dived() && p.local.due() {
		lanes[1] = p.local.run
	}
	finds, failures := make([]find, len(lanes)), make([]error, len(lanes))
	stopped := parallel.For(ctx, parallel.Workers(p.Threads), len(lanes), func(_, k int) { finds[k], failures[k] = lanes[k](ctx, each) })
	p.done += float64(len(lanes) * each)
	work.Spend(ctx, len(lanes)*each)
	before := p.standing.Cost
	for _, f := range finds {
		if f.step != "" {
			if err := p.Offer(ctx, f.columns, f.step); err != nil {
				return err
			}
			p.refresh()
		}
	}
	if p.standing.Cost < before {
		p.atLastFind = p.done
	}
	return errors.Join(stopped, failures[0], failures[1])
}
