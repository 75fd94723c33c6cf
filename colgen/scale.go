package colgen

import (
	"math"
	"slices"

	"github.com/partita-solver/partita/spp"
)

// bigM is the multiple of the usual cost from which a column would set the master's
// scale, and so hide the differences that matter.
const bigM = 1e4

// withoutBigM drops such columns from a first pool. Pricing brings back those that are needed.
func withoutBigM(columns []spp.Column) []spp.Column {
	var sizes []float64
	for _, column := range columns {
		if column.Cost != 0 {
			sizes = append(sizes, math.Abs(column.Cost))
		}
	}
	if len(sizes) == 0 {
		return columns
	}
	slices.Sort(sizes)
	return slices.DeleteFunc(columns, func(c spp.Column) bool { return c.Cost > bigM*sizes[(len(sizes)-1)/2] })
}

// rescale starts the master afresh without the columns that cost far more than the best solution,
// and reports whether that could help.
func (s *solver) rescale() (bool, error) {
	const farMore, mostTimes = 16, 4
	limit := farMore * sizeOf(s.ledger.solution)
	if s.rescales++; s.rescales > mostTimes {
		return false, nil
	}
	kept := slices.DeleteFunc(s.master.Columns(), func(c spp.Column) bool { return math.Abs(c.Cost) > limit })
	if err := s.newMaster(s.master.Partition().Singletons()); err != nil {
		return false, err
	}
	s.artificialFactor = firstArtificialFactor
	s.anchor = spp.Duals{Tasks: make([]float64, s.model.Tasks), Side: make([]float64, len(s.side.Rows))}
	_, err := s.admit(kept)
	return true, err
}
