package spp_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

const smallLP = "\\ café\nMinimize\n COST: 5 X + 4.5 Y\nSubject To\n A: X = 1\n B: X = 1\n C: Y = 1\nBinary\n X Y\nEnd\n"

func TestLPFilesReadAsToolsWriteThem(t *testing.T) {
	testkit.ReadsAlike(t, readColumns, smallLP, smallMPS,
		"Our model\nMIN 5X+45e-1Y\nst\nX=1\n-X=-1\n1<=0.5Y+.5Y<=1\nbounds\n0<=X<=1\nY>=0\nY<=+inf\ngen X\nY\nend",
		"\\* PuLP *\\\nMinimize\nOBJ: 5 x_(1,_2)\n + 4.5 bin\nSubject To\n_C1: x_(1,_2) = 1\n_C2: x_(1,_2) + 2 = 3\n_C3:\n bin = 1\nBinaries\nx_(1,_2)\n bin\nsemi-continuous\nEnd\n",
		"min\nobj:\n+5 x[a-1,6:30]\n+4.5 y\n\ns.t.\n\nc_e_1_:\n+1 x[a-1,6:30]\n= 1\n\nb: x[a-1,6:30] == 1 c: y = 1\nbinary\n x[a-1,6:30]\nend\n")
	if p := testkit.Must(spp.Read(strings.NewReader("Minimum cost 1e+06\n" + smallList)))(t); p.Len() != 2 {
		t.Errorf("a title that begins like a sense gives %d columns", p.Len())
	}
}

func TestNamesWithSpacesAndCommentsAreRead(t *testing.T) {
	line := func(kind, first, second, value string) string {
		return fmt.Sprintf(" %-2s %-8s  %-8s  %12s\n", kind, first, second, value)
	}
	text := "NAME\nOBJNAME\n    MY COST\nROWS\n N  HOURS\n N  MY COST\n E  A $ first\n$ alone\nCOLUMNS\n" + line("", "DUTY 1", "MY COST", "3") + line("", "DUTY 1", "HOURS", "7") +
		line("", "DUTY 1", "A", "1   $ long") + " $X A 1\nRHS\n" + line("", "MY RHS", "A", "1") + "BOUNDS\n" + line("BV", "B", "DUTY 1", "") + " FX B $X 0\nENDATA"
	p := testkit.Must(spp.Read(strings.NewReader(text)))(t)
	if _, fixed := p.Fixed(1); p.ColumnName(0) != "DUTY 1" || p.Cost(0) != 3 || p.ColumnName(1) != "$X" || !fixed {
		t.Errorf("read %v", testkit.ColumnsOf(p))
	}
	var sol strings.Builder
	if testkit.NoError(t, p.WriteSol(&sol, []int{0})); sol.String() != "=obj= 3\nDUTY 1 1\n" {
		t.Errorf("wrote %q", &sol)
	}
	testkit.ReadsAlike(t, p.ReadSolution, sol.String(), "1\n", "DUTY 1\t0.9999999\n$X 0\n", "# Objective value = 3\nDUTY 1 1\n",
		"solution status: optimal\nobjective value: 3\nDUTY 1   1 \t(obj:3)\n", "Monday\n"+sol.String())
	for text, want := range map[string]string{"=obj= 1\nDUTY 2 1": "line 2", "DUTY 1 0.5": "must be 0 or 1", "$X 1": "fixed", "=obj= 0": "not covered"} {
		_, err := p.ReadSolution(strings.NewReader(text))
		testkit.ErrorWith(t, err, want)
	}
}

func TestTheSenseConstantAndFixedColumnsSurviveWriting(t *testing.T) {
	p := testkit.Must(spp.Read(strings.NewReader("Maximize\n 2 a + 3 b + 10 + __dummy\nst\n a + b = 1\nBounds\n a = 1\n __dummy = 0\nBinary\n a b\nEnd")))(t)
	var text strings.Builder
	testkit.NoError(t, p.WriteMPS(&text))
	for _, q := range []*spp.Problem{p, testkit.Must(spp.Read(strings.NewReader(text.String())))(t)} {
		if chosen, _ := q.Fixed(0); !q.Maximises() || !chosen || testkit.Must(q.Evaluate([]int{0}))(t) != -12 {
			t.Errorf("read %v", testkit.ColumnsOf(q))
		}
	}
	testkit.ErrorWith(t, p.WriteORLibrary(&text), "MPS")
}

func TestOtherModelsAreRefusedByName(t *testing.T) {
	for _, c := range [][3]string{
		{"C: Y = 1", "C: Y + [ Y ^ 2 ] = 1", "line 7: row C: quadratic"}, {"C: Y = 1", "C: Y = 1 -> X = 1", "row C"}, {"C: Y = 1", "C: Y X = 1", `found "X"`},
		{"C: Y = 1", "C: Y + Z - W = 1\n D: X + Z - W <= 1", "column Z is continuous, and its rows set no limit"}, {"End", "", "cut short"},
		{"End", "SOS\n s: S1:: X:1\nEnd", "SOS"}, {"4.5 Y", "4.5 Y 3", "line 3"},
	} {
		_, err := spp.Read(strings.NewReader(strings.Replace(smallLP, c[0], c[1], 1)))
		testkit.ErrorWith(t, err, c[2])
	}
	for _, c := range [][3]string{
		{"ENDATA", "QUADOBJ\n X X 1\nENDATA", "QUADOBJ"}, {"ROWS", "OBJNAME Z\nROWS", "OBJNAME"}, {"ROWS", "OBJSENSE UP\nROWS", "neither"},
		{"BV BND Y", "SC BND Y 1", "column Y"}, {"X B 1", "X A 1", "two entries"},
	} {
		_, err := spp.Read(strings.NewReader(strings.Replace(smallMPS, c[0], c[1], 1)))
		testkit.ErrorWith(t, err, c[2])
	}
	_, err := spp.Read(testkit.Endless("Minimize\n 1 x + ", "y"))
	testkit.ErrorWith(t, err, "limit")
}

func FuzzLPAndSol(f *testing.F) {
	for _, text := range testkit.Resaved(f, smallLP) {
		f.Add(text, "=obj= 9.5\nX 1\nY 1")
	}
	f.Add("max 2a-3e1 b+7\nst\n1<=a+b<=1\nbounds\n-inf<=c<=1\nc=0\nb free\nb>=0\ngen a b\nend", "a 1 (obj:2)")
	f.Fuzz(func(t *testing.T, text, solution string) {
		p, err := spp.Read(strings.NewReader(text))
		if err != nil || p.Tasks() > 1000 || len(p.Side().Rows)+len(p.Side().Variables) > 0 {
			return
		}
		survives(t, p, p.WriteMPS)
		if columns, err := p.ReadSolution(strings.NewReader(solution)); err == nil {
			var sol strings.Builder
			testkit.NoError(t, p.WriteSol(&sol, columns))
			if back := testkit.Must(p.ReadSolution(strings.NewReader(sol.String())))(t); !slices.Equal(back, columns) || math.IsNaN(p.Constant()) {
				t.Errorf("wrote %v, and read back %v", columns, back)
			}
		}
	})
}

func TestAPeersFileWithNoSolutionSaysSo(t *testing.T) {
	for _, text := range []string{
		"Model status\nTime limit reached\n\n# Primal solution values\nNone\n",
		"Stopped on time (no integer solution - continuous used) - objective value 3.5\n 0 C1 0.5 0\n",
	} {
		_, err := testkit.TableOne(t).ReadSolution(strings.NewReader(text))
		testkit.ErrorWith(t, err, "found no solution")
	}
}
