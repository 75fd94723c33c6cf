package spp_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

func ExampleRead() {
	problem, err := spp.Read(strings.NewReader("3 2\n5 2 1 2\n4 1 3\n"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(problem.Evaluate([]int{0, 1}))
	// Output: 9 <nil>
}

func TestProblemsSurviveEachFormat(t *testing.T) {
	testkit.Seeded(t, 40, func(t *testing.T, random *rand.Rand) {
		tasks, columns := testkit.RandomColumns(random)
		p := testkit.Problem(t, tasks, spp.Side{}, columns)
		for k, write := range []func(io.Writer) error{p.WriteORLibrary, p.WriteMPS, p.WriteLP} {
			var packed bytes.Buffer
			packer := gzip.NewWriter(&packed)
			testkit.NoError(t, write(packer))
			testkit.NoError(t, packer.Close())
			if back := testkit.Must(spp.Read(&packed))(t); back.Tasks() != tasks || !slices.EqualFunc(testkit.ColumnsOf(back), columns, spp.Column.Equal) {
				t.Errorf("format %d gives back %v, want %v", k, testkit.ColumnsOf(back), columns)
			}
		}
	})
}

func TestReadNamesTheFault(t *testing.T) {
	const mps = "NAME x\nROWS\n N cost\n %s r1\nCOLUMNS\n M 'MARKER' 'INTORG'\n x1 cost 1 r1 %s\n M 'MARKER' 'INTEND'\nRHS\n b r1 %s\nENDATA\n"
	for text, want := range map[string]string{
		"2 2\n1 1 1\n1 2 1":             "line 3",
		"2 1\n\n1 2 1 7":                "line 3",
		"2000000000 1\n1 1 1":           "line 1",
		fmt.Sprintf(mps, "G", "1", "5"): "r1",
		fmt.Sprintf(mps, "E", "2", "1"): "r1",
		fmt.Sprintf(mps, "E", "1", "3"): "r1",
	} {
		_, err := spp.Read(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
}

func TestPerturbKeepsAShareAndTheOptimum(t *testing.T) {
	var columns []spp.Column
	var solution []int
	for j := range int32(20) {
		columns, solution = append(columns, spp.Column{Cost: 1, Tasks: []int32{j, j + 20, j + 40}}), append(solution, int(j))
	}
	perturbed, start, err := testkit.Problem(t, 60, spp.Side{}, columns).Perturb(solution, 0.35, 1)
	testkit.NoError(t, err)
	testkit.Must(perturbed.Evaluate(start))(t)
	testkit.Must(perturbed.Evaluate(solution))(t)
	if kept, _ := slices.BinarySearch(start, 20); kept < 6 || kept > 7 {
		t.Errorf("%d of 20 columns are kept, want 35%%", kept)
	}
}

func TestSideRowsCountInChecksAndBounds(t *testing.T) {
	column := spp.Column{Cost: 4, Tasks: []int32{0}, Side: []spp.Entry{{Row: 0, Value: 2}}}
	side := spp.Side{Rows: []spp.SideRow{{Lower: -9, Upper: 1}}, Variables: []spp.SideVariable{{Cost: 3, Limit: 5, Entries: []spp.Entry{{Row: 0, Value: -1}}}}}
	duals := spp.Duals{Tasks: []float64{10}, Side: []float64{-3}}.Clone()
	if side.DualValue(duals) != 7 || duals.ReducedCost(column) != 0 || side.Given([]spp.Column{column}).Rows[0].Upper != -1 || column.Fingerprint() == (spp.Column{}).Fingerprint() {
		t.Errorf("the duals are worth %v", side.DualValue(duals))
	}
	solution := func(value, variable float64) spp.Fractional {
		return spp.Fractional{Columns: []spp.Column{column}, Values: []float64{value}, Variables: []float64{variable}}
	}
	testkit.NoError(t, errors.Join(side.Check(), solution(1, 1).Check(1, side)))
	for want, err := range map[string]error{
		"side row 0 is 2": solution(1, 0).Check(1, side), "covered 0.5 times": solution(0.5, 1).Check(1, side), "negative": solution(1, -1).Check(1, side),
		"0 for 1 side variables": spp.Fractional{}.Check(1, side), "side entries": column.Check(1, 0),
		"no value lies": spp.Side{Rows: []spp.SideRow{{Lower: 1}}}.Check(), "positive limit": spp.Side{Variables: make([]spp.SideVariable, 1)}.Check(),
	} {
		testkit.ErrorWith(t, err, want)
	}
	if status, _ := spp.StatusOf(context.Canceled); status != spp.Interrupted {
		t.Errorf("a cancelled context is %q", status)
	}
}
