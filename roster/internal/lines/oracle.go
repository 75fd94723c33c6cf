package lines

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Oracle is a [pricing.Oracle] and a [pricing.Enumerator].
type Oracle struct {
	searches []*search
	threads  int
}

// New takes zero threads for one to each processor. The answers are the same for any number.
func New(kinds []Kind, threads int) *Oracle {
	o := &Oracle{threads: cmp.Or(max(threads, 0), runtime.GOMAXPROCS(0))}
	for _, kind := range kinds {
		o.searches = append(o.searches, &search{bounds: bounds{network: newNetwork(kind)}})
	}
	return o
}

const unlimited = math.MaxInt / 2

// Price finds varied lines greedily, and then searches for the cheapest as hard as the request asks.
func (o *Oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	mostSteps, unseen := unlimited, make([]float64, len(o.searches))
	if request.Rigour < pricing.Exact {
		mostSteps = [...]int{3e6, 1e7, 2e8}[request.Rigour]
	}
	columns, err := o.each(ctx, request, func(k int, s *search) {
		s.spread(ctx, cmp.Or(request.Limit, unlimited))
		varied := slices.Clone(s.found)
		unseen[k] = s.branch(ctx, 1, mostSteps)
		if len(s.found) > 0 && !slices.ContainsFunc(varied, func(f found) bool { return f.column.Equal(s.found[0].column) }) {
			varied = append(varied, s.found[0])
		}
		s.found = varied
	})
	if err != nil {
		return pricing.Result{}, err
	}
	least, floor := request.Threshold, slices.Min(append(unseen, math.Inf(1)))
	if len(columns) > 0 {
		least = request.Duals.ReducedCost(columns[0])
	}
	if floor < least {
		return pricing.Result{Columns: columns, Floor: &floor}, nil
	}
	return pricing.Result{Columns: columns, Exhaustive: true}, nil
}

// Enumerate implements [pricing.Enumerator].
func (o *Oracle) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	return o.each(ctx, request, func(_ int, s *search) { s.branch(ctx, request.Limit, unlimited) })
}

// each searches the kinds side by side, and returns the cheapest lines of them all.
func (o *Oracle) each(ctx context.Context, request pricing.Request, run func(int, *search)) (columns []spp.Column, err error) {
	var group sync.WaitGroup
	running := make(chan struct{}, o.threads)
	for k, s := range o.searches {
		running <- struct{}{}
		group.Go(func() {
			if ctx.Err() == nil {
				s.open(request)
				run(k, s)
			}
			<-running
		})
	}
	group.Wait()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	var all []found
	for _, s := range o.searches {
		all = append(all, s.found...)
		pricing.Spend(ctx, s.steps)
	}
	for _, f := range cheapest(all, request.Limit) {
		columns = append(columns, f.column)
	}
	return columns, nil
}
