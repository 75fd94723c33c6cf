package integral

import (
	"context"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// subsearch is a search over some of another's columns and tasks.
type subsearch struct {
	*search
	original []int32 // by column
}

// restrict returns the search over the tasks of some columns of the solution,
// with the others held still. The further columns must cover only those tasks.
func (s *search) restrict(ctx context.Context, part, further []int32, stats *Statistics) (*subsearch, error) {
	part = slices.Sorted(slices.Values(part))
	row, rows := make([]int32, len(s.owner)), int32(0)
	for task, l := range s.owner {
		if _, inside := slices.BinarySearch(part, l); inside {
			row[task], rows = rows, rows+1
		}
	}
	sub := &subsearch{original: append(slices.Clone(part), without(further, part)...)}
	problem, err := project(ctx, s.problem, sub.original, row, int(rows), s.problem.Side().Given(s.columns(without(s.solution, part))))
	if err != nil {
		return nil, err
	}
	sub.search, err = newSearch(ctx, problem, count(len(part)), s.maxPhase, stats)
	return sub, err
}

// lift returns the solution in the numbers of the larger search.
func (sub *subsearch) lift() []int32 { return pick(sub.original, sub.solution) }

// project copies columns with their tasks renumbered as rows, in the same order.
// A task whose row is negative is left out.
func project(ctx context.Context, from *spp.Problem, columns, row []int32, rows int, side spp.Side) (*spp.Problem, error) {
	problem, err := spp.NewProblem(rows, side)
	var tasks []int32
	for k := 0; k < len(columns) && err == nil; k++ {
		if k%checkInterval == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		column := from.Column(int(columns[k]))
		tasks = tasks[:0]
		for _, task := range column.Tasks {
			if row[task] >= 0 {
				tasks = append(tasks, row[task])
			}
		}
		err = problem.Add(spp.Column{Cost: column.Cost, Tasks: tasks, Side: column.Side})
	}
	return problem, err
}

func count(n int) []int32 {
	numbers := make([]int32, n)
	for k := range numbers {
		numbers[k] = int32(k)
	}
	return numbers
}

func pick[Index int | int32](from []int32, indexes []Index) []int32 {
	picked := make([]int32, len(indexes))
	for k, index := range indexes {
		picked[k] = from[index]
	}
	return picked
}
