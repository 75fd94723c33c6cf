package graph

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/numeric/accurate"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/pricing/paths"
	"github.com/partita-solver/partita/spp"
)

// problem is a model as the solvers take it.
type problem struct {
	*network
	model integral.Model
	kinds []counting
}

// counting is how the paths of a kind are counted.
type counting struct {
	// row is its side row, or -1 if it needs none.
	row int
	// idle is its cheapest path with no task, if there is one that may matter.
	idle *Path
	// refund is minus the idle path's cost, if that is negative. Each column then costs that much more.
	refund float64
}

// newProblem counts all paths with a task too, if the solutions are to be whole.
func newProblem(ctx context.Context, m *Model, threads int, isWhole bool) (*problem, error) {
	x, err := m.index()
	if err != nil {
		return nil, err
	}
	p := &problem{}
	if p.network, err = newNetwork(x); err != nil {
		return nil, err
	}
	for _, row := range x.Rows {
		p.model.Side.Rows = append(p.model.Side.Rows,
			spp.SideRow{Lower: or(row.Min, math.Inf(-1)), Upper: or(row.Max, math.Inf(1))})
	}
	for kind := range x.Paths {
		if err := p.count(ctx, kind); err != nil {
			return nil, err
		}
	}
	if isWhole {
		p.countAll()
	}
	for k, o := range p.origins {
		if o.kind >= 0 {
			p.graph.Edges[k].Cost += p.kinds[o.kind].refund
		}
	}
	if p.model.Oracle, err = p.oracle(p.graph, threads); err != nil {
		return nil, err
	}
	return p, p.promise(ctx)
}

// count gives a kind the row and the variable that it needs.
func (p *problem) count(ctx context.Context, number int) (err error) {
	kind, own, side := p.Paths[number], counting{row: -1}, &p.model.Side
	if own.idle, err = p.findIdle(ctx, number); err != nil {
		return err
	}
	row := spp.SideRow{Lower: math.Inf(-1), Upper: math.Inf(1)}
	if or(kind.MaxCount, math.MaxInt) < len(p.Tasks) {
		row.Upper = float64(*kind.MaxCount)
	}
	switch {
	case own.idle != nil && own.idle.Cost < 0 && or(kind.MaxCount, math.MaxInt) > mostCount:
		return fmt.Errorf("paths[%d]: the path of the arcs %v has no task and costs %v, so max_count must be at most %d",
			number, own.idle.Arcs, own.idle.Cost, mostCount)
	case own.idle != nil && own.idle.Cost < 0:
		own.refund = -own.idle.Cost
	case kind.MinCount > 0:
		row.Lower = float64(kind.MinCount)
	}
	if row.Lower > 0 || row.Upper < math.Inf(1) {
		own.row, side.Rows = len(side.Rows), append(side.Rows, row)
		entry, source := spp.Entry{Row: int32(own.row), Value: 1}, &p.graph.Vertices[p.graph.Terminals[number].Source]
		source.Side = append(source.Side, entry)
		if own.idle != nil && row.Lower > 0 {
			idle := spp.SideVariable{Cost: own.idle.Cost, Limit: row.Lower, Entries: []spp.Entry{entry}}
			side.Variables = append(side.Variables, idle)
		}
	}
	p.kinds = append(p.kinds, own)
	return nil
}

// countAll adds a variable for the number of columns, by rounding which the search can tighten its bound.
func (p *problem) countAll() {
	side := &p.model.Side
	row := int32(len(side.Rows))
	for _, t := range p.graph.Terminals {
		source := &p.graph.Vertices[t.Source]
		source.Side = append(source.Side, spp.Entry{Row: row, Value: 1})
	}
	count := spp.SideVariable{Limit: float64(len(p.Tasks)), Entries: []spp.Entry{{Row: row, Value: -1}}}
	p.model.Counts = [][]int{{len(side.Variables)}}
	side.Rows, side.Variables = append(side.Rows, spp.SideRow{}), append(side.Variables, count)
}

// findIdle prices the vertices that have no task, with a task of its own at the kind's source.
func (p *problem) findIdle(ctx context.Context, kind int) (*Path, error) {
	g, t := p.graph, p.graph.Terminals[kind]
	hasTask := func(v int) bool { return len(g.Vertices[v].Tasks) > 0 }
	mayGain := slices.ContainsFunc(g.Edges, func(e paths.Edge) bool {
		return e.Cost < 0 && !hasTask(e.From) && !hasTask(e.To)
	})
	if hasTask(t.Source) || !mayGain && p.Paths[kind].MinCount == 0 {
		return nil, nil
	}
	g.Edges, g.Vertices, g.Terminals = slices.Clone(g.Edges), make([]paths.Vertex, len(g.Vertices)), []paths.Terminals{t}
	for k, e := range g.Edges {
		if len(p.graph.Vertices[e.From].Tasks)+len(p.graph.Vertices[e.To].Tasks) > 0 {
			g.Edges[k].To = t.Source // no path takes it then
		}
	}
	g.Vertices[t.Source].Tasks = []int32{0}
	oracle, err := p.oracle(g, 1)
	if err != nil {
		return nil, err
	}
	priced, err := cheapest(ctx, oracle, 1, 0, pricing.Exact)
	if err == nil && !priced.Exhaustive {
		err = fmt.Errorf("paths[%d]: there are too many ways with no task to find the cheapest", kind)
	}
	if err != nil || len(priced.Columns) == 0 {
		return nil, err
	}
	idle, err := p.pathOf(priced.Columns[0].Path)
	return &idle.Path, err
}

func cheapest(
	ctx context.Context, oracle pricing.Oracle, tasks, rows int, rigour pricing.Rigour,
) (pricing.Result, error) {
	duals := spp.Duals{Tasks: make([]float64, tasks), Side: make([]float64, rows)}
	return oracle.Price(ctx, pricing.Request{Duals: duals, Threshold: math.MaxFloat64, Limit: 1, Rigour: rigour})
}

// promise works out what the model can tell the solvers, and prices the tasks that may be left out. The refunds of all
// places are the price of one more task, which no path covers.
func (p *problem) promise(ctx context.Context) (err error) {
	const rounding = 1e-9
	m, prices, refunds := &p.model, []float64{}, 0.0
	for _, task := range p.Tasks {
		prices = append(prices, or(task.Uncovered, math.Inf(1)))
	}
	for k, kind := range p.Paths {
		m.MaxColumns += float64(min(or(kind.MaxCount, math.MaxInt), len(p.Tasks)))
		refunds += p.kinds[k].refund * float64(or(kind.MaxCount, 0))
	}
	if refunds > 0 {
		prices = append(prices, -refunds)
	}
	m.Tasks, m.MaxColumns, m.CostStep = len(prices), min(m.MaxColumns, float64(len(p.Tasks))), p.costStep()
	work.Within(ctx, plan.BriefWork(ctx)/3, func(ctx context.Context) {
		priced, err := cheapest(ctx, m.Oracle, m.Tasks, len(m.Side.Rows), pricing.Bounded)
		if err == nil && *priced.Floor > 0 && *priced.Floor < math.MaxFloat64 && p.isNeverNegative() {
			m.MinCost = *priced.Floor * (1 - rounding)
		}
	})
	if slices.Min(prices) < math.Inf(1) {
		m.Model, err = m.AllowUncovered(prices)
	}
	m.CostLimit = p.costLimit()
	return cmp.Or(err, ctx.Err())
}

// isNeverNegative reports whether the sums of costs along a path lose no digits by cancelling.
func (p *problem) isNeverNegative() bool {
	return !slices.ContainsFunc(p.graph.Edges, func(e paths.Edge) bool { return e.Cost < 0 })
}

// costStep divides the cost of every path, or is zero.
func (p *problem) costStep() float64 {
	var terms []float64
	for _, a := range p.Arcs {
		terms = append(terms, a.Cost)
	}
	for _, kind := range p.Paths {
		terms = append(terms, kind.Cost)
		for name, c := range kind.Charges {
			terms = append(terms, c.Rate*c.Least)
			for _, a := range p.Arcs {
				terms = append(terms, c.Rate*a.Use[name])
			}
			for _, v := range p.Vertices {
				terms = append(terms, c.Rate*max(v.Windows[name].Low, 0))
			}
		}
		terms = slices.Compact(slices.Sorted(slices.Values(terms)))
	}
	return accurate.CommonStep(slices.Values(terms))
}

// costLimit is above the cost of some solution if there is any, or is zero if none is known.
//
// A solution has at most two stretches of vertices with no task for each task, and one for each idle path. If a stretch
// comes back to a vertex with no reset between, or to an arc that resets all that any does, the loop can be left out.
func (p *problem) costLimit() float64 {
	dearestIn, stretch, step, laps := make([]float64, len(p.graph.Vertices)), 0.0, 0.0, 1.0
	var resets []string
	isMixed := false
	for k, e := range p.graph.Edges {
		step = max(step, e.Cost)
		if p.origins[k].kind >= 0 || len(p.graph.Vertices[e.From].Tasks)+len(p.graph.Vertices[e.To].Tasks) > 0 {
			continue
		}
		dearestIn[e.To] = max(dearestIn[e.To], e.Cost)
		if arc := p.origins[k].arc; arc >= 0 && len(p.Arcs[arc].Reset) > 0 {
			own := slices.Compact(slices.Sorted(slices.Values(p.Arcs[arc].Reset)))
			resets, laps, isMixed = own, laps+1, isMixed || resets != nil && !slices.Equal(own, resets)
		}
	}
	for _, cost := range dearestIn {
		stretch += laps * cost
	}
	if isMixed && stretch > 0 {
		return 0
	}
	limit, stretches := 1.0, 2*float64(len(p.Tasks))
	for _, task := range p.Tasks {
		limit += max(or(task.Uncovered, 0), 0)
	}
	for _, kind := range p.Paths {
		stretches += float64(kind.MinCount)
		for name, c := range kind.Charges {
			high := p.vertex(kind.To).Windows[name].High
			if _, hasWindow := p.vertex(kind.To).Windows[name]; !hasWindow || high > largestNumber {
				return 0
			}
			stretch += c.Rate * max(high+1, c.Least)
		}
	}
	return limit + stretches*(stretch+3*step)
}

// isRefund reports whether a column is that of the extra task.
func (p *problem) isRefund(column spp.Column) bool {
	return colgen.Uncovered(column) && int(column.Tasks[0]) == len(p.Tasks)
}

// idleCount returns how many idle paths go with so many others of a kind.
func (p *problem) idleCount(kind int, others float64) float64 {
	switch {
	case p.kinds[kind].idle == nil:
		return 0
	case p.kinds[kind].refund > 0:
		return float64(*p.Paths[kind].MaxCount) - others
	}
	return max(float64(p.Paths[kind].MinCount)-others, 0)
}
