package integral

import (
	"context"

	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// withSealedErrors returns the model with the errors of the caller's code sealed, so that no step takes
// one for a signal of its own. [generator.result] opens them again. The oracle is no longer a [PivotOracle].
func (m Model) withSealedErrors(guard *foreign.Guard) Model {
	m.Oracle = sealOracle(m.Oracle, guard)
	complete, survey, likely := m.Complete, m.Survey, m.Likely
	if complete != nil {
		m.Complete = func(ctx context.Context, columns []spp.Column) ([]spp.Column, error) {
			columns, err := complete(ctx, columns)
			return columns, guard.Seal(ctx, err)
		}
	}
	if survey != nil {
		m.Survey = func(ctx context.Context) (spp.Duals, error) {
			duals, err := survey(ctx)
			return duals, guard.Seal(ctx, err)
		}
	}
	if likely != nil {
		m.Likely = func(ctx context.Context) (pricing.Oracle, spp.Duals, error) {
			oracle, duals, err := likely(ctx)
			return oracle, duals, guard.Seal(ctx, err)
		}
	}
	return m
}

func sealOracle(oracle pricing.Oracle, guard *foreign.Guard) pricing.Oracle {
	if enumerator, able := oracle.(pricing.Enumerator); able {
		return sealedEnumerator{sealedOracle{oracle, guard}, enumerator}
	}
	return sealedOracle{oracle, guard}
}

type sealedOracle struct {
	inner pricing.Oracle
	guard *foreign.Guard
}

func (o sealedOracle) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := o.inner.Price(ctx, request)
	return result, o.guard.Seal(ctx, err)
}

// Links passes on those of the inner oracle, if it has any.
func (o sealedOracle) Links() [][2]int32 {
	if linker, able := o.inner.(pricing.Linker); able {
		return linker.Links()
	}
	return nil
}

type sealedEnumerator struct {
	sealedOracle
	enumerator pricing.Enumerator
}

func (o sealedEnumerator) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	columns, err := o.enumerator.Enumerate(ctx, request)
	return columns, o.guard.Seal(ctx, err)
}
