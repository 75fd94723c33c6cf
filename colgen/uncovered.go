package colgen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// uncoveredMark is the path of a column that leaves its task uncovered.
const uncoveredMark = math.MinInt32

// AllowUncovered returns the model in which each task may be left uncovered at its price, which is
// +Inf for one that may not. A solution then has a column for each such task: see [Uncovered].
func (m Model) AllowUncovered(prices []float64) (Model, error) {
	if len(prices) != m.Tasks || m.Oracle == nil {
		return m, fmt.Errorf("a model needs an oracle, and a price for each of its %d tasks", m.Tasks)
	}
	o := optional{Oracle: m.Oracle}
	for task, price := range prices {
		if !(price > math.Inf(-1)) {
			return m, fmt.Errorf("the price of task %d is %v", task, price)
		}
		if !math.IsInf(price, 1) {
			o.omissions, m.MinCost = append(o.omissions, spp.Column{Cost: price, Tasks: []int32{int32(task)}, Path: []int32{uncoveredMark}}), min(m.MinCost, price)
		}
	}
	if m.MaxColumns > 0 {
		m.MaxColumns += float64(len(o.omissions))
	}
	m.Oracle = o.withAbilities()
	m.Columns, m.CostLimit = slices.Concat(m.Columns, o.omissions), 0
	return m, nil
}

// Uncovered reports whether a column stands for leaving its one task uncovered.
func Uncovered(column spp.Column) bool { return slices.Equal(column.Path, []int32{uncoveredMark}) }

// optional is an oracle with more columns, which leave tasks uncovered.
type optional struct {
	pricing.Oracle
	omissions pricing.Explicit
}

// withAbilities returns the oracle with those optional methods that the inner one has.
func (o optional) withAbilities() pricing.Oracle {
	_, enumerates := o.Oracle.(pricing.Enumerator)
	switch forks := pricing.Forks(o.Oracle); {
	case enumerates && forks:
		return struct {
			optionalEnumerator
			pricing.Forker
		}{optionalEnumerator{o}, optionalForker{o}}
	case enumerates:
		return optionalEnumerator{o}
	case forks:
		return optionalForker{o}
	}
	return o
}

type optionalForker struct{ optional }

func (o optionalForker) Fork() pricing.Oracle {
	return optional{pricing.Fork(o.Oracle), o.omissions}.withAbilities()
}

func (o optional) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := o.Oracle.Price(ctx, request)
	if err != nil {
		return result, err
	}
	own, err := o.omissions.Enumerate(ctx, request)
	if result.Columns = slices.Concat(result.Columns, own); result.Floor != nil {
		result.Floor = new(min(*result.Floor, request.Threshold)) // those left out are above the threshold or the first
		if len(own) > 0 {
			*result.Floor = min(*result.Floor, request.Duals.ReducedCost(own[0]))
		}
	}
	return result, err
}

type optionalEnumerator struct{ optional }

func (o optionalEnumerator) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	inner, _ := o.Oracle.(pricing.Enumerator)
	columns, shortfall := inner.Enumerate(ctx, request)
	if errors.Is(shortfall, pricing.ErrTooMany) && len(columns) > 0 {
		request.Threshold = request.Duals.ReducedCost(columns[len(columns)-1])
	} else if shortfall != nil {
		return nil, shortfall
	}
	columns, err := slices.Concat(columns, o.omissions).Enumerate(ctx, request)
	return columns, cmp.Or(err, shortfall)
}

// Links passes on those of the inner oracle, if it has any.
func (o optional) Links() [][2]int32 {
	if linker, able := o.Oracle.(pricing.Linker); able {
		return linker.Links()
	}
	return nil
}
