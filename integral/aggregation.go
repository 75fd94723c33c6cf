package integral

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// Aggregation tunes how [Generate] aggregates a problem whose columns are long and dear to price. It joins
// the tasks that the relaxation does one after the other, solves and prices over those classes for some
// iterations, disaggregates the duals, and cuts the classes where the whole problem's best columns ask.
// Zero values mean the defaults. The method [colgen.Standard] turns it off.
type Aggregation struct {
	// ClassesPerColumn is the size of a new partition, for each column of a solution. By default it is 8.
	ClassesPerColumn int
	// Growth is the share of classes that the whole problem's columns may add to that. By default it is 0.2.
	Growth float64
	// Iterations are those of column generation on one partition. By default there are 12.
	Iterations int
}

// WithDefaults returns the settings with each zero replaced by its default.
func (a Aggregation) WithDefaults() Aggregation {
	return Aggregation{cmp.Or(a.ClassesPerColumn, 8), cmp.Or(a.Growth, 0.2), cmp.Or(a.Iterations, 12)}
}

func (a Aggregation) validate() error {
	const most = 10_000
	switch {
	case a.ClassesPerColumn < 0 || a.ClassesPerColumn > most:
		return fmt.Errorf("the classes per column are %d, and must be from 1 to %d", a.ClassesPerColumn, most)
	case !(a.Growth >= 0 && a.Growth <= most):
		return fmt.Errorf("the growth of a partition is %v, and must be above 0 and at most %d", a.Growth, most)
	case a.Iterations < 0 || a.Iterations > most:
		return fmt.Errorf("the iterations on a partition are %d, and must be from 1 to %d", a.Iterations, most)
	}
	return nil
}

func (m Model) runs(column spp.Column) ([][]int32, error) {
	if m.Pieces == nil {
		return [][]int32{column.Tasks}, nil
	}
	runs := m.Pieces(column)
	if tasks := slices.Sorted(slices.Values(slices.Concat(runs...))); !slices.Equal(tasks, slices.Sorted(slices.Values(column.Tasks))) {
		return nil, fmt.Errorf("the pieces of a column have the tasks %v, but it has %v", tasks, column.Tasks)
	}
	return runs, nil
}
