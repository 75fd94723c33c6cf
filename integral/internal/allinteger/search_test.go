package allinteger

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/integral/internal/allinteger/unimodular"
	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func checkBasis(t *testing.T, basis *unimodular.Basis) {
	t.Helper()
	tasks := len(basis.Columns)
	matrix, covered := mat.NewDense(tasks, tasks, nil), make([]int64, tasks)
	for row, column := range basis.Columns {
		for _, task := range column.Tasks {
			matrix.Set(int(task), row, 1)
			covered[task] += basis.Values[row]
		}
		unit := make([]int64, tasks)
		if unit[row] = 1; !slices.Equal(basis.Updated(column.Tasks), unit) || basis.ReducedCost(column) != 0 {
			t.Fatalf("the inverse or the duals do not fit basic column %d", row)
		}
	}
	if determinant := mat.Det(matrix); !testkit.Near(math.Abs(determinant), 1) || slices.Min(covered) != 1 || slices.Max(covered) != 1 || slices.Min(basis.Values) < 0 {
		t.Fatalf("the determinant is %v, the values %v and the cover %v", determinant, basis.Values, covered)
	}
}

func TestEveryPivotKeepsTheBasisUnimodular(t *testing.T) {
	testkit.Seeded(t, 150, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		for j := range columns {
			columns[j].Cost = float64(random.IntN(20))
		}
		s, solutions := searchOf(tasks, columns), 0
		book := s.ledger
		pivot := func() {
			before := s.pivoter.basis.Objective()
			testkit.NoError(t, s.Run(t.Context(), 20, func(int, float64) {
				if checkBasis(t, s.pivoter.basis); s.pivoter.basis.Objective() > before {
					t.Fatalf("a pivot raised the cost from %d", before)
				}
				before = s.pivoter.basis.Objective()
			}))
		}
		pivot()
		for chosen, cost := range testkit.Partitions(tasks, columns) {
			if solutions++; solutions > 4 {
				break
			}
			testkit.NoError(t, s.pivoter.adopt(testkit.At(columns, chosen)))
			if checkBasis(t, s.pivoter.basis); float64(s.pivoter.basis.Objective()) != cost {
				t.Fatalf("the surrogate pivot reached %d, want %v", s.pivoter.basis.Objective(), cost)
			}
			pivot()
		}
		if testkit.Must(s.Improve(t.Context()))(t); book.Solved() && float64(s.pivoter.basis.Objective()) > book.Cost() {
			t.Errorf("after %d pivots the basis costs %d, and the best solution %v", s.Pivots(), s.pivoter.basis.Objective(), book.Cost())
		}
	})
}

// searchOf pivots among some columns, from artificial ones at a cost of 100.
func searchOf(tasks int, columns []spp.Column) *Search {
	price := func(_ context.Context, _ int, basis *unimodular.Basis, constraints []Constraint) (*spp.Column, error) {
		return testkit.CheapestWithin(columns, basis.Duals, func(sum func([]int64) int64) bool {
			breaks := func(c Constraint) bool { return sum(c.Weights) < c.Lower || sum(c.Weights) > c.Upper }
			return !slices.ContainsFunc(constraints, breaks)
		}), nil
	}
	book := ledger.NewGenerated(colgen.Model{Tasks: tasks}, 0, 1, 0, nil)
	return New(book, Oracle{tasks, 1, price}, 100, rand.New(rand.NewPCG(1, 0)))
}

// From the start of ISU2D's Table 1 no one column gains, so degenerate pivots must open the way.
func TestDegeneratePivotsLeadToNonDegenerateOnes(t *testing.T) {
	columns := testkit.ColumnsOf(testkit.TableOne(t))
	s := searchOf(8, columns)
	s.pivoter.reset(columns[:4])
	var costs []float64
	testkit.NoError(t, s.Run(t.Context(), 50, func(_ int, cost float64) { costs = append(costs, cost) }))
	if len(costs) == 0 || costs[0] != 8 || slices.Min(costs) != 4 || len(costs) > 15 {
		t.Errorf("the costs after each pivot are %v", costs)
	}
}

// Theorem 3 reaches any solution by one pivot, so the basis keeps its other columns, and their duals.
func TestASurrogatePivotKeepsTheRestOfTheBasis(t *testing.T) {
	columns := testkit.ColumnsOf(testkit.TableOne(t))
	s := searchOf(8, columns)
	s.pivoter.reset(columns[:4])
	testkit.NoError(t, s.pivoter.adopt(testkit.At(columns, []int{8, 5, 6, 9})))
	stays := func(column spp.Column) bool { return slices.ContainsFunc(s.pivoter.basis.Columns, column.Equal) }
	if s.pivoter.basis.Objective() != 4 || !slices.ContainsFunc(columns[:4], stays) {
		t.Errorf("the basis is %v", s.pivoter.basis.Columns)
	}
}
