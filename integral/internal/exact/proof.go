package exact

import (
	"context"
	"errors"
	"slices"

	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/internal/columns/program"
	"github.com/partita-solver/partita/internal/numeric/coin"
	"github.com/partita-solver/partita/spp"
)

// proof is a bound on a node's solutions, worked out from duals with safe rounding.
// One that uses a column costs at least that column's reduced cost more.
type proof struct {
	bound   float64
	duals   spp.Duals
	reduced []float64 // by position
}

// solve pivots, and returns what the duals prove however far it got. CLP's status
// only steers the search: no node is dropped on its word.
func (r *relaxation) solve(ctx context.Context) (proof, coin.Status, error) {
	status, err := solveAnyhow(ctx, r.lp)
	if err != nil {
		return proof{}, status, err
	}
	r.work += float64(r.lp.Pivots()+10) * r.pivotWork
	p := r.price(r.lp.Duals(), r.scale, r.Problem.Side(), 1)
	p.bound = r.absolute(p.bound)
	return p, status, nil
}

// price returns the Lagrangian bound at the program's scaled duals.
func (r *relaxation) price(y []float64, scale float64, side spp.Side, costWeight float64) proof {
	p := proof{duals: dual.Admissible(side, program.Duals(y, r.Problem.Tasks(), scale)), reduced: make([]float64, len(r.columns))}
	bound, pricer := dual.Value(side, p.duals), dual.NewPricer(p.duals)
	for k, shut := range r.shut {
		if shut {
			continue
		}
		j, cost := int(r.columns[k]), r.cost(k)
		var entries []spp.Entry
		if len(side.Rows) > 0 {
			entries = r.Problem.Column(j).Side
		}
		if p.reduced[k] = pricer.ReducedCost(costWeight*cost, r.Problem.Covers(j), entries); p.reduced[k] < 0 || r.held[k] {
			bound.Add(p.reduced[k])
		}
	}
	p.bound = bound.Lower()
	return p
}

// refutes checks a ray by Farkas's lemma: with no costs, it must prove a positive bound.
func (r *relaxation) refutes(ray []float64) bool {
	return ray != nil && r.price(ray, 1, withoutCosts(r.Problem.Side()), 0).bound > 0
}

func (r *relaxation) freeColumn(position int32) spp.Column {
	column := r.column(position)
	column.Cost = 0
	return column
}

func withoutCosts(side spp.Side) spp.Side {
	side.Variables = slices.Clone(side.Variables)
	for k := range side.Variables {
		side.Variables[k].Cost = 0
	}
	return side
}

// refuteElastically looks for a ray where CLP gave none that holds: it minimises
// by how much the rows are missed.
func (r *relaxation) refuteElastically(ctx context.Context) (bool, error) {
	var columns []spp.Column
	var held []int32
	for k, shut := range r.shut {
		if !shut && r.held[k] {
			held = append(held, int32(len(columns)))
		}
		if !shut {
			columns = append(columns, r.freeColumn(int32(k)))
		}
	}
	lp, err := program.New(r.Problem.Tasks(), withoutCosts(r.Problem.Side()), columns, 1)
	if err != nil {
		return false, err
	}
	defer lp.Close()
	lp.SetBounds(held, 1, 1)
	if err = lp.AddColumns(program.Artificials(r.Problem, 1)); err == nil {
		_, err = solveAnyhow(ctx, lp)
	}
	return err == nil && r.refutes(lp.Duals()), err
}

// solveAnyhow takes a solve that CLP gave up for one that stopped early. Its duals still prove what they prove.
func solveAnyhow(ctx context.Context, lp *coin.LP) (coin.Status, error) {
	status, err := lp.Solve(ctx, coin.Dual)
	if errors.Is(err, coin.ErrGaveUp) {
		return coin.Stopped, nil
	}
	return status, err
}
