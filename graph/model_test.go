package graph

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func routesText(t testing.TB) string {
	return string(testkit.Must(os.ReadFile("../examples/routes.yaml"))(t))
}

func TestModelsReadAsPeopleSaveThem(t *testing.T) { testkit.ReadsAlike(t, Read, routesText(t)) }

func TestBadModelsAreRefusedByTheirPlace(t *testing.T) {
	const loop = "arcs:\n  - {from: depot, to: depot, cost: -1"
	for _, c := range [][3]string{
		{"to: A, cost: 20", "to: AA, cost: 20", `arcs[0]: unknown vertex "AA"`},
		{"time: 20,", "time: -20,", "arcs[0]: use: time is -20"},
		{"time: 20,", "tyme: 20,", `arcs[0]: use: unknown resource "tyme"`},
		{"time: 20,", "time: soon,", "line 12: arcs[0].use.time"},
		{"cost: 20,", "cost: 1e13,", "arcs[0]: cost is 1e+13"},
		{"[30, 60]", "[70, 60]", `vertices["A"]: windows: time begins at 70`},
		{"[30, 60]", "[30]", `vertices["A"]: a window needs two`},
		{"tasks: [b]", "tasks: [b, b]", `vertices["B"]: it has a task twice`},
		{"{id: B,", "{id: A,", `vertices[2]: the id "A"`},
		{"{id: depot,", "{id: depot, side: {x: 1},", "only a vertex with a task"},
		{"max_count: 2", "max_count: 2, min_count: 3", "paths[0]: min_count is 3"},
		{"max_count: 2", "max_cuont: 2", `"max_count"`},
		{"cost: 50, max_count: 2", "cost: -5", "paths[0]: the path of the arcs [] has no task"},
		{"arcs:", loop + "}", "arcs[0]: it is on a cycle of negative cost"},
		{"arcs:", loop + ", use: {load: 1}, reset: [load]}", "arcs[0]: it is on a cycle"},
	} {
		m, err := Read(strings.NewReader(strings.Replace(routesText(t), c[0], c[1], 1)))
		if err == nil {
			_, err = Solve(t.Context(), m, Options{})
		}
		testkit.ErrorWith(t, err, c[2])
	}
}

func TestCheckNamesEachFault(t *testing.T) {
	m := testkit.Must(Read(strings.NewReader(routesText(t))))(t)
	path := func(arcs ...int) Path { return Path{Arcs: arcs} }
	for want, s := range map[string]Solution{
		"no kind 1":            {Paths: []Path{{Kind: 1}}},
		`no arc 6 leaves "A"`:  {Paths: []Path{path(0, 6)}},
		`it ends at "A"`:       {Paths: []Path{path(0)}},
		`time is 145 at "A"`:   {Paths: []Path{path(2, 7, 5, 9)}},
		`"b" is covered 0`:     {Paths: []Path{path(0, 9)}},
		"has no price":         {Uncovered: []string{"a"}},
		"are 3 paths of kind ": {Paths: []Path{path(0, 9), path(1, 10), path(2, 11)}, Uncovered: []string{"d"}},
	} {
		_, err := m.Check(&s)
		testkit.ErrorWith(t, err, want)
	}
}

// town has customers on a grid, with wide windows. Each arc uses the resources that are named.
func town(customers int, resources ...string) *Model {
	random, m := rand.New(rand.NewPCG(1, 1)), &Model{Resources: []string{"time", "load"}}
	m.Paths = []Kind{{From: "0", To: "0", Cost: 20}}
	var xs, ys []float64
	for k := range customers + 1 {
		v := Vertex{ID: fmt.Sprint(k), Windows: map[string]Window{"time": {0, 600}, "load": {0, 8}}}
		if low := 100 + 300*random.Float64(); k > 0 {
			v.Tasks, v.Windows["time"], m.Tasks = []string{v.ID}, Window{low, low + 100}, append(m.Tasks, Task{ID: v.ID})
		}
		m.Vertices, xs, ys = append(m.Vertices, v), append(xs, 60*random.Float64()), append(ys, 60*random.Float64())
	}
	for i, from := range m.Vertices {
		for j, to := range m.Vertices {
			far := math.Round(math.Hypot(xs[i]-xs[j], ys[i]-ys[j]))
			a := Arc{From: from.ID, To: to.ID, Cost: far, Use: make(map[string]float64)}
			for _, name := range resources {
				a.Use[name] = map[string]float64{"time": far + 10, "load": min(float64(j), 1)}[name]
			}
			m.Arcs = append(m.Arcs, a)
		}
	}
	return m
}

func TestTheResultIsTheSameAtAnyThreadCount(t *testing.T) {
	m := town(55, "time", "load")
	solve := func(threads int) *Result {
		return testkit.Must(Solve(t.Context(), m, Options{Gap: 0.02, Threads: threads}))(t)
	}
	if one, three := solve(1), solve(3); !reflect.DeepEqual(one, three) || one.Status == spp.Feasible {
		t.Errorf("one thread gives %+v, and three %+v", one, three)
	}
}

func TestTheLocalSearchAloneComesNearTheBound(t *testing.T) {
	m, first := town(40, "time", "load"), math.NaN()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got := testkit.Must(Solve(ctx, m, Options{OnIncumbent: func(in integral.Incumbent, _ *Solution) {
		first = in.Cost
		cancel()
	}}))(t)
	bound := testkit.Must(Relax(t.Context(), m, colgen.Options{}))(t).LowerBound
	if got.Status != spp.Interrupted || !(first < 1.05*bound) {
		t.Errorf("it is %s, with a first cost of %v above %v", got.Status, first, bound)
	}
}

// Tasks that share a bit of a signature are still told apart.
func TestHundredsOfTasksHaveElementaryPaths(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	got := testkit.Must(Relax(t.Context(), town(270, "time", "load"), colgen.Options{Gap: 0.05}))(t)
	if got.Status != spp.GapReached && got.Status != spp.Optimal {
		t.Errorf("it is %s", got.Status)
	}
}

// With no resource in use, only the memories keep a path from going round for ever.
func TestCyclesThatUseNothingEqualEnumeration(t *testing.T) {
	m := town(7)
	columns, side := everyColumn(m)
	got, want := testkit.Must(Solve(t.Context(), m, Options{}))(t), testkit.Direct(t, 7, side, columns, true)
	if got.Status != spp.Optimal || got.Solution.Cost != want {
		t.Errorf("it is %s with %+v, want %v", got.Status, got.Solution, want)
	}
}

func FuzzModel(f *testing.F) {
	f.Add(routesText(f), `{"paths": [{"kind": 0, "arcs": [0, 9]}], "uncovered": ["d"]}`)
	for seed := range uint64(6) {
		var text strings.Builder
		testkit.NoError(f, randomModel(rand.New(rand.NewPCG(seed, 1))).WriteJSON(&text))
		f.Add(text.String(), "paths: []")
	}
	f.Fuzz(func(t *testing.T, text, start string) {
		m, err := Read(strings.NewReader(text))
		if err != nil {
			return
		}
		var written strings.Builder
		testkit.NoError(t, m.WriteJSON(&written))
		testkit.Must(Read(strings.NewReader(written.String())))(t)
		if s, err := ReadSolution(strings.NewReader(start)); err == nil {
			_, _ = m.Check(s)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
		defer cancel()
		if _, err := Solve(ctx, m, Options{Threads: 1}); err != nil && !strings.Contains(err.Error(), "no task") {
			t.Error(err)
		}
	})
}
