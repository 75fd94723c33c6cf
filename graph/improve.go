package graph

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/graph/internal/ruin"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/windows"
	"github.com/partita-solver/partita/spp"
)

// localSearch returns one by ruin and recreate, or nil if the model has rows, which that cannot keep to, or is too
// large.
func (p *problem) localSearch() integral.LocalSearch {
	if len(p.Rows) > 0 || len(p.graph.Vertices) > ruin.MostVertices {
		return nil
	}
	network := sync.OnceValue(func() *ruin.Network { return ruin.NewNetwork(p.routing()) })
	return func(ctx context.Context, columns []spp.Column, effort float64, random *rand.Rand) ([]spp.Column, error) {
		var start []ruin.Route
		for _, column := range columns {
			if !colgen.Uncovered(column) {
				start = append(start, ruin.Route{Kind: p.origins[column.Path[0]].kind, Edges: column.Path})
			}
		}
		routes, stopped := network().Search(ctx, start, effort, random)
		columns = nil
		for _, route := range routes {
			column, err := p.columnOf(route.Edges)
			if err != nil {
				return nil, err
			}
			columns = append(columns, column)
		}
		return p.withOmissions(columns), stopped
	}
}

// withOmissions adds the columns that leave out what some others do not cover, where there are any.
func (p *problem) withOmissions(columns []spp.Column) []spp.Column {
	return append(columns, cover.By(p.model.Tasks, columns).Disjoint(p.model.Columns)...)
}

func (p *problem) routing() (r ruin.Problem) {
	for _, v := range p.graph.Vertices {
		r.Tasks = append(r.Tasks, v.Tasks)
	}
	for _, task := range p.Tasks {
		r.Prices = append(r.Prices, or(task.Uncovered, math.Inf(1)))
	}
	for _, e := range p.graph.Edges {
		r.Edges, r.Costs = append(r.Edges, windows.Edge{From: int32(e.From), To: int32(e.To)}), append(r.Costs, e.Cost)
	}
	for resource := range p.Resources {
		r.Resources = append(r.Resources, windows.Tabulate(len(r.Tasks), len(r.Edges),
			func(v int) (float64, float64) { return p.windowAt(v, resource) },
			func(k int) (float64, bool) { return p.useAlong(k, resource) }))
	}
	for k, t := range p.graph.Terminals {
		own := ruin.Kind{Source: int32(t.Source), Sink: int32(t.Sink), Most: or(p.Paths[k].MaxCount, math.MaxInt)}
		if counted := p.kinds[k]; counted.refund == 0 {
			own.Fewest, own.Shortfall = p.Paths[k].MinCount, or(counted.idle, Path{Cost: math.Inf(1)}).Cost
		}
		charges := p.chargesAt(t.Sink)
		own.Charge = func(levels []float64) (cost float64) {
			for _, c := range charges {
				cost += c.Of(levels[c.Resource])
			}
			return cost
		}
		r.Kinds = append(r.Kinds, own)
	}
	return r
}
