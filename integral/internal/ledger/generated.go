package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/siderow"
	"github.com/partita-solver/partita/internal/promise"
	"github.com/partita-solver/partita/spp"
)

// Generated is the ledger of a problem whose columns come from an oracle.
type Generated struct {
	Ledger
	model colgen.Model
	// columnCost is the least cost of a column if columns are counted, and otherwise 0.
	columnCost        float64
	onIncumbent       func(Incumbent, []spp.Column) error
	solution, current Solution
	// accepted is what a copy has kept since it was made. isCopy is false for the search's own ledger.
	accepted []offer
	isCopy   bool
}

type offer struct {
	solution Solution
	step     Step
	// old is the solution that this one is a change of, or nil.
	old []spp.Column
}

// NewGenerated returns an empty ledger. An error from the callback ends the search.
func NewGenerated(model colgen.Model, gap, step, columnCost float64, onIncumbent func(Incumbent, []spp.Column) error) *Generated {
	return &Generated{Ledger: newLedger(gap, step), model: model, columnCost: columnCost, onIncumbent: onIncumbent}
}

// Best returns the best solution, which has no columns if there is none.
func (l *Generated) Best() Solution { return l.solution }

// Current returns the last solution offered that was acceptable. Neighbourhoods start from it.
func (l *Generated) Current() Solution { return l.current }

// Solution is columns that cover each task once.
type Solution struct {
	Columns []spp.Column
	siderow.Value
	Variables []float64
}

// Evaluate checks columns against the model. Their cost is +Inf if they are no solution.
func (l *Generated) Evaluate(ctx context.Context, columns []spp.Column) (Solution, error) {
	s := Solution{Columns: slices.Clone(columns), Value: siderow.Value{Cost: math.Inf(1)}}
	for _, column := range columns {
		if err := cmp.Or(column.Check(l.model.Tasks, len(l.model.Side.Rows)), promise.CheckMinCost(column.Cost, l.model.MinCost)); err != nil {
			return s, fmt.Errorf("a bad column: %w", err)
		}
	}
	if subset.Entries(columns) != l.model.Tasks || slices.Contains(cover.By(l.model.Tasks, columns), false) {
		return s, nil
	}
	side := siderow.NewProgram(l.model.Side)
	defer side.Close()
	var err error
	s.Value, s.Variables, err = side.Evaluate(ctx, columns)
	return s, err
}

// Offer keeps columns if they are a solution, and a good enough one.
func (l *Generated) Offer(ctx context.Context, columns []spp.Column, step Step) error {
	return l.OfferChange(ctx, nil, columns, step)
}

// OfferChange is Offer for columns that replace some of an old solution's. If the current solution has since changed
// elsewhere, the same replacement is made in that one too.
func (l *Generated) OfferChange(ctx context.Context, old, columns []spp.Column, step Step) error {
	if carried := l.carry(old, columns); carried != nil {
		if err := l.OfferChange(ctx, l.current.Columns, carried, step); err != nil {
			return err
		}
	}
	s, err := l.Evaluate(ctx, columns)
	if err != nil || math.IsInf(s.Cost, 1) {
		return err
	}
	if l.step > 0 && !IsMultiple(s.Cost, l.step, s.Size) {
		return fmt.Errorf("a solution costs %.15g, and the model's CostStep promises a multiple of %v", s.Cost, l.step)
	}
	return l.take(offer{s, step, old})
}

// carry returns the current solution with the change from old columns to new ones, or nil if that has been overtaken or
// the current solution is the old one.
func (l *Generated) carry(old, columns []spp.Column) (carried []spp.Column) {
	if !l.hasMovedFrom(old) {
		return nil
	}
	removed := difference(old, columns)
	if len(removed) == 0 || len(difference(removed, l.current.Columns)) > 0 {
		return nil
	}
	return append(difference(l.current.Columns, removed), difference(columns, old)...)
}

func (l *Generated) hasMovedFrom(old []spp.Column) bool {
	return len(difference(old, l.current.Columns)) > 0
}

// difference returns some columns less others, each as often as it is there.
func difference(columns, others []spp.Column) (left []spp.Column) {
	count := make(map[uint64]int, len(others))
	for _, column := range others {
		count[column.Fingerprint()]++
	}
	for _, column := range columns {
		key := column.Fingerprint()
		if count[key]--; count[key] < 0 {
			left = append(left, column)
		}
	}
	return left
}

func (l *Generated) take(o offer) error {
	s := o.solution
	if s.Cost > l.Acceptable() || s.Cost > l.Cutoff() && l.hasMovedFrom(o.old) { // that would undo another's change
		return nil
	}
	if l.isCopy {
		l.accepted = append(l.accepted, o)
	}
	l.current = s
	if s.Cost > l.Cutoff() {
		return nil
	}
	l.solution = s
	incumbent, err := l.record(s.Value, o.step)
	if err != nil {
		return err
	}
	if l.onIncumbent != nil {
		err = l.onIncumbent(incumbent, s.Columns)
	}
	return cmp.Or(err, l.Check())
}

// Copy returns a ledger for one operator. The copy calls no callback, and keeps what it accepts for [Generated.Merge].
func (l *Generated) Copy() Generated {
	c := *l
	c.incumbents, c.onIncumbent, c.accepted, c.isCopy = slices.Clip(c.incumbents), nil, nil, true
	return c
}

// Merge takes the solutions that a copy has accepted, and the copy's bound.
func (l *Generated) Merge(ctx context.Context, c *Generated) error {
	for _, o := range c.accepted {
		var err error
		if carried := l.carry(o.old, o.solution.Columns); carried != nil {
			err = l.Offer(context.WithoutCancel(ctx), carried, o.step)
		}
		if err == nil {
			err = l.take(o)
		}
		if err != nil && !errors.Is(err, ErrConcluded) {
			return err
		}
	}
	return l.Raise(c.bound)
}

// Acceptable is the acceptance threshold: the most that a solution with as many columns as the best would cost.
func (l *Generated) Acceptable() float64 { return l.best.Cost + l.columnCost/2 }

// Ceiling is a cost that no wanted solution exceeds.
func (l *Generated) Ceiling() float64 {
	if !l.Solved() && l.model.CostLimit > 0 {
		return l.model.CostLimit * (1 + 1e-6)
	}
	return l.Cutoff()
}

// Enough is the bound at which the search may stop.
func (l *Generated) Enough() float64 {
	if l.Solved() {
		return min(l.Cutoff(), l.best.Cost-l.gap*math.Abs(l.best.Cost))
	}
	return l.Ceiling()
}

// IsMultiple reports whether a step divides a cost, but for the rounding in terms of some size.
func IsMultiple(cost, step, size float64) bool {
	return math.Abs(math.Remainder(cost, step)) <= 1e-6*step+tolerance*math.Abs(size)
}
