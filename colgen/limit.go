package colgen

import (
	"cmp"
	"context"
	"math"

	"github.com/partita-solver/partita/internal/foreign"
	"github.com/partita-solver/partita/internal/taskless"
)

// findLimit settles how many columns a solution can have, where the model does not say.
func (s *solver) findLimit(ctx context.Context) (err error) {
	m := &s.model
	if m.MaxColumns > 0 {
		return nil
	}
	if s.taskless, err = taskless.Exist(ctx, m.Oracle, m.Tasks, len(m.Side.Rows)); err == nil && s.taskless && m.MinCost <= 0 {
		m.MinCost, err = taskless.MinCost(ctx, m.Oracle, m.Tasks, len(m.Side.Rows))
	}
	return foreign.Seal(ctx, err)
}

// mostColumns limits the sum of the values of the columns that are not fixed. It may be +Inf.
func (s *solver) mostColumns() float64 {
	most := cmp.Or(max(s.model.MaxColumns, 0), math.Inf(1))
	if s.taskless || s.model.MaxColumns > float64(s.model.Tasks) && len(s.side.Rows) > 0 {
		return most
	}
	return min(most, float64(s.freeTasks()))
}
