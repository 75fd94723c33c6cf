// Package callback stands between a search and its caller's code.
package callback

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Guard seals that code's errors, and keeps the first, since a search that has just ended may drop it.
// It also checks an oracle's columns, counts its work, and interrupts a call that would stall the search.
type Guard struct {
	Tasks, SideRows int
	// Pricing is the time in oracles.
	Pricing time.Duration
	first   error
	// longest is the work that a call may take before it is interrupted.
	longest float64
}

// Seal is [foreign.Seal].
func (g *Guard) Seal(ctx context.Context, err error) error {
	if err = foreign.Seal(ctx, err); foreign.Is(err) && g.first == nil {
		g.first = err
	}
	return err
}

// Err returns the first sealed error, or nil.
func (g *Guard) Err() error { return g.first }

// Oracle returns a guarded oracle, which is an enumerator if the one given is.
func (g *Guard) Oracle(inner pricing.Oracle) pricing.Oracle {
	if enumerator, able := inner.(pricing.Enumerator); able {
		return enumerating{oracle{g, inner, g.SideRows, true}, enumerator}
	}
	return oracle{g, inner, g.SideRows, true}
}

// Restricted is Oracle for one that knows only some columns, and so must not move a bound.
func (g *Guard) Restricted(inner pricing.Oracle) pricing.Oracle {
	return oracle{g, inner, g.SideRows, false}
}

// Relaxed is Oracle for one whose columns have side rows of their own.
func (g *Guard) Relaxed(inner pricing.Oracle, sideRows int) pricing.Oracle {
	return oracle{g, inner, sideRows, true}
}

// call asks an oracle. One that counts its work is cancelled if it takes long, and asked again with
// twice the allowance, once the search's other operators have had their turns.
func (g *Guard) call(ctx context.Context, sideRows int, ask func(context.Context) ([]spp.Column, error)) (columns []spp.Column, err error) {
	for g.longest = max(g.longest, plan.BriefWork(ctx)); ; g.longest *= 2 {
		began := time.Now()
		cancelled := work.Within(ctx, g.longest, func(ctx context.Context) {
			columns, err = ask(ctx)
			err = g.Seal(ctx, err)
		})
		if g.Pricing += time.Since(began); !cancelled || err == nil || foreign.Is(err) {
			break
		}
		work.Checkpoint(ctx)
	}
	for k := 0; k < len(columns) && err == nil; k++ {
		if fault := columns[k].Check(g.Tasks, sideRows); fault != nil {
			err = fmt.Errorf("the oracle returned a bad column: %w", fault)
		}
	}
	if err != nil {
		return nil, err
	}
	return columns, nil
}

type oracle struct {
	guard    *Guard
	inner    pricing.Oracle
	sideRows int
	proves   bool
}

func (o oracle) Price(ctx context.Context, request pricing.Request) (result pricing.Result, err error) {
	columns, err := o.guard.call(ctx, o.sideRows, func(ctx context.Context) (_ []spp.Column, err error) {
		result, err = o.inner.Price(ctx, request)
		return result.Columns, err
	})
	if err != nil || !o.proves {
		result = pricing.Result{Columns: columns}
	}
	return result, err
}

type enumerating struct {
	oracle
	enumerator pricing.Enumerator
}

func (o enumerating) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	var shortfall error
	columns, err := o.guard.call(ctx, o.sideRows, func(ctx context.Context) ([]spp.Column, error) {
		columns, err := o.enumerator.Enumerate(ctx, request)
		if errors.Is(err, pricing.ErrTooMany) {
			shortfall, err = pricing.ErrTooMany, nil
		}
		return columns, err
	})
	return columns, cmp.Or(err, shortfall)
}
