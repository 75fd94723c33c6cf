package callback

import (
	"context"
	"errors"
	"testing"

	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

type oracleFunc func(context.Context) (pricing.Result, error)

func (f oracleFunc) Price(ctx context.Context, _ pricing.Request) (pricing.Result, error) {
	return f(ctx)
}

func TestALongCallIsInterruptedAndAskedAgain(t *testing.T) {
	calls, pauses := 0, 0
	ctx, _ := work.Pausing(t.Context(), func() { pauses++ })
	long := oracleFunc(func(ctx context.Context) (pricing.Result, error) {
		calls++
		work.Spend(ctx, int(3*plan.BriefWork(ctx)))
		return pricing.Result{Exhaustive: true}, ctx.Err()
	})
	if got := testkit.Must((&Guard{}).Oracle(long).Price(ctx, pricing.Request{}))(t); !got.Exhaustive || calls != 3 || pauses != 2 {
		t.Errorf("it returns %+v after %d calls and %d pauses", got, calls, pauses)
	}
}

func TestBadColumnsAndErrorsAreKept(t *testing.T) {
	g := &Guard{Tasks: 1}
	_, err := g.Oracle(oracleFunc(func(context.Context) (pricing.Result, error) {
		return pricing.Result{Columns: []spp.Column{{Tasks: []int32{1}}}}, nil
	})).Price(t.Context(), pricing.Request{})
	testkit.ErrorWith(t, err, "bad column")
	_, err = g.Oracle(oracleFunc(func(context.Context) (pricing.Result, error) {
		return pricing.Result{}, context.DeadlineExceeded
	})).Price(t.Context(), pricing.Request{})
	if !foreign.Is(err) || !errors.Is(foreign.Open(g.Err()), context.DeadlineExceeded) {
		t.Errorf("the oracle's own deadline gives %v, and the guard keeps %v", err, g.Err())
	}
}
