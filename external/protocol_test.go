package external

import (
	"context"
	"testing"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// parrot gives one answer to every question.
type parrot struct {
	greeting greeting
	answer   answer
	left     int
	stop     context.CancelFunc
}

func (p *parrot) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	if p.left--; p.left == 0 {
		p.stop()
	}
	result, err := p.answer.result(request.Duals, p.greeting)
	if err != nil {
		return pricing.Result{}, ctx.Err() // as if it knew no column here
	}
	return result, ctx.Err()
}

func (p *parrot) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	result, err := p.Price(ctx, request)
	if err != nil {
		return nil, err
	}
	return pricing.Explicit(result.Columns).Enumerate(ctx, request)
}

func FuzzProtocol(f *testing.F) {
	f.Add(`{"protocol": "partita-oracle/1", "tasks": 2, "min_cost": 1, "cost_step": 1}`, `{"columns": [{"cost": 2, "tasks": [1, 0], "path": [3]}], "exhaustive": true}`)
	f.Add("\ufeff"+`{"protocol": "partita-oracle/1", "tasks": 2, "side_rows": [{"upper": 1}], "uncovered": [7, null], "max_columns": 2}`,
		`{"columns": [{"cost": 1.5, "tasks": [1], "side": [{"row": 0, "value": 1}]}]}`)
	f.Add(`{"protocol": "partita-oracle/1", "tasks": 1, "enumerates": true, "start": [{"cost": 2, "tasks": [0]}],
		"side_rows": [{"upper": 0}], "side_variables": [{"cost": 3, "limit": 1, "side": [{"row": 0, "value": -1}]}]}`,
		`{"columns": [{"cost": 1, "tasks": [0], "side": [{"row": 0, "value": 1}]}], "floor": -5}`)
	f.Fuzz(func(t *testing.T, first, second string) {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		child := &parrot{left: 200, stop: stop}
		if decode([]byte(first), &child.greeting) != nil || decode([]byte(second), &child.answer) != nil || child.greeting.Tasks > 20 {
			return
		}
		model, err := child.greeting.model(child)
		if err != nil {
			return
		}
		start, _ := child.greeting.start()
		got, err := integral.Generate(ctx, model, integral.GenerateOptions{Start: start, Threads: 1})
		if err != nil || got.Columns == nil {
			return
		}
		covered := 0
		for _, column := range got.Columns {
			covered += len(column.Tasks)
		}
		if covered != model.Tasks || !(got.LowerBound <= got.Cost) {
			t.Errorf("it returns %+v", got)
		}
	})
}
