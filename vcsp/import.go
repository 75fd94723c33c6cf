package vcsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/verify"
)

// ImportSolution turns a solution of a day's [Relaxation.Columns] into a verified schedule. The problem may have been
// written to a file and read again: each chosen column is found among the legal duties by its rows and its cost.
// A problem with no side rows does not say a duty's type or fleets, so the cheapest schedule of any is returned.
func ImportSolution(ctx context.Context, in *Instance, problem *spp.Problem, chosen []int) (*Schedule, error) {
	if _, err := problem.Evaluate(chosen); err != nil {
		return nil, err
	}
	m, err := NewModel(ctx, in, 1)
	if err != nil {
		return nil, err
	}
	r := columnReader{Model: m, problem: problem, verifier: verify.New(m.day.Day)}
	if err := r.matchRows(); err != nil {
		return nil, err
	}
	var candidates []spp.Column
	chosen = slices.DeleteFunc(slices.Clone(chosen), func(j int) bool { return len(problem.Covers(j)) == 0 })
	for _, j := range chosen {
		own, err := r.dutiesOf(ctx, j)
		if err != nil {
			return nil, err
		}
		candidates = append(candidates, own...)
	}
	if len(candidates) > len(chosen) {
		if candidates, err = m.cheapestOf(ctx, candidates); err != nil {
			return nil, err
		}
	}
	schedule, err := m.Schedule(candidates)
	if err != nil && !r.hasSideRows() {
		err = fmt.Errorf("%w; %w", err, errNoSideRows)
	}
	return schedule, err
}

var errNoSideRows = errors.New("only MPS and LP files hold the fleets and the limits")

// columnReader finds a listed problem's columns in a day.
type columnReader struct {
	*Model
	problem  *spp.Problem
	verifier *verify.Verifier
	// tasks and sideRows are by the problem's rows, and have the model's. A side row that the day lacks is -1.
	tasks, sideRows []int32
}

func (r *columnReader) hasSideRows() bool { return len(r.sideRows) > 0 }

func (r *columnReader) matchRows() error {
	if r.problem.Tasks() != r.Tasks {
		return fmt.Errorf("the problem has %d tasks and the timetable %d, so it is of another day", r.problem.Tasks(),
			r.Tasks)
	}
	names, tasks, rows := r.namesInFiles(nil), make(map[string]int32), make(map[string]int32)
	for task, name := range names.Tasks {
		tasks[name], tasks[strconv.Itoa(task+1)] = int32(task), int32(task)
	}
	for row, name := range names.SideRows {
		rows[name] = int32(row) + 1
	}
	for task := range r.Tasks {
		own, isKnown := tasks[r.problem.RowName(task)]
		if !isKnown {
			return fmt.Errorf("the row %s is no task of the timetable", r.problem.RowName(task))
		}
		r.tasks = append(r.tasks, own)
	}
	for row := range r.problem.Side().Rows {
		r.sideRows = append(r.sideRows, rows[r.problem.SideRowName(row)]-1)
	}
	return nil
}

// dutiesOf returns the legal duties that a column may stand for. Those with the same side entries are as one.
func (r *columnReader) dutiesOf(ctx context.Context, j int) (duties []spp.Column, _ error) {
	listed, otherCost := r.inModel(r.problem.Column(j)), math.NaN()
	for d := range r.day.DutiesCovering(listed.Tasks) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		column := r.day.Column(d)
		if r.hasSideRows() && !slices.EqualFunc(column.Side, listed.Side, isSameEntry) {
			continue
		}
		_, isLegal := r.verifier.Check(r.day.Spell(d))
		switch {
		case !isLegal || !r.day.Allows(d) || slices.ContainsFunc(duties, column.Equal):
		case !isNear(column.Cost, listed.Cost):
			otherCost = column.Cost
		case r.hasSideRows():
			return []spp.Column{column}, nil
		default:
			duties = append(duties, column)
		}
	}
	if duties != nil {
		return duties, nil
	}
	why := "is no legal duty"
	if !math.IsNaN(otherCost) {
		why = fmt.Sprintf("costs %v, but its duty costs %v", listed.Cost, otherCost)
	}
	return nil, fmt.Errorf("the column %s, which has %v, %s: it is a stand-in, or was made under another agreement",
		r.problem.ColumnName(j), r.TaskOf[listed.Tasks[0]], why)
}

// inModel gives a column the model's numbers for its rows, and leaves out those that a user has added.
func (r *columnReader) inModel(listed spp.Column) spp.Column {
	column := spp.Column{Cost: listed.Cost, Tasks: each(listed.Tasks, func(task int32) int32 { return r.tasks[task] })}
	for _, e := range listed.Side {
		if row := r.sideRows[e.Row]; row >= 0 {
			column.Side = append(column.Side, spp.Entry{Row: row, Value: e.Value})
		}
	}
	slices.Sort(column.Tasks)
	slices.SortFunc(column.Side, func(a, b spp.Entry) int { return cmp.Compare(a.Row, b.Row) })
	return column
}

// isNear allows for a solver that has written the file again with fewer digits.
func isNear(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), 1) }

func isSameEntry(a, b spp.Entry) bool { return a.Row == b.Row && isNear(a.Value, b.Value) }

// cheapestOf returns the cheapest schedule among some duties.
func (m *Model) cheapestOf(ctx context.Context, duties []spp.Column) ([]spp.Column, error) {
	problem, err := spp.NewProblem(m.Tasks, m.Side)
	for k := 0; k < len(duties) && err == nil; k++ {
		err = problem.Add(duties[k])
	}
	if err != nil {
		return nil, err
	}
	result, err := integral.Solve(ctx, problem, integral.Options{})
	switch {
	case err != nil:
		return nil, err
	case result.Columns == nil:
		return nil, cmp.Or(ctx.Err(),
			fmt.Errorf("no choice of types and fleets makes the duties a schedule; %w", errNoSideRows))
	}
	return each(result.Columns, problem.Column), nil
}
