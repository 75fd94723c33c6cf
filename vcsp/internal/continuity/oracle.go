// Package continuity is the problem of a planner who wants to keep an earlier schedule: some
// of its duties stay for certain, and every duty that it lacks costs more.
package continuity

import (
	"context"
	"math"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/internal/columns/dual"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// Rest is the tasks that some duties leave, numbered afresh. Its columns keep their paths.
type Rest struct {
	day    pricing.Oracle
	charge float64
	// tasks are the day's, and number is the inverse, with -1 for those taken.
	tasks, number []int32
	old           []spp.Column
}

// New takes the day's oracle and number of tasks, the old duties, and those of them that stay.
func New(day pricing.Oracle, tasks int, old, staying []spp.Column, charge float64) *Rest {
	r := &Rest{day: day, tasks: cover.By(tasks, staying).Missing(), number: slices.Repeat([]int32{-1}, tasks)}
	for k, task := range r.tasks {
		r.number[task] = int32(k)
	}
	r.old, r.charge = r.Columns(old), charge
	return r
}

// Tasks returns their number.
func (r *Rest) Tasks() int { return len(r.tasks) }

// Columns returns those of the day's that lie in the rest, each charged unless it is old.
func (r *Rest) Columns(columns []spp.Column) (own []spp.Column) {
	for _, column := range columns {
		column.Tasks = slices.Clone(column.Tasks)
		for k, task := range column.Tasks {
			column.Tasks[k] = r.number[task]
		}
		if slices.Contains(column.Tasks, -1) {
			continue
		}
		if !slices.ContainsFunc(r.old, func(old spp.Column) bool { return old.Tasks[0] == column.Tasks[0] && old.Equal(column) }) {
			column.Cost += r.charge
		}
		own = append(own, column)
	}
	return own
}

// Duals returns the rest's part of the day's.
func (r *Rest) Duals(day spp.Duals) spp.Duals {
	duals := spp.Duals{Tasks: make([]float64, len(r.tasks)), Side: day.Side}
	for k, task := range r.tasks {
		duals.Tasks[k] = day.Tasks[task]
	}
	return duals
}

// Partition returns what is left of the classes of the day's.
func (r *Rest) Partition(day *aggregation.Partition) *aggregation.Partition {
	classes := make([][]int32, day.Len())
	for k, task := range r.tasks {
		class, _ := day.Locate(task)
		classes[class] = append(classes[class], int32(k))
	}
	partition, _ := aggregation.New(len(r.tasks), classes) // they do not overlap
	return partition
}

// Oracle returns the rest's, which can enumerate if the day's can.
func (r *Rest) Oracle() pricing.Oracle {
	if lister, able := r.day.(pricing.Enumerator); able {
		return enumerator{r, lister}
	}
	return r
}

// Fork implements pricing.Forker.
func (r *Rest) Fork() pricing.Oracle {
	fork := *r
	fork.day = pricing.Fork(r.day)
	return fork.Oracle()
}

// forDay returns the request for the duties that are charged.
func (r *Rest) forDay(request pricing.Request) pricing.Request {
	duals := spp.Duals{Tasks: slices.Repeat([]float64{math.Inf(-1)}, len(r.number)), Side: request.Duals.Side}
	for k, task := range r.tasks {
		duals.Tasks[task] = request.Duals.Tasks[k]
	}
	return pricing.Request{Duals: duals, Threshold: request.Threshold - r.charge, Limit: request.Limit, Rigour: request.Rigour}
}

// merged adds the old duties that a request wants to some of the day's.
func (r *Rest) merged(priced []spp.Column, request pricing.Request) []spp.Column {
	columns := slices.DeleteFunc(r.Columns(priced), func(c spp.Column) bool { return slices.ContainsFunc(r.old, c.Equal) })
	for _, old := range r.old {
		if request.Duals.ReducedCost(old) < request.Threshold {
			columns = append(columns, old)
		}
	}
	return dual.Best(columns, request.Duals, request.Limit)
}

// Price implements pricing.Oracle.
func (r *Rest) Price(ctx context.Context, request pricing.Request) (pricing.Result, error) {
	result, err := r.day.Price(ctx, r.forDay(request))
	if result.Columns = r.merged(result.Columns, request); result.Floor != nil {
		floor := *result.Floor + r.charge
		for _, old := range r.old {
			floor = min(floor, request.Duals.ReducedCost(old))
		}
		result.Floor = &floor
	}
	return result, err
}

type enumerator struct {
	*Rest
	lister pricing.Enumerator
}

// Enumerate implements pricing.Enumerator.
func (e enumerator) Enumerate(ctx context.Context, request pricing.Request) ([]spp.Column, error) {
	listed, err := e.lister.Enumerate(ctx, e.forDay(request))
	return e.merged(listed, request), err
}
