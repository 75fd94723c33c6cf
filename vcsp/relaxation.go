package vcsp

import (
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/spp"
	"github.com/partita-solver/partita/vcsp/internal/network"
)

// Relaxation is the outcome of [Relax].
type Relaxation struct {
	Status spp.Status
	// Solved says that there is a fractional solution, of this Value, with these
	// numbers of Buses and Duties, and with Fractional duties strictly between 0 and 1.
	Solved               bool
	Value, Buses, Duties float64
	Fractional           int
	// Solution has the duties in use, by their time of signing on.
	Solution []ValuedDuty
	// Partition is the coarsest with which those duties are compatible: two tasks share a class if each duty has
	// both or neither.
	Partition [][]Task
	// LowerBound is proved, or is -Inf.
	LowerBound float64
	// Duals and SideDuals prove that bound, and are nil if there is none. They are in the order of the [Model]'s rows.
	Duals     []TaskDual
	SideDuals []SideDual
	// History samples the iterations, and ends with the result.
	History    []Iteration
	Statistics colgen.Statistics
	// Origin is what was solved.
	Origin *Origin
	// Fault is set when Status is Infeasible.
	Fault *Fault
	// Columns holds the generated duties over the tasks, at their own costs. Its first columns are a solution.
	// Without WholeDay it has no side rows, so buses are not counted. With WholeDay, it is nil if no schedule was found.
	Columns *spp.Problem
}

// ValuedDuty is a duty of a fractional solution.
type ValuedDuty struct {
	ID string `json:"id,omitempty"`
	// Value is how much of the duty is worked, and Cost what all of it would cost.
	Value float64 `json:"value" required:"true"`
	Cost  float64 `json:"cost"`
	Type  string  `json:"type" required:"true"`
	// Depot and Fleets are set in an instance with fleets. There is a fleet for each piece.
	Depot  string   `json:"depot,omitempty"`
	Fleets []string `json:"fleets,omitempty"`
	Pieces []Piece  `json:"pieces" required:"true"`
}

// TaskDual is the price of a task. Those of a trip's tasks add up to its marginal cost.
type TaskDual struct {
	Task
	Dual float64 `json:"dual" required:"true"`
}

// SideDual is the price of a side row.
type SideDual struct {
	Row  string  `json:"row" required:"true"`
	Dual float64 `json:"dual" required:"true"`
	// IsLimit is true for a limit of the rules, and false for a row that only counts buses or duties.
	IsLimit bool `json:"limit,omitempty"`
}

// Iteration is the state of a relaxation after some iterations. A field is nil while it is not known.
type Iteration struct {
	Iteration int `json:"iteration"`
	// Value is the master's objective, which bounds nothing while rows are unmet.
	Value      *float64 `json:"value"`
	LowerBound *float64 `json:"lower_bound"`
	Rows       int      `json:"rows"`
	// Degenerate counts the basic variables at zero. The proximal master has no basis before its end.
	Degenerate *int `json:"degenerate"`
}

func (r *Relaxation) describe(m *Model, result *colgen.Result, course *thinned[Iteration]) {
	r.Status, r.LowerBound, r.Statistics = result.Status, result.LowerBound, result.Statistics
	end := Iteration{course.last.Iteration + 1, nil, known(r.LowerBound), course.last.Rows, r.Statistics.LastDegenerate}
	if result.Solution != nil {
		r.describeSolution(m, result.Solution)
		end.Value = new(r.Value)
	}
	r.History = append(slices.Clip(course.samples), end)
	for task, dual := range result.Duals.Tasks {
		r.Duals = append(r.Duals, TaskDual{m.TaskOf[task], dual})
	}
	for row, dual := range result.Duals.Side {
		r.SideDuals = append(r.SideDuals, SideDual{m.SideRowNames[row], dual + 0, m.day.Rows.IsLimit(int32(row))})
	}
}

func (r *Relaxation) describeSolution(m *Model, solution *spp.Fractional) {
	n := m.day.Network
	r.Solved, r.Value, r.Buses = true, solution.Cost, floats.Sum(solution.Variables[:len(n.Day.Fleets)])
	values := make(map[uint64]float64)
	for k, column := range solution.Columns {
		values[column.Fingerprint()] += solution.Values[k]
	}
	var sets [][]int32
	for _, column := range n.InOrder(solution.Columns) {
		value, path := values[column.Fingerprint()], network.DutyOf(column)
		if value <= 0 {
			continue
		}
		delete(values, column.Fingerprint())
		d := dutyOf(n.Spell(path))
		valued := ValuedDuty{"D" + strconv.Itoa(len(sets)+1), value, column.Cost, d.Type, d.Depot, nil, d.Pieces}
		if n.Day.HasFleets() {
			valued.Fleets = each(path.Pieces, func(p network.Piece) string {
				return n.Day.Fleets[n.Trips[p.Trips[0]].Fleet].Name
			})
		}
		r.Solution, sets = append(r.Solution, valued), append(sets, column.Tasks)
	}
	r.countDuties()
	r.Partition = m.classesOf(sets)
}

func (r *Relaxation) countDuties() {
	const tolerance = 1e-6
	for _, d := range r.Solution {
		r.Duties += d.Value
		if d.Value > tolerance && d.Value < 1-tolerance {
			r.Fractional++
		}
	}
}

// classesOf returns the coarsest partition with which some sets of tasks are compatible.
func (m *Model) classesOf(sets [][]int32) (classes [][]Task) {
	all := make([]int32, m.Tasks)
	for task := range all {
		all[task] = int32(task)
	}
	whole, _ := aggregation.New(m.Tasks, [][]int32{all}) // only a wrong task is an error
	partition := whole.Refine(sets)
	for class := range partition.Len() {
		tasks := slices.Sorted(slices.Values(partition.Class(class)))
		classes = append(classes, each(tasks, func(task int32) Task { return m.TaskOf[task] }))
	}
	return classes
}
