package districts

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/parallel"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Pricer is an oracle for chains of one depot.
type Pricer interface {
	pricing.Oracle
	pricing.Enumerator
	// Forker's forks are pricers too.
	pricing.Forker
	MoveTo(*network.Network)
}

// Sizes say how much is priced at once.
type Sizes struct {
	// District is the nodes of one in a quick search. A careful search takes twice as many.
	District int
	// Links is the most that a search for a bound can hold.
	Links int
	// Thorough has all but a quick search take the whole depot at once. Duals that have never met the duties
	// which cross borders prove several percent less, so that pays if the pricer is quick.
	Thorough bool
}

// Oracle gives the same answers to the same sequence of requests.
type Oracle struct {
	net *network.Network
	// prototype is only ever forked.
	prototype Pricer
	threads   int
	sizes     Sizes
	depots    []*depot
	// roaming has a pricer for each district of a request.
	roaming []Pricer
	random  *rand.Rand
	calls   int
	// promise is shared with the forks.
	promise *atomic.Pointer[promise]
}

// promise is a floor that holds for duals which are nowhere above these.
type promise struct {
	duals spp.Duals
	floor float64
}

// depot is some chains, with a pricer that has been moved to those held.
type depot struct {
	chains, held []int32
	pricer       Pricer
}

// New returns the oracle of a network that must then not change.
func New(n *network.Network, sizes Sizes, prototype Pricer, threads int) *Oracle {
	o := &Oracle{net: n, prototype: prototype, threads: threads, sizes: sizes, random: rand.New(rand.NewPCG(1, 0))}
	o.promise = new(atomic.Pointer[promise])
	for _, place := range n.Day.Depots() {
		d := &depot{}
		for chain := range int32(len(n.Trips)) {
			if n.Depot(chain) == place {
				d.chains = append(d.chains, chain)
			}
		}
		o.depots = append(o.depots, d)
	}
	return o
}

// Fork implements pricing.Forker.
func (o *Oracle) Fork() pricing.Oracle {
	fork := &Oracle{net: o.net, prototype: o.prototype, threads: o.threads, sizes: o.sizes, promise: o.promise}
	fork.random = rand.New(rand.NewPCG(1, 0))
	for _, d := range o.depots {
		fork.depots = append(fork.depots, &depot{chains: d.chains})
	}
	return fork
}

// KeepTo leaves the oracle only some chains, which must be in increasing order.
func (o *Oracle) KeepTo(chains []int32) {
	for _, d := range o.depots {
		d.chains = slices.DeleteFunc(d.chains, func(c int32) bool {
			_, kept := slices.BinarySearch(chains, c)
			return !kept
		})
	}
}

// Promise tells the oracle of a reduced cost that no duty is below at some duals.
func (o *Oracle) Promise(duals spp.Duals, floor float64) { o.promise.Store(&promise{duals, floor}) }

func (o *Oracle) promised(duals spp.Duals) float64 {
	if p := o.promise.Load(); p != nil && dual.IsNowhereAbove(duals, p.duals) {
		return p.floor
	}
	return math.Inf(-1)
}

// Price implements pricing.Oracle.
func (o *Oracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if len(request.Duals.Tasks) != o.net.Tasks() {
		return pricing.Result{}, errors.New("the duals do not match the instance's rows")
	}
	o.calls++
	found := findings{request: request, exhaustive: true, floor: math.Inf(1)}
	for k := range o.depots {
		if err := o.priceDepot(ctx, o.depots[(k+o.calls)%len(o.depots)], &found); err != nil {
			return pricing.Result{}, err
		}
	}
	found.floor = max(found.floor, o.promised(request.Duals))
	return found.result(), nil
}

// priceDepot searches the whole depot if it is small, or for a bound once the districts have little left.
func (o *Oracle) priceDepot(ctx context.Context, d *depot, found *findings) error {
	const nodesPerDuty = 50
	request, before := found.request, len(found.columns)
	free, nodes := o.free(d, request.Duals)
	if free == nil {
		return nil
	}
	size := o.sizes.District
	if request.Rigour > pricing.Quick {
		size *= 2
	}
	fits := func() bool { return o.net.Part(free).EstimateLinks() <= o.sizes.Links }
	districts := (nodes + 2*size/3) / size
	if districts > 1 && (!o.sizes.Thorough || request.Rigour == pricing.Quick || !fits()) {
		request.Rigour = min(request.Rigour, pricing.Careful)
		if err := o.priceDistricts(ctx, o.divide(free, districts, request), request, found); err != nil {
			return err
		}
		plenty := found.request.Rigour == pricing.Bounded && len(found.columns)-before > nodes/nodesPerDuty
		if found.request.Rigour < pricing.Bounded || plenty || !fits() {
			found.add(pricing.Result{Floor: new(math.Inf(-1))})
			return nil
		}
	}
	result, err := o.pricerFor(d, free).Price(ctx, found.request)
	found.add(result)
	return err
}

// divide cuts a depot by its fleets first if the search is quick, since few duties need two.
func (o *Oracle) divide(chains []int32, districts int, request pricing.Request) (parts [][]int32) {
	var fleets []int32
	for _, c := range chains {
		if fleet := o.net.Trips[c].Fleet; !slices.Contains(fleets, fleet) {
			fleets = append(fleets, fleet)
		}
	}
	if len(fleets) == 1 || request.Rigour > pricing.Quick || request.Penalty > 0 {
		return o.net.Divide(chains, districts, o.random)
	}
	for _, fleet := range fleets {
		// A trip that the fleet may not run keeps its other chains.
		own := slices.DeleteFunc(slices.Clone(chains), func(c int32) bool {
			return o.net.Trips[c].Fleet != fleet && slices.Contains(o.net.Trips[c].Fleets, fleet)
		})
		parts = append(parts, o.net.Divide(own, (districts*len(own)+len(chains)/2)/len(chains), o.random)...)
	}
	return parts
}

// priceDistricts prices them side by side.
func (o *Oracle) priceDistricts(ctx context.Context, districts [][]int32, request pricing.Request, found *findings) error {
	o.roaming = append(o.roaming, make([]Pricer, max(len(districts)-len(o.roaming), 0))...)
	results := make([]pricing.Result, len(districts))
	err := parallel.Jobs(ctx, parallel.Workers(o.threads), len(districts), func(ctx context.Context, k int) (err error) {
		o.roaming[k] = o.moved(o.roaming[k], districts[k])
		results[k], err = o.roaming[k].Price(ctx, request)
		return err
	})
	for _, result := range results {
		found.columns = append(found.columns, result.Columns...)
	}
	return err
}

// free returns a depot's chains that have a task left to cover, and the number of their nodes.
func (o *Oracle) free(d *depot, duals spp.Duals) (chains []int32, nodes int) {
	for _, c := range d.chains {
		chain := &o.net.Trips[c]
		if slices.ContainsFunc(duals.Tasks[chain.StartTask:chain.EndTask()+1], func(price float64) bool { return !math.IsInf(price, -1) }) {
			chains, nodes = append(chains, c), nodes+int(chain.DepotIn-chain.DepotOut)+1
		}
	}
	return chains, nodes
}

// pricerFor returns one that holds some chains, and not too many more.
func (o *Oracle) pricerFor(d *depot, chains []int32) Pricer {
	const fewChains = 200
	lacks := func(c int32) bool {
		_, held := slices.BinarySearch(d.held, c)
		return !held
	}
	if len(d.held) > 2*len(chains)+fewChains || slices.ContainsFunc(chains, lacks) {
		d.pricer, d.held = o.moved(d.pricer, chains), chains
	}
	return d.pricer
}

func (o *Oracle) moved(p Pricer, chains []int32) Pricer {
	if p == nil {
		p, _ = o.prototype.Fork().(Pricer)
	}
	p.MoveTo(o.net.Part(chains))
	return p
}

// Enumerate implements pricing.Enumerator.
func (o *Oracle) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	var all []spp.Column
	for _, d := range o.depots {
		if d.chains == nil {
			continue
		}
		columns, err := o.pricerFor(d, d.chains).Enumerate(ctx, request)
		if err != nil {
			return nil, err
		}
		all = append(all, columns...)
	}
	return dual.Best(all, request.Duals, request.Limit), nil
}
