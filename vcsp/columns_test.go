package vcsp

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func rewritten(t *testing.T, write func(io.Writer) error) *spp.Problem {
	t.Helper()
	var text bytes.Buffer
	testkit.NoError(t, write(&text))
	return testkit.Must(spp.Read(&text))(t)
}

func TestTheWholeDaysFileEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 60, func(t *testing.T, random *rand.Rand) {
		in := oddInstance(random)
		all := enumerate(t, in)
		relaxed, optimum := all.Optimum(t, false), all.Optimum(t, true)
		r := testkit.Must(Relax(t.Context(), in, RelaxOptions{KeepColumns: true, WholeDay: true}))(t)
		if (r.Columns == nil) != math.IsInf(optimum, 1) {
			t.Fatalf("the optimum is %v, and the columns are %v", optimum, r.Columns)
		} else if r.Columns == nil {
			return
		}
		p := rewritten(t, testkit.Pick(random, r.Columns.WriteMPS, r.Columns.WriteLP))
		if got := testkit.Direct(t, p.Tasks(), p.Side(), testkit.ColumnsOf(p), false); !testkit.Near(got, relaxed) {
			t.Errorf("the file's relaxation is %v, want %v", got, relaxed)
		}
		best := testkit.Must(integral.Solve(t.Context(), p, integral.Options{}))(t)
		schedule := testkit.Must(ImportSolution(t.Context(), in, p, best.Columns))(t)
		if !testkit.Near(schedule.Cost, best.Cost) || !testkit.AtMost(optimum, best.Cost) || !isLegal(t, in, schedule) {
			t.Errorf("a solution of %v gives a schedule of %v, where the optimum is %v", best.Cost, schedule.Cost, optimum)
		}
	})
}

func TestASolutionWithNoSideRowsGetsItsBuses(t *testing.T) {
	in := city(t, 10, 2)
	r := testkit.Must(Relax(t.Context(), in, RelaxOptions{KeepColumns: true}))(t)
	p := rewritten(t, r.Columns.WriteORLibrary)
	best := testkit.Must(integral.Solve(t.Context(), p, integral.Options{}))(t)
	schedule := testkit.Must(ImportSolution(t.Context(), in, p, best.Columns))(t)
	if want := best.Cost + in.Costs.Bus*float64(len(schedule.Buses)); !testkit.Near(schedule.Cost, want) {
		t.Errorf("the schedule costs %v, want %v", schedule.Cost, want)
	}
	in.Costs.Duty++
	_, err := ImportSolution(t.Context(), in, p, best.Columns)
	testkit.ErrorWith(t, err, "another agreement")
	_, err = ImportSolution(t.Context(), city(t, 11, 2), p, best.Columns)
	testkit.ErrorWith(t, err, "another day")
}

func TestARelaxationsPartsEqualItsValue(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		in := oddInstance(random)
		solved := testkit.Must(Relax(t.Context(), in, RelaxOptions{}))(t)
		if !solved.Solved {
			return
		}
		var text strings.Builder
		testkit.NoError(t, solved.WriteJSON(&text))
		r := testkit.Must(ReadRelaxation(strings.NewReader(text.String())))(t)
		testkit.NoError(t, r.Fits(in))
		worked := make(map[Task]float64)
		for _, duty := range r.Solution {
			for _, piece := range duty.Pieces {
				for _, task := range slices.Concat(each(piece.Moves, tasksOfMove)...) {
					worked[task] += duty.Value
				}
			}
		}
		var duals spp.Duals
		for _, d := range r.Duals {
			duals.Tasks = append(duals.Tasks, d.Dual)
			if !testkit.Near(worked[d.Task], 1) {
				t.Errorf("%v is worked %v times", d.Task, worked[d.Task])
			}
		}
		duals.Side = each(r.SideDuals, func(d SideDual) float64 { return d.Dual })
		m := testkit.Must(NewModel(t.Context(), in, 1))(t)
		priced := testkit.Must(m.Oracle.Price(t.Context(), pricing.Request{Duals: duals, Rigour: pricing.Exact}))(t)
		for _, column := range priced.Columns {
			if !testkit.Near(r.Value+duals.ReducedCost(column), r.Value) {
				t.Errorf("a duty has the reduced cost %v at the duals of %v", duals.ReducedCost(column), r.Value)
			}
		}
	})
}

func tasksOfMove(move Move) []Task {
	switch move.Kind {
	case PullOut:
		return []Task{{move.Trip, TripStart}}
	case PullIn:
		return []Task{{move.Trip, TripEnd}}
	case Link:
		return []Task{{move.Trip, TripEnd}, {move.To, TripStart}}
	}
	return []Task{{move.Trip, Part(*move.Index)}}
}
