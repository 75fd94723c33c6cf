package isud

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
)

// lastPhase admits columns of any degree.
const lastPhase = math.MaxInt32

// ISUD is the integral simplex using decomposition, of Zaghrouti, Soumis and
// El Hallaoui: it pivots in the reduced problem, and then follows an integer
// direction from the complementary one, until no phase has any.
func (s *Search) ISUD(ctx context.Context) error {
	return s.runPhases(ctx, 0, s.branch)
}

// runPhases runs an attempt in each phase, and from the first again once one improves.
// If mostAdmitted is positive, it ends at the first phase with more columns.
func (s *Search) runPhases(ctx context.Context, mostAdmitted int, attempt func(context.Context, int32) (improved bool, err error)) error {
	for phase := int32(1); ; {
		if err := s.solveReduced(ctx); err != nil || mostAdmitted > 0 && s.admitted(phase) > mostAdmitted {
			return err
		}
		improved, err := attempt(ctx, phase)
		switch {
		case err != nil:
			return err
		case improved:
			phase = 1
		case phase == lastPhase:
			return nil
		case int(phase) >= s.opts.MaxPhase || phase >= slices.Max(s.degree):
			phase = lastPhase
		default:
			phase++
		}
	}
}

// admitted counts the columns of a phase.
func (s *Search) admitted(phase int32) (admitted int) {
	for _, degree := range s.degree {
		if degree <= phase {
			admitted++
		}
	}
	return admitted
}

// solveReduced pivots on compatible columns while any of them gains, and brings
// the complementary problem up to date.
func (s *Search) solveReduced(ctx context.Context) error {
	for improved := true; improved; {
		improved = false
		for _, j := range s.compatibleByGain() {
			moved, err := s.Move(ctx, []int32{j}, ledger.StepReduced)
			if err != nil {
				return err
			}
			improved = improved || moved
		}
	}
	if s.cp == nil || s.cp.largest > s.tooDear() && s.value.Size < s.cp.builtAtSize {
		s.cp.close()
		var err error
		if s.cp, err = newComplementary(s); err != nil {
			return err
		}
	}
	return s.cp.align()
}

// compatibleByGain lists the compatible columns that may gain, the best first.
func (s *Search) compatibleByGain() []int32 {
	var found []subset.Scored
	for j, degree := range s.degree {
		if j := int32(j); degree == 0 && !s.uses(j) {
			reduced := s.problem.Cost(int(j))
			for _, l := range s.displaced([]int32{j}) {
				reduced -= s.problem.Cost(int(l))
			}
			if reduced < 0 || len(s.variables) > 0 {
				found = append(found, subset.Scored{Column: j, Score: reduced})
			}
		}
	}
	return subset.Lowest(found, len(found))
}

// branch is the papers' deep branching: while the direction is fractional, all
// of its columns are set to zero.
func (s *Search) branch(ctx context.Context, phase int32) (bool, error) {
	// Directions that turn integer do so in the first few branches.
	const maxDepth = 20
	for depth := range maxDepth {
		d, err := s.direction(ctx, phase, depth == 0)
		if err != nil || len(d.columns) == 0 {
			return false, err
		}
		if entered, err := s.follow(ctx, d); err != nil || len(entered) > 0 {
			return true, err
		}
		s.cp.ban(d.columns)
	}
	return false, nil
}

// direction solves the complementary problem. Its duals bound the optimum, as
// in ZOOM's Proposition 4, and do so well only if no column was left out.
func (s *Search) direction(ctx context.Context, phase int32, unbranched bool) (direction, error) {
	d, err := s.cp.solve(ctx, phase)
	if len(d.columns) > 0 {
		s.opts.Tally.Directions++
	}
	if err == nil && phase == lastPhase && unbranched && s.opts.OnDuals != nil && d.duals.Tasks != nil {
		err = s.opts.OnDuals(d.duals)
	}
	return d, err
}

// follow takes each minimal part of a direction whose columns are disjoint and
// lower the cost, and returns the columns that entered.
func (s *Search) follow(ctx context.Context, d direction) (entered []int32, err error) {
	parts := s.components(d.columns)
	if len(parts) > 1 {
		// Side rows may tie parts together.
		parts = slices.Insert(parts, 0, d.columns)
	}
	for _, part := range parts {
		var moved bool
		if moved, err = s.Move(ctx, part, ledger.StepComplementary); moved {
			entered = append(entered, part...)
		}
		if err != nil {
			break
		}
	}
	if len(entered) > 0 {
		s.opts.Tally.IntegerDirections++
	}
	return entered, err
}

// components groups columns that are linked by displacing the same ones.
func (s *Search) components(columns []int32) [][]int32 {
	group, first := subset.Range(len(columns)), make(map[int32]int32)
	root := func(k int32) int32 {
		for group[k] != k {
			group[k] = group[group[k]]
			k = group[k]
		}
		return k
	}
	for k, j := range columns {
		for _, task := range s.covers(j) {
			if other, met := first[s.owner[task]]; met {
				group[root(int32(k))] = root(other)
			} else {
				first[s.owner[task]] = int32(k)
			}
		}
	}
	parts := make([][]int32, len(columns))
	for k, j := range columns {
		parts[root(int32(k))] = append(parts[root(int32(k))], j)
	}
	return slices.DeleteFunc(parts, func(part []int32) bool { return part == nil })
}

// FollowIntegerDirections is ISUD with no branching.
func (s *Search) FollowIntegerDirections(ctx context.Context) error {
	return s.runPhases(ctx, 0, s.followFirst)
}

// followFirst follows a phase's direction if it is integer, and does not branch.
func (s *Search) followFirst(ctx context.Context, phase int32) (bool, error) {
	d, err := s.direction(ctx, phase, true)
	if err != nil {
		return false, err
	}
	entered, err := s.follow(ctx, d)
	return len(entered) > 0, err
}
