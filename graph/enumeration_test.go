package graph

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// randomModel has a resource "time" that each arc between vertices with no task uses, so that every walk ends.
func randomModel(random *rand.Rand) *Model {
	unit, costUnit := testkit.Pick(random, 1, 0.1, 1.0/3), testkit.Pick(random, 1, 0.25, 0.1, math.Pi)
	amount := func(most int) float64 { return unit * float64(random.IntN(most+1)) }
	cost := func(least, most int) float64 { return costUnit * float64(least+random.IntN(most-least+1)) }
	often := func(times int) bool { return random.IntN(times) > 0 }
	m := &Model{Resources: []string{"stint", "time", "load", "wear"}[:2+random.IntN(3)]}
	for k := range 2 + random.IntN(4) {
		m.Tasks = append(m.Tasks, Task{ID: fmt.Sprint("t", k)})
		m.Vertices = append(m.Vertices, Vertex{Tasks: []string{m.Tasks[k].ID}})
		if !often(4) {
			m.Tasks[k].Uncovered = new(cost(-2, 40))
		}
	}
	if !often(3) {
		m.Vertices = append(m.Vertices, Vertex{Tasks: []string{"t1", "t0"}[:1+random.IntN(2)]})
	}
	m.Vertices = append(append([]Vertex{{}}, m.Vertices...), make([]Vertex, 1+random.IntN(2))...)
	if !often(4) {
		m.Rows = []Row{{ID: "row", Min: testkit.Pick(random, nil, new(1.0)), Max: new(float64(1 + random.IntN(3)))}}
	}
	side := func(hasTask bool) map[string]float64 {
		if m.Rows == nil || !hasTask || often(4) {
			return nil
		}
		return map[string]float64{"row": float64(random.IntN(4) - 1)}
	}
	for k := range m.Vertices {
		v := &m.Vertices[k]
		v.ID, v.Windows, v.Side = fmt.Sprint("v", k), make(map[string]Window), side(v.Tasks != nil)
		for _, name := range m.Resources {
			if low := testkit.Pick(random, 0, 0, amount(6)); often(3) {
				v.Windows[name] = Window{low, low + 3*unit + amount(12)}
			}
		}
		if v.Tasks == nil {
			v.Windows["time"] = Window{0, 12*unit + amount(8)}
		}
	}
	isAcyclic, leastCost, resets := !often(3), testkit.Pick(random, 0, 0, -6), often(3)
	for i, from := range m.Vertices {
		for j, to := range m.Vertices {
			hasTask := from.Tasks != nil || to.Tasks != nil
			for k := testkit.Pick(random, 0, 1, 1, 1, 1, 2); k > 0 && (i < j || !isAcyclic && often(3)); k-- {
				a := Arc{From: from.ID, To: to.ID, Cost: cost(leastCost, 15), Use: make(map[string]float64), Side: side(hasTask)}
				for _, name := range m.Resources {
					a.Use[name] = amount(5)
					if resets && name != "load" && (name != "time" || !often(6) && to.Tasks != nil) && !often(5) {
						a.Reset = append(a.Reset, name)
					}
				}
				a.Use["time"] += map[bool]float64{false: 6 * unit, true: 0}[hasTask]
				m.Arcs = append(m.Arcs, a)
			}
		}
	}
	for range 1 + random.IntN(2) {
		anywhere, last := testkit.Pick(random, m.Vertices...).ID, m.Vertices[len(m.Vertices)-1].ID
		kind := Kind{
			From: testkit.Pick(random, "v0", "v0", "v0", anywhere), To: testkit.Pick(random, last, last, last, "v0", anywhere),
		}
		kind.Cost, kind.MinCount = cost(leastCost, 20), testkit.Pick(random, 0, 0, 0, 1, 3)
		if leastCost < 0 || often(2) {
			kind.MaxCount = new(kind.MinCount + random.IntN(5))
		}
		if !often(4) {
			kind.Charges = map[string]Charge{testkit.Pick(random, m.Resources...): {cost(0, 3), amount(8)}}
		}
		m.Paths = append(m.Paths, kind)
	}
	return m
}

// everyColumn walks each way on, and keeps the cheapest of each set of entries. Its side rows are the kinds' counts and
// the model's row. Tasks that are left out are columns too, and paths with no task are there as often as they may be.
func everyColumn(m *Model) (columns []spp.Column, side spp.Side) {
	x, _ := m.index()
	best, seen := make(map[string]spp.Column), make(map[string]float64)
	var walk func(kind int, a Arc, levels [4]float64, tasks []int32, cost, entry float64)
	walk = func(kind int, a Arc, levels [4]float64, tasks []int32, cost, entry float64) {
		v, charge := x.vertex(a.To), 0.0
		for r, name := range m.Resources {
			if slices.Contains(a.Reset, name) {
				levels[r] = 0
			}
			w, has := v.Windows[name]
			levels[r] = max(levels[r]+a.Use[name], w.Low)
			if has && levels[r] > w.High+1e-9 {
				return
			}
			charge += m.Paths[kind].Charges[name].Rate * max(levels[r], m.Paths[kind].Charges[name].Least)
		}
		tasks, cost, entry = slices.Concat(tasks, x.numbersOf(v.Tasks)), cost+a.Cost, entry+a.Side["row"]+v.Side["row"]
		slices.Sort(tasks)
		key := fmt.Sprint(kind, tasks, entry)
		known, isSeen := seen[fmt.Sprint(key, v.ID, levels)]
		if len(slices.Compact(slices.Clone(tasks))) < len(tasks) || isSeen && known <= cost {
			return
		}
		seen[fmt.Sprint(key, v.ID, levels)] = cost
		if old, has := best[key]; v.ID == m.Paths[kind].To && (!has || cost+charge < old.Cost) {
			entries := []spp.Entry{{Row: int32(kind), Value: 1}, {Row: int32(len(m.Paths)), Value: entry}}
			best[key] = spp.Column{Cost: cost + charge, Tasks: tasks, Side: entries}
		}
		for _, next := range m.Arcs {
			if next.From == v.ID {
				walk(kind, next, levels, tasks, cost, entry)
			}
		}
	}
	for k, kind := range m.Paths {
		walk(k, Arc{To: kind.From}, [4]float64{}, nil, kind.Cost, 0)
		side.Rows = append(side.Rows, spp.SideRow{Lower: float64(kind.MinCount), Upper: float64(or(kind.MaxCount, 99))})
	}
	row := append(slices.Clone(m.Rows), Row{})[0]
	side.Rows = append(side.Rows, spp.SideRow{Lower: or(row.Min, -99), Upper: or(row.Max, 99)})
	for _, key := range slices.Sorted(maps.Keys(best)) {
		columns = append(columns, slices.Repeat([]spp.Column{best[key]}, 1+7*(1-min(len(best[key].Tasks), 1)))...)
	}
	for k, task := range m.Tasks {
		if task.Uncovered != nil {
			columns = append(columns, spp.Column{Cost: *task.Uncovered, Tasks: []int32{int32(k)}})
		}
	}
	return columns, side
}

func TestSolveAndRelaxEqualEnumeration(t *testing.T) { testkit.Seeded(t, 200, solvesAsEnumeration) }

func TestPricingEqualsEnumeration(t *testing.T) { testkit.Seeded(t, 300, pricesAsEnumeration) }

// The first two have no solution and no limit on its cost. In the others, a path's decimal costs nearly cancel.
func TestModelsThatOnceFailed(t *testing.T) {
	for _, seed := range []uint64{1686, 2418, 2282, 2675} {
		solvesAsEnumeration(t, rand.New(rand.NewPCG(seed, 1)))
	}
	pricesAsEnumeration(t, rand.New(rand.NewPCG(2407, 1))) // different side entries must not hash alike
}

func solvesAsEnumeration(t *testing.T, random *rand.Rand) {
	m := randomModel(random)
	columns, side := everyColumn(m)
	want, relaxed := math.Inf(1), math.Inf(1)
	if columns != nil {
		want, relaxed = testkit.Direct(t, len(m.Tasks), side, columns, true),
			testkit.Direct(t, len(m.Tasks), side, columns, false)
	}
	got := testkit.Must(Solve(t.Context(), m, Options{Seed: random.Int64(), Threads: 1 + random.IntN(2)}))(t)
	if math.IsInf(want, 1) && got.Status != spp.Infeasible {
		t.Errorf("it is %s with %+v, want infeasible", got.Status, got.Solution)
	} else if want < math.Inf(1) {
		if got.Status != spp.Optimal || !testkit.Near(got.Solution.Cost, want) || !testkit.AtMost(got.LowerBound, want) {
			t.Fatalf("it is %s with %+v above %v, want %v", got.Status, got.Solution, got.LowerBound, want)
		}
		again := testkit.Must(Solve(t.Context(), m, Options{Start: got.Solution, Gap: 0.9}))(t)
		if !testkit.Near(again.Solution.Cost, want) {
			t.Errorf("from the optimum it ends at %v, want %v", again.Solution.Cost, want)
		}
	}
	r, err := Relax(t.Context(), m, colgen.Options{})
	if math.IsInf(relaxed, 1) && err == nil && r.Status == spp.Infeasible {
		return
	}
	if err != nil || r.Status != spp.Optimal || !testkit.Near(r.Value, relaxed) {
		t.Errorf("the relaxation is %+v (%v), want %v", r, err, relaxed)
	}
}

func pricesAsEnumeration(t *testing.T, random *rand.Rand) {
	m := randomModel(random)
	for k := range m.Tasks {
		m.Tasks[k].Uncovered = nil
	}
	p := testkit.Must(newProblem(t.Context(), m, 2, false))(t)
	duals := spp.Duals{Tasks: make([]float64, p.model.Tasks), Side: make([]float64, len(p.model.Side.Rows))}
	for k := range m.Tasks {
		duals.Tasks[k] = testkit.Pick(random, 40*random.Float64(), 40*random.Float64(), 20, 20, math.Inf(-1))
	}
	if p.model.Tasks > len(m.Tasks) {
		duals.Tasks[len(m.Tasks)] = math.Inf(-1)
	}
	columns, _ := everyColumn(m)
	request := pricing.Request{Duals: duals, Threshold: testkit.Pick(random, 0.01, -20.01, math.MaxFloat64)}
	var want []float64
	for _, c := range columns {
		cost := duals.ReducedCost(spp.Column{Cost: c.Cost + p.kinds[c.Side[0].Row].refund, Tasks: c.Tasks})
		if len(c.Tasks) > 0 && cost < request.Threshold {
			want = append(want, cost)
		}
	}
	slices.Sort(want)
	for _, request.Rigour = range []pricing.Rigour{pricing.Quick, pricing.Exact} {
		got, least := testkit.Must(p.model.Oracle.Price(t.Context(), request))(t), math.Inf(1)
		for _, column := range got.Columns {
			least = min(least, duals.ReducedCost(column))
		}
		if request.Rigour == pricing.Exact && !got.Exhaustive || want == nil && got.Columns != nil ||
			want != nil && (!testkit.AtMost(*got.Floor, want[0]) || got.Exhaustive && !testkit.Near(least, want[0])) {
			t.Fatalf("it finds %v above %v, exhaustive: %v; want %v", least, *got.Floor, got.Exhaustive, want)
		}
	}
	enumerator, _ := p.model.Oracle.(pricing.Enumerator)
	listed := testkit.Must(enumerator.Enumerate(t.Context(), request))(t)
	for _, cost := range want {
		if !slices.ContainsFunc(listed, func(c spp.Column) bool { return testkit.Near(duals.ReducedCost(c), cost) }) {
			t.Fatalf("it lists no column of %v, among %v", cost, want)
		}
	}
}
