package integral_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// The models here hold their numbers as whole thousandths, so that enumeration is exact. The
// solver gets them as decimals, which float64 cannot hold.

// unbounded stands for an infinite bound, in thousandths.
const unbounded = 100_000_000_000

// randomCoefficients returns those that one row draws on.
func randomCoefficients(random *rand.Rand) []int64 {
	return testkit.Pick(random,
		[]int64{7350, 7600, 8100, 450},
		[]int64{100, 200, 300, 700, -100},
		[]int64{1000, 1, 2, 3},
		[]int64{100_000_100, -100_000_100, 999_990, -1_234_560, 10},
		[]int64{1000, -1000, 4000, 500},
	)
}

// randomExponent is the power of ten of a row's unit, such as euros or millionths.
func randomExponent(random *rand.Rand) int { return testkit.Pick(random, 0, 0, 0, 0, 2, 6, 9, -3, -6) }

func decimal(thousandths int64, exponent int) string {
	if thousandths == unbounded || thousandths == -unbounded {
		return fmt.Sprintf("%+de30", thousandths/unbounded)
	}
	return fmt.Sprintf("%+de%d", thousandths, exponent-3)
}

// decimalModel has binary columns and two continuous ones. Its rows are mostly tight at one planted point.
type decimalModel struct {
	costs      []int64
	fixed      map[int]int64
	continuous [2]continuousColumn
	rows       []decimalRow
}

type continuousColumn struct {
	cost, lower, upper int64
	exponent           int
}

type decimalRow struct {
	binary       []int64
	continuous   [2]int64
	lower, upper int64
	exponent     int
}

func newDecimalModel(random *rand.Rand) decimalModel {
	m := decimalModel{costs: make([]int64, 2+random.IntN(7)), fixed: map[int]int64{}}
	planted, levels, exponent := make([]int64, len(m.costs)), [2]int64{}, randomExponent(random)
	for j := range m.costs {
		m.costs[j] = int64(1+random.IntN(20)) * testkit.Pick[int64](random, 1000, 1000, 1000, -1000, 137, 100_000)
		planted[j] = random.Int64N(2)
		if random.IntN(6) == 0 {
			m.fixed[j] = planted[j]
		}
	}
	for k := range m.continuous {
		c := continuousColumn{cost: testkit.Pick[int64](random, 0, 0, 1000, 2646, 5000), exponent: testkit.Pick(random, 0, exponent)}
		c.lower = testkit.Pick[int64](random, 0, 0, 500, -300)
		c.upper = testkit.Pick[int64](random, unbounded, 1000, 3100)
		levels[k] = testkit.Pick(random, c.lower, min(c.upper, 7600), 700)
		if random.IntN(3) == 0 {
			c.cost, c.lower, c.upper, levels[k] = -c.cost, -c.upper, -c.lower, -levels[k]
		}
		m.continuous[k] = c
	}
	planted[0] = 1
	delete(m.fixed, 0)
	for i := range 2 + random.IntN(4) {
		if i == 0 || random.IntN(4) == 0 {
			m.rows = append(m.rows, setRow(random, planted))
		} else {
			m.rows = append(m.rows, tightRow(random, planted, levels, testkit.Pick(random, exponent, exponent, 0)))
		}
	}
	return m
}

// setRow partitions or covers.
func setRow(random *rand.Rand, planted []int64) decimalRow {
	row := decimalRow{binary: make([]int64, len(planted)), lower: 1000, upper: testkit.Pick[int64](random, 1000, unbounded)}
	for j, used := range planted {
		if j == 0 || used == 0 && random.IntN(2) == 0 {
			row.binary[j] = 1000
		}
	}
	return row
}

// tightRow is met with equality at the planted point, or just missed there.
func tightRow(random *rand.Rand, planted []int64, levels [2]int64, exponent int) decimalRow {
	row, coefficients := decimalRow{binary: make([]int64, len(planted)), exponent: exponent}, randomCoefficients(random)
	sum := testkit.Pick[int64](random, 0, 0, 0, 0, 0, 0, 1, -1)
	for j, used := range planted {
		if j == 0 || random.IntN(4) > 0 {
			row.binary[j] = testkit.Pick(random, coefficients...)
			sum += used * row.binary[j]
		}
	}
	for k, level := range levels {
		row.continuous[k] = testkit.Pick[int64](random, 0, 0, 0, 0, 0, 1000, -1000, 2000, -500, 300)
		sum += row.continuous[k] * level / 1000
	}
	row.lower, row.upper = sum, sum
	switch random.IntN(3) {
	case 0:
		row.lower = -unbounded
	case 1:
		row.upper = unbounded
	}
	return row
}

// String writes the model in the LP format.
func (m decimalModel) String() string {
	var objective, rows, bounds, binaries strings.Builder
	for j, cost := range m.costs {
		fmt.Fprintf(&objective, " %s x%d", decimal(cost, 0), j)
		fmt.Fprintf(&binaries, " x%d", j)
		if value, fixed := m.fixed[j]; fixed {
			fmt.Fprintf(&bounds, " x%d = %d\n", j, value)
		}
	}
	for k, c := range m.continuous {
		fmt.Fprintf(&objective, " %s y%d", decimal(c.cost, -c.exponent), k)
		fmt.Fprintf(&bounds, " %s <= y%d <= %s\n", decimal(c.lower, c.exponent), k, decimal(c.upper, c.exponent))
	}
	for i, row := range m.rows {
		fmt.Fprintf(&rows, " r%d: %s <=", i, decimal(row.lower, row.exponent))
		for j, coefficient := range row.binary {
			fmt.Fprintf(&rows, " %s x%d", decimal(coefficient, row.exponent), j)
		}
		for k, coefficient := range row.continuous {
			fmt.Fprintf(&rows, " %s y%d", decimal(coefficient, row.exponent-m.continuous[k].exponent), k)
		}
		fmt.Fprintf(&rows, " <= %s\n", decimal(row.upper, row.exponent))
	}
	return fmt.Sprintf("Minimize\n obj:%s\nSubject To\n%sBounds\n%sBinary\n%s\nEnd\n", &objective, &rows, &bounds, &binaries)
}

// halfPlane is a*y0 + b*y1 <= limit.
type halfPlane struct{ a, b, limit int64 }

// costOf returns the cost of some binary columns with the best continuous ones, or +Inf.
func (m decimalModel) costOf(chosen []int) float64 {
	y := m.continuous
	planes := []halfPlane{{1000, 0, y[0].upper}, {-1000, 0, -y[0].lower}, {0, 1000, y[1].upper}, {0, -1000, -y[1].lower}}
	sum := func(numbers []int64) (total int64) {
		for _, j := range chosen {
			total += numbers[j]
		}
		return total
	}
	for j, value := range m.fixed {
		if slices.Contains(chosen, j) != (value == 1) {
			return math.Inf(1)
		}
	}
	for _, row := range m.rows {
		a, b, used := row.continuous[0], row.continuous[1], sum(row.binary)
		if a == 0 && b == 0 && (used < row.lower || used > row.upper) {
			return math.Inf(1)
		}
		planes = append(planes, halfPlane{a, b, row.upper - used}, halfPlane{-a, -b, used - row.lower})
	}
	return float64(sum(m.costs))/1000 + cheapestVertex(planes, y[0].cost, y[1].cost)
}

func cheapestVertex(planes []halfPlane, cost0, cost1 int64) float64 {
	least := math.Inf(1)
	for _, p := range planes {
		for _, q := range planes {
			determinant, y0, y1 := p.a*q.b-p.b*q.a, p.limit*q.b-p.b*q.limit, p.a*q.limit-p.limit*q.a
			if determinant > 0 && !slices.ContainsFunc(planes, func(r halfPlane) bool { return r.a*y0+r.b*y1 > r.limit*determinant }) {
				least = min(least, float64(cost0*y0+cost1*y1)/float64(1000*determinant))
			}
		}
	}
	return least
}

// optimum tries every choice of the binary columns.
func (m decimalModel) optimum() (least float64, best []int) {
	least = math.Inf(1)
	for choice := range 1 << len(m.costs) {
		chosen := []int{}
		for j := range m.costs {
			if choice>>j&1 == 1 {
				chosen = append(chosen, j)
			}
		}
		if cost := m.costOf(chosen); cost < least {
			least, best = cost, chosen
		}
	}
	return least, best
}

func TestDecimalRowsEqualEnumeration(t *testing.T) {
	testkit.Seeded(t, 400, func(t *testing.T, random *rand.Rand) {
		model := newDecimalModel(random)
		want, best := model.optimum()
		problem, err := spp.Read(strings.NewReader(model.String()))
		if err != nil && strings.Contains(err.Error(), "its rows set no limit") {
			t.Skip("two continuous columns can grow together without limit")
		}
		testkit.NoError(t, err)
		got, err := integral.Solve(t.Context(), problem, integral.Options{Start: testkit.Pick(random, nil, nil, best), Threads: 1})
		if err != nil {
			t.Fatalf("%v, for\n%s", err, model)
		}
		right := got.Status == spp.Infeasible && best == nil
		if got.Status == spp.Optimal {
			right = testkit.Near(got.Cost, want) && testkit.Near(model.costOf(got.Columns), want) && testkit.AtMost(got.LowerBound, want)
		}
		if !right {
			t.Errorf("%s at %v above %v, want %v, for\n%s", got.Status, got.Cost, got.LowerBound, want, model)
		}
	})
}

// decimalColumns returns an oracle's model with two side rows, which are tight at some partition,
// and its optimum. The first row may have a slack, and tasks may have a price for staying uncovered.
func decimalColumns(t *testing.T, random *rand.Rand) (model integral.Model, optimum float64) {
	t.Helper()
	model.Tasks, model.CostStep = 2+random.IntN(6), 1
	var columns, exact []spp.Column
	var rows [2]spp.SideRow
	coefficients := [2][]int64{randomCoefficients(random), randomCoefficients(random)}
	units := [2]float64{math.Pow10(randomExponent(random) - 3), math.Pow10(randomExponent(random) - 3)}
	sets := slices.Collect(slices.Chunk(random.Perm(model.Tasks), 1+random.IntN(3)))
	planted := len(sets)
	for range 3 * model.Tasks {
		sets = append(sets, random.Perm(model.Tasks)[:1+random.IntN(min(model.Tasks, 3))])
	}
	for j, set := range sets {
		column := spp.Column{Cost: float64(1 + random.IntN(30))}
		for _, task := range slices.Sorted(slices.Values(set)) {
			column.Tasks = append(column.Tasks, int32(task))
		}
		scaled := column
		for i := range rows {
			value := float64(testkit.Pick(random, coefficients[i]...))
			column.Side = append(column.Side, spp.Entry{Row: int32(i), Value: value})
			scaled.Side = append(scaled.Side, spp.Entry{Row: int32(i), Value: value * units[i]})
			if j < planted {
				rows[i].Upper += value
			}
		}
		exact, columns = append(exact, column), append(columns, scaled)
	}
	for i := range rows {
		rows[i].Lower = testkit.Pick(random, rows[i].Upper, math.Inf(-1))
		model.Side.Rows = append(model.Side.Rows, spp.SideRow{Lower: rows[i].Lower * units[i], Upper: rows[i].Upper * units[i]})
	}
	excessCost := testkit.Pick(random, math.Inf(1), math.Inf(1), 0.002)
	if !math.IsInf(excessCost, 1) {
		excess := spp.SideVariable{Cost: excessCost / units[0], Limit: 2e9 * units[0], Entries: []spp.Entry{{Row: 0, Value: -1}}}
		model.Side.Variables, model.CostStep = []spp.SideVariable{excess}, 0
	}
	model.Oracle = pricing.Explicit(columns)
	if random.IntN(3) == 0 {
		prices := make([]float64, model.Tasks)
		for task := range prices {
			prices[task] = testkit.Pick(random, 2.5, 7, 11.25, 40)
			exact = append(exact, spp.Column{Cost: prices[task], Tasks: []int32{int32(task)}})
		}
		model.Model = testkit.Must(model.AllowUncovered(prices))(t)
	}
	optimum, _ = testkit.Cheapest(model.Tasks, exact, func(sums [2]float64) float64 {
		switch {
		case sums[0] < rows[0].Lower || sums[1] < rows[1].Lower || sums[1] > rows[1].Upper:
			return math.Inf(1)
		case sums[0] > rows[0].Upper:
			return excessCost * (sums[0] - rows[0].Upper)
		}
		return 0
	})
	return model, optimum
}

func TestGenerateWithDecimalRowsEqualsEnumeration(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		model, want := decimalColumns(t, random)
		got := testkit.Must(integral.Generate(t.Context(), model, integral.GenerateOptions{Threads: 1}))(t)
		if got.Status != spp.Optimal || !testkit.Near(got.Cost, want) || !testkit.AtMost(got.LowerBound, want) {
			t.Errorf("%s at %v above %v, want %v", got.Status, got.Cost, got.LowerBound, want)
		}
	})
}

func TestRelaxationsWithDecimalRowsNeverPassTheOptimum(t *testing.T) {
	testkit.Seeded(t, 100, func(t *testing.T, random *rand.Rand) {
		model, want := decimalColumns(t, random)
		opts := colgen.Options{Master: testkit.Pick(random, colgen.Interior, colgen.Simplex), Threads: 1}
		got := testkit.Must(colgen.Solve(t.Context(), model.Model, opts))(t)
		if got.Solution == nil || !testkit.AtMost(got.LowerBound, want) || got.LowerBound < got.Solution.Cost*(1-1e-4) {
			t.Errorf("%s at %+v above %v, and the optimum in whole columns is %v", got.Status, got.Solution, got.LowerBound, want)
		}
	})
}
