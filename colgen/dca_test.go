package colgen_test

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/colgen"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/pricing"
	"github.com/partita-solver/partita/spp"
)

// scripted answers each request with the columns of a list that price out, and shows the request to a function.
func scripted(columns pricing.Explicit, see func(pricing.Request)) pricing.Oracle {
	return oracleFunc(func(request pricing.Request) (pricing.Result, error) {
		if request.Threshold > 0 { // the pool is filled by the model alone
			return pricing.Result{Columns: columns[:1]}, nil
		}
		see(request)
		return columns.Price(context.Background(), request)
	})
}

func column(cost float64, tasks ...int32) spp.Column { return spp.Column{Cost: cost, Tasks: tasks} }

// figureOne has the classes of the DCA paper's Figure 1, and a column for each, with more in its pool or its oracle.
func figureOne(t *testing.T, pool, others []spp.Column, see func(pricing.Request)) colgen.Model {
	t.Helper()
	pool = append([]spp.Column{column(40, 0, 1, 2, 3), column(30, 4, 5, 6)}, pool...)
	partition := testkit.Must(aggregation.New(7, [][]int32{{0, 1, 2, 3}, {4, 5, 6}}))(t)
	oracle := scripted(slices.Concat(pool, others), see)
	return colgen.Model{Tasks: 7, MaxColumns: 7, Partition: partition, Columns: pool, Oracle: oracle}
}

// trace returns the rows and the objective of each minor iteration of Algorithm 1.
func trace(t *testing.T, model colgen.Model, opts colgen.Options) string {
	t.Helper()
	var steps []string
	opts.Method, opts.Smoothing = cmp.Or(opts.Method, colgen.DCA), -1
	opts.Progress = func(p colgen.Progress) { steps = append(steps, fmt.Sprintf("%d:%.0f", p.Rows, p.Objective)) }
	result := testkit.Must(colgen.Solve(t.Context(), model, opts))(t)
	return strings.Join(append(steps, string(result.Status)), " ")
}

func TestDisaggregationProvesFigureOneOptimalOnItsTwoRows(t *testing.T) {
	tableTwo := []spp.Column{
		column(18, 4, 5), column(47, 2, 3, 4, 5, 6), column(16, 1, 2), column(19, 4, 6), column(34, 2, 3, 4, 5),
	}
	got := trace(t, figureOne(t, tableTwo, nil, func(pricing.Request) {}), colgen.Options{})
	if got != "2:70 optimal" {
		t.Errorf("the trace is %s", got)
	}
}

func TestModifyChangesThePartitionWhenIncompatibleColumnsGainFarMore(t *testing.T) {
	// At the first duals r is 1/10.
	others := []spp.Column{column(29, 4, 5, 6), column(10, 0, 1), column(10, 2, 3)}
	for lambda, want := range map[float64]string{0.5: "2:70 3:49 optimal", 0.05: "2:70 2:69 3:49 optimal"} {
		got := trace(t, figureOne(t, nil, others, func(pricing.Request) {}), colgen.Options{Lambda: lambda})
		if got != want {
			t.Errorf("with lambda %v the trace is %s, want %s", lambda, got, want)
		}
	}
}

func TestAMajorIterationAdmitsGammaDisjointColumns(t *testing.T) {
	others := []spp.Column{column(1, 0, 1), column(1, 2, 3), column(5, 4), column(15, 5, 6), column(18, 1, 2)}
	for gamma, want := range map[int]string{1: "2:70 3:32 ", 6: "2:70 4:22 "} {
		got := trace(t, figureOne(t, nil, others, func(pricing.Request) {}), colgen.Options{Gamma: gamma})
		if !strings.HasPrefix(got, want) {
			t.Errorf("with gamma %v the trace is %s, want %s...", gamma, got, want)
		}
	}
}

// crews has runs of tasks for columns, and trips of five for classes.
func crews(t *testing.T) colgen.Model {
	t.Helper()
	const tasks, trip = 120, 5
	columns, _ := testkit.Runs(tasks, 1)
	sequences := make([][]int32, tasks/trip)
	for task := range int32(tasks) {
		sequences[task/trip] = append(sequences[task/trip], task)
	}
	partition := testkit.Must(aggregation.New(tasks, sequences))(t)
	return colgen.Model{Tasks: tasks, Oracle: pricing.Explicit(columns), Partition: partition}
}

// course solves crews, and counts the major iterations that made the master smaller.
func course(t *testing.T, opts colgen.Options) (stats colgen.Statistics, aggregations int) {
	t.Helper()
	rows := 0
	opts.Progress = func(p colgen.Progress) {
		if p.Rows < rows {
			aggregations++
		}
		rows = p.Rows
	}
	return testkit.Must(colgen.Solve(t.Context(), crews(t), opts))(t).Statistics, aggregations
}

func TestThePartitionIsAggregatedAgainOnlyPastDelta(t *testing.T) {
	low, again := course(t, colgen.Options{Method: colgen.DCA, Delta: 0.2})
	high, never := course(t, colgen.Options{Method: colgen.DCA, Delta: 1})
	if again == 0 || never > 0 || low.MeanRows >= high.MeanRows {
		t.Errorf("it aggregates %d and %d times, with %.0f and %.0f rows", again, never, low.MeanRows, high.MeanRows)
	}
}

func TestPhasesAdmitIncompatibleColumnsAtAFallingCharge(t *testing.T) {
	var charges []float64
	others := []spp.Column{column(19, 0, 1), column(19, 2, 3)}
	model := figureOne(t, nil, others, func(request pricing.Request) { charges = append(charges, request.Penalty) })
	got := trace(t, model, colgen.Options{Method: colgen.Multiphase, Master: colgen.Simplex})
	charges = slices.Compact(charges)
	if !slices.EqualFunc(charges[1:], []float64{8, 1.6, 0.32, 0}, testkit.Near) || !math.IsInf(charges[0], 1) {
		t.Errorf("the charges are %v, in %s", charges, got)
	}
}

// The ceilings are about a third above what each method takes.
func TestEachMethodKeepsUnderItsCeiling(t *testing.T) {
	for _, c := range []struct {
		opts       colgen.Options
		iterations int
		rows       float64
	}{
		{colgen.Options{Method: colgen.DCA}, 39, 64},
		{colgen.Options{Method: colgen.Multiphase, Master: colgen.Simplex}, 55, 60},
		{colgen.Options{Method: colgen.Multiphase}, 28, 110},
		{colgen.Options{Method: colgen.Standard}, 14, 120},
	} {
		stats, _ := course(t, c.opts)
		if stats.Iterations > c.iterations || stats.MeanRows > c.rows {
			t.Errorf("%s by %q takes %d iterations on %.0f rows", c.opts.Method, c.opts.Master, stats.Iterations, stats.MeanRows)
		}
	}
}
