package state

import (
	"slices"

	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

// Pool has the columns that estimates have used, so that they can be combined as listed ones. It is a value: a list of
// batches that only grows at its head, and that is compacted now and then.
type Pool struct {
	// Calls counts those to the oracle since the whole pool was last searched.
	Calls int

	last            *batch
	size, compacted int
}

type batch struct {
	columns []spp.Column
	before  *batch
}

// With returns the pool with more columns. Of too many, it keeps the latest half.
func (p Pool) With(columns []spp.Column) Pool {
	const most, slack = 200_000, 10_000
	if len(columns) == 0 {
		return p
	}
	p.last, p.size = &batch{columns, p.last}, p.size+len(columns)
	if p.size > p.compacted+max(p.compacted/2, slack) {
		all := p.Beside(nil)
		if len(all) > most {
			all = slices.Clone(all[len(all)-most/2:])
		}
		p.last, p.size, p.compacted = &batch{columns: all}, len(all), len(all)
	}
	return p
}

// Beside returns each column that has no taken task once, the oldest first. The set may be nil.
func (p Pool) Beside(taken cover.Set) (columns []spp.Column) {
	var batches [][]spp.Column
	for b := p.last; b != nil; b = b.before {
		batches = append(batches, b.columns)
	}
	known := make(map[uint64]bool)
	for _, batch := range slices.Backward(batches) {
		for _, column := range batch {
			if taken != nil && taken.Meets(column.Tasks) {
				continue
			}
			key := column.Fingerprint()
			if !known[key] {
				columns, known[key] = append(columns, column), true
			}
		}
	}
	return columns
}
