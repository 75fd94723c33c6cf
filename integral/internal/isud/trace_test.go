package isud

import (
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/testkit"
	"github.com/partita-solver/partita/spp"
)

// problemOf reads columns written as cost:tasks, each task one letter. The first few are the start.
func problemOf(t *testing.T, text string) *spp.Problem {
	t.Helper()
	var columns []spp.Column
	tasks := 0
	for word := range strings.FieldsSeq(text) {
		cost, letters, _ := strings.Cut(word, ":")
		column := spp.Column{Cost: testkit.Must(strconv.ParseFloat(cost, 64))(t)}
		for _, letter := range letters {
			column.Tasks, tasks = append(column.Tasks, letter-'a'), max(tasks, int(letter-'a')+1)
		}
		columns = append(columns, column)
	}
	return testkit.Problem(t, tasks, spp.Side{}, columns)
}

func TestTraces(t *testing.T) {
	ctx := t.Context()
	isud, zoom := func(s *Search) error { return s.ISUD(ctx) }, func(s *Search) error { return s.ZOOM(ctx, 1, 0) }
	dvd := func(s *Search) error { return s.DVD(ctx, []Weights{ByDepth}, 2, 1) }
	ivd := func(s *Search) error { return s.IVD(ctx, func() []int32 { return subset.Range(s.problem.Len()) }) }
	for name, c := range map[string]struct {
		problem *spp.Problem
		start   []int32
		method  func(*Search) error
		want    string
	}{
		"ISUD on ISU2D's Table 1": {
			testkit.TableOne(t), subset.Range(4), isud, "complementary 7, complementary 4",
		},
		"ZOOM follows an integer direction with no MIP": {
			testkit.TableOne(t), subset.Range(4), zoom, "complementary 7, complementary 4",
		},
		"DVD's two parts of that table": {
			testkit.TableOne(t), subset.Range(4), dvd, "dvd 5, dvd 4",
		},
		"IVD takes the first columns first, though the last gain more": {
			problemOf(t, "9:ab 9:cd 4:a 4:b 1:c 1:d"), subset.Range(2), ivd, "ivd 17, ivd 10",
		},
		"the reduced problem goes first": {
			problemOf(t, "5:a 5:b 9:cd 9:ab 1:c 1:d"), subset.Range(3), isud, "reduced 18, complementary 11",
		},
		"low degrees go first": {
			problemOf(t, "9:ab 9:cd 9:ef 1:ac 1:bd 4:e 4:f"), subset.Range(3), isud, "complementary 26, complementary 10",
		},
		"ZOOM solves its neighbourhood": {
			problemOf(t, "20:abc 2:ab 2:bc 2:ac 9:c"), []int32{0}, zoom, "zoom 11",
		},
		"ISUD branches on a fractional direction": {
			problemOf(t, "30:abc 2:ab 2:bc 2:ac 9:a 9:b 9:c"), []int32{0}, isud, "complementary 27, reduced 11",
		},
	} {
		var moves []string
		s := searchFrom(t, c.problem, c.start)
		s.opts.OnMove = func(step ledger.Step) error {
			moves = append(moves, fmt.Sprint(step, " ", s.Cost()))
			return nil
		}
		testkit.NoError(t, c.method(s))
		got := strings.Join(moves, ", ")
		if got != c.want {
			t.Errorf("%s: the moves are %q, want %q", name, got, c.want)
		}
	}
}
