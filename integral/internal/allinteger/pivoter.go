package allinteger

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/internal/work"
	"github.com/partita-solver/partita/spp"
)

// pivoter is all-integer column generation, of Rönnberg and Larsson. It moves
// between unimodular bases only, so each solution is integral and has duals.
type pivoter struct {
	oracle         Oracle
	random         *rand.Rand
	artificialCost int64
	basis          *unimodular.Basis
	// members are, by row, the oracle's columns that make up the basic one: none
	// for an artificial column, and several for a surrogate.
	members [][]spp.Column
	// visited holds hashes of the bases since the cost last fell. No rule is known
	// that prevents cycling, so a pivot back to one of them is refused.
	visited map[uint64]bool
	hash    uint64
	// attempts is the number of subproblems still allowed.
	attempts int
}

func newPivoter(oracle Oracle, tasks int, artificialCost int64, random *rand.Rand) *pivoter {
	p := &pivoter{oracle: oracle, random: random, artificialCost: artificialCost, members: make([][]spp.Column, tasks), visited: make(map[uint64]bool), attempts: math.MaxInt}
	p.reset(nil)
	return p
}

// reset returns to the simplest basis of some disjoint columns, whose inverse has only 0, 1 and -1.
func (p *pivoter) reset(columns []spp.Column) {
	p.basis, p.hash = unimodular.Identity(len(p.members), p.artificialCost), 0
	clear(p.members)
	for _, column := range p.basis.Columns {
		p.hash ^= column.Fingerprint()
	}
	for _, column := range columns {
		p.exchange(column, []spp.Column{column}, int(column.Tasks[0]))
	}
}

func (p *pivoter) exchange(column spp.Column, members []spp.Column, row int) bool {
	hash := p.hash ^ p.basis.Columns[row].Fingerprint() ^ column.Fingerprint()
	if !p.basis.Pivot(column, row) {
		return false
	}
	p.members[row], p.hash, p.visited[hash] = members, hash, true
	return true
}

// solution returns the oracle's columns at one, with surrogates taken apart.
func (p *pivoter) solution() (columns []spp.Column) {
	for row, value := range p.basis.Values {
		if value == 1 {
			columns = append(columns, p.members[row]...)
		}
	}
	return columns
}

// iterate makes one all-integer pivot on a generated column, and reports whether there was any.
func (p *pivoter) iterate(ctx context.Context) (bool, error) {
	blocks := p.random.Perm(p.oracle.Blocks)
	all := make([]Constraint, len(p.members))
	for row, value := range p.basis.Values {
		all[row] = Constraint{Row: row, Weights: p.basis.Inverse[row], Lower: value - 1, Upper: value}
	}
	for _, block := range blocks {
		if moved, err := p.attempt(ctx, block, all, p.basis.NonDegenerateRows); err != nil || moved {
			clear(p.visited)
			return moved, err
		}
	}
	for _, block := range blocks {
		for _, k := range p.random.Perm(2 * len(all)) {
			row, sign := k/2, int64(1-2*(k%2))
			if p.basis.Values[row] != 0 {
				continue
			}
			only := func(updated []int64) []int {
				return slices.DeleteFunc(p.basis.DegenerateRows(updated), func(other int) bool { return other != row })
			}
			if moved, err := p.attempt(ctx, block, []Constraint{{row, p.basis.Inverse[row], sign, sign}}, only); err != nil || moved {
				return moved, err
			}
		}
	}
	return false, nil
}

// attempt solves one subproblem, and pivots on one of the rows that its column allows.
func (p *pivoter) attempt(ctx context.Context, block int, constraints []Constraint, allowed func(updated []int64) []int) (bool, error) {
	if p.attempts--; p.attempts < 0 || ctx.Err() != nil {
		return false, ctx.Err()
	}
	work.Spend(ctx, 10*len(p.members)*len(p.members))
	work.Checkpoint(ctx)
	column, err := p.oracle.Price(ctx, block, p.basis, constraints)
	if err != nil || column == nil {
		return false, err
	}
	if err := errors.Join(column.Check(len(p.members), 0), checkWhole(*column)); err != nil {
		return false, fmt.Errorf("the oracle returned a bad column: %w", err)
	}
	// The oracle may have worked in floating point, so its answer is checked exactly.
	rows := allowed(p.basis.Updated(column.Tasks))
	if len(rows) == 0 || p.basis.ReducedCost(*column) >= 0 {
		return false, nil
	}
	row := rows[p.random.IntN(len(rows))]
	if p.visited[p.hash^p.basis.Columns[row].Fingerprint()^column.Fingerprint()] {
		return false, nil
	}
	if !p.exchange(*column, []spp.Column{*column}, row) {
		p.reset(p.solution())
	}
	return true, nil
}

func checkWhole(column spp.Column) error {
	const largest = 1e12
	if column.Cost != math.Trunc(column.Cost) || math.Abs(column.Cost) > largest {
		return fmt.Errorf("all-integer pivots need whole costs up to %g, and one is %v", largest, column.Cost)
	}
	return nil
}

// adopt moves to any solution by one non-degenerate pivot on a surrogate column,
// the sum of its nonbasic columns (the paper's Theorem 3). It then pivots those
// columns themselves in where it can, since their own duals say more.
func (p *pivoter) adopt(solution []spp.Column) error {
	var surrogate spp.Column
	var members []spp.Column
	for _, column := range solution {
		if err := checkWhole(column); err != nil {
			return err
		}
		if !slices.ContainsFunc(p.members, func(basic []spp.Column) bool { return len(basic) == 1 && basic[0].Equal(column) }) {
			surrogate.Cost, surrogate.Tasks, members = surrogate.Cost+column.Cost, append(surrogate.Tasks, column.Tasks...), append(members, column)
		}
	}
	slices.Sort(surrogate.Tasks)
	clear(p.visited)
	if members == nil {
		return nil
	}
	rows := p.basis.NonDegenerateRows(p.basis.Updated(surrogate.Tasks))
	if len(rows) == 0 || !p.exchange(surrogate, members, rows[0]) {
		p.reset(solution)
		return nil
	}
	entered := 0
	for _, column := range members {
		if entered == len(members)-1 {
			p.exchange(column, []spp.Column{column}, rows[0]) // the last one takes the surrogate's place
			break
		}
		free := slices.DeleteFunc(p.basis.DegenerateRows(p.basis.Updated(column.Tasks)), func(row int) bool {
			return slices.ContainsFunc(members, p.basis.Columns[row].Equal)
		})
		if len(free) > 0 && p.exchange(column, []spp.Column{column}, free[0]) {
			entered++
		}
	}
	return nil
}
