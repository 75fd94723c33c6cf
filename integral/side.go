package integral

import (
	"context"
	"math"

	"github.com/partita-solver/partita/internal/coin"
	"github.com/partita-solver/partita/spp"
)

// rowTolerance is the error allowed in a side row.
const rowTolerance = 1e-7

// sideProgram finds the cheapest side variables for a choice of columns.
type sideProgram struct {
	side spp.Side
	lp   *coin.LP // made at the first need
}

func (p *sideProgram) close() { p.lp.Close() }

// evaluate returns the cost of the columns with their side variables, which is
// +Inf if none meet the side rows.
func (p *sideProgram) evaluate(ctx context.Context, columns []spp.Column) (cost float64, variables []float64, err error) {
	for _, column := range columns {
		cost += column.Cost
	}
	left := p.side.Given(columns).Rows
	if len(p.side.Variables) == 0 || len(left) == 0 {
		for _, row := range left {
			if row.Lower > rowTolerance || row.Upper < -rowTolerance {
				return math.Inf(1), nil, nil
			}
		}
		return cost, make([]float64, len(p.side.Variables)), nil
	}
	if p.lp == nil {
		if p.lp, err = coin.NewPartitioning(0, p.side, nil, 1); err != nil {
			return 0, nil, err
		}
	}
	for i, row := range left {
		p.lp.SetRowBounds(i, row.Lower, row.Upper)
	}
	// A solution in hand must not be lost to a time limit, and this solve is tiny.
	if status, err := p.lp.Solve(context.WithoutCancel(ctx), coin.Dual); err != nil || status != coin.Optimal {
		return math.Inf(1), nil, err
	}
	variables = p.lp.Values()
	for k, value := range variables {
		if whole := math.Round(value); math.Abs(value-whole) < 1e-9 {
			variables[k] = whole
		}
		cost += p.side.Variables[k].Cost * variables[k]
	}
	return cost, variables, nil
}
