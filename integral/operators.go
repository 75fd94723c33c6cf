package integral

import (
	"cmp"
	"context"
	"math/rand/v2"
	"sync"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/operator/improve"
	"github.com/partita-solver/partita/integral/internal/operator/lns"
	"github.com/partita-solver/partita/integral/internal/operator/opening"
	"github.com/partita-solver/partita/integral/internal/operator/prove"
	"github.com/partita-solver/partita/integral/internal/operator/recombine"
	"github.com/partita-solver/partita/integral/internal/search"
	"github.com/partita-solver/partita/integral/internal/state"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// operators lists what the search can do, each on a snapshot of its own.
func (g *generator) operators() (operators []search.Operator) {
	snapshot := func() *state.Snapshot {
		s := state.NewSnapshot(g.state, rand.New(rand.NewPCG(uint64(g.opts.Seed), uint64(len(g.guards)))))
		g.guards = append(g.guards, s.Guard)
		return s
	}
	openers := sync.OnceValue(snapshot) // they run one after another, and so can share an oracle
	add := func(step Step, needed bool, o state.Operator) {
		if !needed || g.opts.skips(step) {
			return
		}
		_, opens := o.(opening.Step)
		own := snapshot
		if opens {
			own = openers
		}
		bound := state.Bind(g.state, o, own)
		bound.Opening, bound.Once = opens, opens
		operators = append(operators, bound)
	}
	m, settings, listed := g.model, g.state.Problem.Plan, recombine.Solver(g.solveListed)
	var links func() [][2]int32
	if linker, ok := m.Oracle.(pricing.Linker); ok {
		links = linker.Links
	}
	var beside lns.Recombine
	recombines := settings.Recombination.Allowed
	if recombines {
		beside = listed.Beside
	}
	local := &improve.Operator{Search: m.Improve}
	add(StepNeighbourhood, m.Improve != nil && g.opts.Start == nil, opening.Step(local.Attempt))
	add(StepStart, true, opening.Begin(g.opts.Start, m.Complete))
	add("", true, opening.Step(opening.GuessFromSolution))
	add(StepDive, settings.Opening.DiveInLikely, opening.DiveInLikely(m.Likely))
	add("", settings.Opening.Survey, opening.Survey(m.Survey))
	relaxed := &prove.Relaxed{Load: m.relaxed}
	add("", settings.BoundByRelaxed, opening.Step(relaxed.Open))
	add("", settings.Aggregation.Allowed, opening.ChooseAggregation(links, g.opts.OnChoice))
	add("", true, opening.Step(opening.SolveRoot))
	add(StepNeighbourhood, recombines && settings.Recombination.Opens, opening.Step(listed.IfEasy))
	add(StepDive, true, opening.Step(opening.DiveFromRoot))
	add(StepDive, true, opening.Step(opening.DiveFromCloserRoot))

	add(StepNeighbourhood, m.Improve != nil, local)
	add(StepDive, true, &opening.RefineRoot{})
	add(StepDive, true, &opening.DiveAgain{})
	for lane := range settings.Neighbourhoods.Lanes {
		add(StepNeighbourhood, true, lns.New(lane, beside))
	}
	add(StepNeighbourhood, recombines, recombine.New(listed))
	add(StepComplementary, !g.state.Problem.Taskless, g.directions)
	add(StepPivot, g.pivots.oracle != nil, g.pivots)
	add("", settings.BoundByRelaxed, relaxed)
	add("", true, &prove.Tighten{})
	add("", true, prove.Solve{})
	add(StepExact, true, &prove.OverGenerate{})
	return operators
}

// solveListed is a [recombine.Solver].
func (g *generator) solveListed(
	ctx context.Context, problem *spp.Problem, start []int, mostWork float64, found func([]int, ledger.Step) error,
) error {
	inner, stop := context.WithCancel(ctx)
	defer stop()
	var refusal error
	opts := Options{Start: start, Seed: g.opts.Seed, Threads: g.opts.Threads}
	opts.OnIncumbent = func(in Incumbent, chosen []int) {
		refusal = cmp.Or(refusal, found(chosen, ledger.Step(in.Step)))
		if refusal != nil {
			stop()
		}
	}
	_, err := solveWithin(inner, problem, opts, mostWork)
	return cmp.Or(refusal, err, ctx.Err())
}
