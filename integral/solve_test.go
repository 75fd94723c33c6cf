package integral

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/integral/internal/proof"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/plan"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

func TestSolveReachesPublishedOptima(t *testing.T) {
	for name, want := range map[string]float64{"sppnw41": 11307, "sppnw32": 14877, "sppnw36": 7314, "sppaa02": 30494, "meteor": 60, "heart": 180} {
		if r := testkit.Must(Solve(t.Context(), testkit.ReadShared(t, "data/spp/"+name+".txt.gz", spp.Read), Options{}))(t); r.Status != spp.Optimal || r.Cost != want {
			t.Errorf("%s: %s at %v, want optimal at %v", name, r.Status, r.Cost, want)
		}
	}
}

// crowded has many overlapping columns, and a dear start.
func crowded(t *testing.T) (*spp.Problem, []int) {
	t.Helper()
	const tasks = 26
	random := rand.New(rand.NewPCG(1, 1))
	var columns []spp.Column
	for task := range int32(tasks) {
		columns = append(columns, spp.Column{Cost: 100, Tasks: []int32{task}})
	}
	for range 200 {
		covered := subset.Convert[int32](random.Perm(tasks)[:2+random.IntN(4)])
		slices.Sort(covered)
		columns = append(columns, spp.Column{Cost: float64(50 + random.IntN(20)), Tasks: covered})
	}
	return testkit.Problem(t, tasks, spp.Side{}, columns), subset.Convert[int](subset.Range(tasks))
}

func TestSolveIsTheSameAtAnyThreadCount(t *testing.T) {
	problem, start := crowded(t)
	for _, method := range []Method{Auto, ISU2D} {
		one := testkit.Must(Solve(t.Context(), problem, Options{Method: method, Start: start, Threads: 1}))(t)
		three := testkit.Must(Solve(t.Context(), problem, Options{Method: method, Start: start, Threads: 3}))(t)
		if !slices.Equal(one.Columns, three.Columns) || one.LowerBound != three.LowerBound || len(one.Incumbents) != len(three.Incumbents) {
			t.Errorf("%s: %v and %v", method, one, three)
		}
	}
}

func TestSolveReturnsTheBestSoFarWhenCancelled(t *testing.T) {
	problem, start := crowded(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := testkit.Must(Solve(ctx, problem, Options{Start: start, OnIncumbent: func(in Incumbent, _ []int) {
		if in.Step != StepStart {
			cancel()
		}
	}}))(t)
	if r.Status != spp.Interrupted || testkit.Must(problem.Evaluate(r.Columns))(t) != r.Cost || r.Cost >= r.Incumbents[0].Cost {
		t.Errorf("%s with %v", r.Status, r.Incumbents)
	}
}

func TestTheWorkedExample(t *testing.T) {
	for _, method := range []Method{ISUD, ZOOM, ISU2D, Auto} {
		if r := testkit.Must(Solve(t.Context(), testkit.TableOne(t), Options{Method: method, Start: []int{0, 1, 2, 3}}))(t); r.Cost != 4 {
			t.Errorf("%s reaches %v, want 4", method, r.Cost)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for want, opts := range map[string]Options{"method": {Method: "x"}, "weights": {Weights: "x"}, "phase": {MaxPhase: -1}, "parts": {Parts: 1}, "gap": {Gap: 1}, "start": {Start: []int{0}}} {
		_, err := Solve(t.Context(), testkit.TableOne(t), opts)
		testkit.ErrorWith(t, err, want)
	}
	model := Model{Model: proof.ModelOf(testkit.TableOne(t), testkit.ColumnsOf(testkit.TableOne(t)))}
	for want, opts := range map[string]GenerateOptions{"skipped": {Skip: []Step{StepStart}}, "patience": {Patience: -1}, "again": {Start: []spp.Column{{Tasks: []int32{0}}, {Tasks: []int32{0}}}}} {
		_, err := Generate(t.Context(), model, opts)
		testkit.ErrorWith(t, err, want)
	}
	_, err := Pivot(t.Context(), model, PivotOptions{})
	testkit.ErrorWith(t, err, "PivotOracle")
}

func TestALargeProblemIsDivedOnItsEasierOneFirst(t *testing.T) {
	if testing.Short() {
		t.Skip("it adds no concurrency to that of the small problems")
	}
	tasks, unit := 2100, 5
	columns, optimum := testkit.Runs(tasks, unit)
	model := Model{Model: proof.ModelOf(testkit.Problem(t, tasks, spp.Side{}, nil), columns), CostStep: 1}
	model.Survey = func(context.Context) (spp.Duals, error) { return model.Guess, nil }
	called := false
	model.Likely = func(context.Context) (pricing.Oracle, spp.Duals, error) {
		called = true
		return pricing.Explicit(slices.DeleteFunc(slices.Clone(columns), func(c spp.Column) bool { return len(c.Tasks) > 2*unit })), model.Guess, nil
	}
	r := testkit.Must(Generate(t.Context(), model, GenerateOptions{Gap: 0.03}))(t)
	if r.Status != spp.GapReached || r.LowerBound > optimum || r.Cost < optimum || !called {
		t.Errorf("%s at %v above %v after %v, and the optimum is %v", r.Status, r.Cost, r.LowerBound, r.Incumbents, optimum)
	}
}

func TestTheHeuristicsForLargeListsReachTheOptimum(t *testing.T) {
	problem, start := crowded(t)
	want := testkit.Must(Solve(t.Context(), problem, Options{}))(t).Cost
	ctx := plan.Resized(t.Context(), func(z *plan.Sizes) { z.ExactEntries = 1 })
	for _, start := range [][]int{nil, start} {
		r := testkit.Must(Solve(ctx, problem, Options{Start: start}))(t)
		if r.Status != spp.Optimal || r.Cost != want {
			t.Errorf("%s at %v, want %v", r.Status, r.Cost, want)
		}
	}
}

func TestPivotsAloneReachTheWorkedExample(t *testing.T) {
	columns := testkit.ColumnsOf(testkit.TableOne(t))
	for j := range columns {
		columns[j].Cost -= 10 * float64(len(columns[j].Tasks))
	}
	model := Model{Model: colgen.Model{Tasks: 8, Oracle: listed{columns}}, CostStep: 1}
	if r := testkit.Must(Pivot(t.Context(), model, PivotOptions{Progress: func(Progress) {}}))(t); r.Cost != 4-80 || r.Statistics.Pivots == 0 {
		t.Errorf("pivots alone reach %v", r.Cost)
	}
	if r := testkit.Must(Generate(t.Context(), model, GenerateOptions{}))(t); r.Status != spp.Optimal || r.Cost != 4-80 {
		t.Errorf("%s at %v", r.Status, r.Cost)
	}
}

// listed is a pivot oracle over a list.
type listed struct{ pricing.Explicit }

func (listed) Blocks() int { return 1 }

func (l listed) PricePivot(_ context.Context, _ int, p Subproblem) (*spp.Column, error) {
	return testkit.CheapestWithin(l.Explicit, p.Duals, func(sum func([]int64) int64) bool {
		return !slices.ContainsFunc(p.Constraints, func(c PivotConstraint) bool { return sum(c.Weights) < c.Lower || sum(c.Weights) > c.Upper })
	}), nil
}

func TestTheTransformedProgramFindsTheBestColumn(t *testing.T) {
	basis := unimodular.Identity(3, 5)
	block := Program{Costs: []float64{1, 2, 9}, Rows: []ProgramRow{{Weights: []float64{1, 1, 1}, Upper: 2}}}
	p := Subproblem{Duals: basis.Duals, Basis: basis.Columns, Constraints: []PivotConstraint{{Row: 0, Weights: basis.Inverse[0]}}}
	if got := testkit.Must(p.SolveTransformed(t.Context(), block))(t); !got.Equal(spp.Column{Cost: 2, Tasks: []int32{1}}) {
		t.Errorf("without task 0 the best column is %v", got)
	}
}

func TestISU2DDecomposesAndThenIncrements(t *testing.T) {
	found := make(map[Step]int)
	for seed := range uint64(6) {
		const tasks = 40
		columns := testkit.RandomPartition(rand.New(rand.NewPCG(seed, 0)), tasks)
		var start []int
		for from := int32(0); from < tasks; from += 2 {
			start, columns = append(start, len(columns)), append(columns, spp.Column{Cost: 1e4, Tasks: []int32{from, from + 1}})
		}
		problem := testkit.Problem(t, tasks, spp.Side{}, columns)
		r := testkit.Must(Solve(t.Context(), problem, Options{Method: ISU2D, Start: start}))(t)
		for _, incumbent := range r.Incumbents {
			found[incumbent.Step]++
		}
	}
	if found[StepDisjoint] == 0 || found[StepIncremental] == 0 {
		t.Errorf("the solutions were found by %v", found)
	}
}

// The only better solution has two columns that each meet all eight of the start's, so no quick step admits them.
func TestISU2DEndsWithAllThatReducedCostsLeave(t *testing.T) {
	columns, start := []spp.Column{{Cost: 1}, {Cost: 1}}, []int{}
	for from := int32(0); from < 16; from += 2 {
		start, columns = append(start, len(columns)), append(columns, spp.Column{Cost: 9, Tasks: []int32{from, from + 1}})
		columns[0].Tasks, columns[1].Tasks = append(columns[0].Tasks, from), append(columns[1].Tasks, from+1)
		columns = append(columns, spp.Column{Cost: 50, Tasks: []int32{from}}, spp.Column{Cost: 50, Tasks: []int32{from + 1}})
	}
	r := testkit.Must(Solve(t.Context(), testkit.Problem(t, 16, spp.Side{}, columns),
		Options{Method: ISU2D, Start: start}))(t)
	if r.Cost != 2 || r.Incumbents[len(r.Incumbents)-1].Step != StepIncremental {
		t.Errorf("it finds %v", r.Incumbents)
	}
}

func TestAListsLeadingColumnsAreItsFirstSolution(t *testing.T) {
	columns := []spp.Column{{Cost: 7, Tasks: []int32{0, 1}}, {Cost: 8, Tasks: []int32{2}}, {Cost: 1, Tasks: []int32{0}},
		{Cost: 1, Tasks: []int32{1, 2}}}
	got := testkit.Must(Solve(t.Context(), testkit.Problem(t, 3, spp.Side{}, columns), Options{}))(t)
	if got.Incumbents[0].Cost != 15 || got.Cost != 2 {
		t.Errorf("the solutions are %v", got.Incumbents)
	}
}
