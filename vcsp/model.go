package vcsp

import (
	"context"
	"errors"
	"fmt"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Model is a day as a set-partitioning problem with side rows, for a master of the caller's own. The columns of its
// oracle are duties, and its side variables count the buses and the duties of each type. The oracle is for one
// goroutine at a time, and may miss duties unless the request's rigour is exact.
type Model struct {
	colgen.Model
	// TaskOf says what each partitioning row stands for.
	TaskOf []Task
	// SideRowNames and VariableNames say in words what each side row and side variable is.
	SideRowNames, VariableNames []string

	instance *Instance
	day      *problem
}

// NewModel takes an instance that must then not change. The oracle uses so many threads, or all if that is zero.
func NewModel(ctx context.Context, in *Instance, threads int) (*Model, error) {
	n, err := newNetwork(in)
	if err != nil {
		return nil, err
	}
	day, limits := newProblem(ctx, n, threads), network.LimitsOf(n.Day)
	m := &Model{Model: day.model(limits), TaskOf: make([]Task, n.Tasks()), instance: in, day: day}
	m.SideRowNames, m.VariableNames = n.SideNames(limits)
	numbers := n.TripNumbers()
	for _, trip := range in.Trips {
		copy(m.TaskOf[n.Numbered(numbers[trip.ID]).StartTask:], trip.Tasks())
	}
	return m, nil
}

var errForeignColumn = errors.New("a column is not from this model's oracle")

// Duty spells out a column of the oracle. It has no id.
func (m *Model) Duty(column spp.Column) (Duty, error) {
	if !m.day.IsPath(column.Path) {
		return Duty{}, errForeignColumn
	}
	return dutyOf(m.day.Spell(network.DutyOf(column))), nil
}

// Schedule gives buses to columns of the oracle that cover each task once, and verifies the result.
func (m *Model) Schedule(columns []spp.Column) (*Schedule, error) {
	for _, column := range columns {
		if !m.day.IsPath(column.Path) || column.Check(m.Tasks, int(m.day.Rows.Count())) != nil {
			return nil, errForeignColumn
		}
	}
	schedule := scheduleOf(m.day.Schedule(columns))
	verdict, err := Verify(m.instance, schedule)
	if err != nil {
		return nil, err
	}
	if len(verdict.Violations) > 0 {
		return nil, fmt.Errorf("the duties are no legal schedule: %v", verdict.Violations[0])
	}
	schedule.Origin = new(originOf(m.instance))
	schedule.Origin.Duties = recordDuties(verdict.Duties)
	return schedule, nil
}
