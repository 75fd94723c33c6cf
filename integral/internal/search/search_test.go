package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/internal/work"
)

type standing struct{ cost, bound float64 }

func (s *standing) Cost() float64  { return s.cost }
func (s *standing) Bound() float64 { return s.bound }

func run(ctx context.Context, standing Standing, operators []Operator, stop func(bool) bool) error {
	return Search{Operators: operators, Standing: standing, Stop: stop}.Run(ctx)
}

// endless is an operator whose attempt never ends by itself. It counts its steps.
func endless(steps *int, step func()) Operator {
	return Operator{Attempt: func(ctx context.Context) error {
		for ; ctx.Err() == nil; *steps++ {
			step()
			work.Spend(ctx, 1e7)
			work.Checkpoint(ctx)
		}
		return ctx.Err()
	}}
}

func TestTurnsGoToWhatGainsAndNoneIsStarved(t *testing.T) {
	s, gaining, idle := &standing{cost: 1000}, 0, 0
	operators := []Operator{endless(&idle, func() {}), endless(&gaining, func() { s.cost *= 0.999 })}
	testkit.NoError(t, run(t.Context(), s, operators, func(bool) bool { return gaining+idle > 3000 }))
	if gaining < 3*idle || 25*idle < gaining {
		t.Errorf("the operator that gains took %d steps, and the other %d", gaining, idle)
	}
}

func TestAnOpeningGoesFirstButCannotStallTheRest(t *testing.T) {
	opened, openedBefore, others := 0, 0, 0
	opening := endless(&opened, func() {})
	opening.Opening = true
	other := endless(&others, func() { openedBefore = cmp.Or(openedBefore, opened) })
	testkit.NoError(t, run(t.Context(), &standing{cost: 1}, []Operator{other, opening},
		func(bool) bool { return opened > 3000 }))
	if float64(openedBefore)*1e7 < plan.BriefWork(t.Context()) || others == 0 || others > opened/5 {
		t.Errorf("the other operator began after %d steps of the opening, and took %d beside %d", openedBefore, others, opened)
	}
}

func TestTheSearchEndsWhenNoneIsReadyOrAllAreOptional(t *testing.T) {
	var order []string
	named := func(name string, o Operator) Operator {
		o.Attempt = func(context.Context) error { order = append(order, name); return nil }
		return o
	}
	operators := []Operator{
		named("needs two", Operator{Once: true, Claim: func() Claim { return Claim{Ready: len(order) >= 2, Weight: 1} }}),
		named("first", Operator{Once: true, Opening: true}),
		named("second", Operator{Once: true, Opening: true}),
		named("never ready", Operator{Claim: func() Claim { return Claim{} }}),
	}
	testkit.NoError(t, run(t.Context(), &standing{}, operators, func(bool) bool { return false }))
	optional := []Operator{named("optional", Operator{Claim: func() Claim { return Claim{true, 1, true} }})}
	testkit.NoError(t, run(t.Context(), &standing{}, optional, func(allOptional bool) bool { return allOptional }))
	if want := []string{"first", "second", "needs two"}; !slices.Equal(order, want) {
		t.Errorf("the turns were %q, want %q", order, want)
	}
}

func TestAnErrorEndsTheSearchAndItsPausedAttempts(t *testing.T) {
	ended, fault := false, errors.New("a fault")
	long := endless(new(int), func() {})
	operators := []Operator{
		{Attempt: func(ctx context.Context) error {
			defer func() { ended = true }()
			return long.Attempt(ctx)
		}},
		{Attempt: func(context.Context) error { return fault }},
	}
	if err := run(t.Context(), &standing{}, operators, func(bool) bool { return false }); !errors.Is(err, fault) ||
		!ended {
		t.Errorf("it returns %v, and the paused attempt has ended: %v", err, ended)
	}
}

func TestAWideRoundOverlapsItsTurnsAndEndsThemInOneOrderAtAnyThreadCount(t *testing.T) {
	trace := func(threads int) (ends []int, path float64) {
		operators := make([]Operator, 4)
		for k := range operators {
			operators[k] = endless(new(int), func() {})
			operators[k].Claim = func() Claim { return Claim{Ready: true, Weight: float64(1 + k/3)} }
			operators[k].After = func(context.Context) error {
				ends = append(ends, k)
				return nil
			}
		}
		ctx, spent := work.Count(t.Context())
		stop := func(bool) bool { return len(ends) > 400 }
		testkit.NoError(t, Search{operators, &standing{cost: 1}, len(operators), threads, stop}.Run(ctx))
		return ends, float64(work.LongestPath(ctx)) / spent()
	}
	want, path := trace(1)
	if got, other := trace(3); !slices.Equal(got, want) || other != path || path > 0.5 {
		t.Errorf("the longest path is %v of the work, then %v; the turns end as %v, then %v", path, other, want, got)
	}
	count := func(k int) int {
		return len(slices.DeleteFunc(slices.Clone(want), func(end int) bool { return end != k }))
	}
	if ratio := float64(count(3)) / float64(count(0)); ratio < 1.7 || ratio > 2.3 {
		t.Errorf("twice the weight has %v times the turns", ratio)
	}
}
