package state

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/integral/internal/ledger"
	"github.com/partita-solver/partita/integral/internal/relaxation"
)

// Region is a box of counts with a bound on the solutions in it. Regions split only the few counts, never the columns,
// so pricing stays as it is.
type Region struct {
	// ID is 1 for the first region, and is never used twice.
	ID int
	// Node is the region's own estimate if it is Estimated, and otherwise its parent's in its own box.
	Node              *relaxation.Node
	Estimated, Solved bool
	Bound             float64
	// Loss is what the last proof gave up to be quick.
	Loss float64
	// Listed is the limit of the last over-generation.
	Listed int
}

// Regions together hold every solution that is better than the best. No method writes to the list in place.
type Regions struct {
	// list is by rising bound. It is empty before the root is solved, and once nothing better can exist.
	list   []Region
	Splits int
	// Failures counts the refinements in a row that left a region's bound about as far from its estimate.
	Failures int
	// HasTried is true after a first refinement.
	HasTried bool
}

// NewRegions returns one region, for the whole problem.
func NewRegions(root *relaxation.Node) Regions {
	return Regions{list: []Region{{ID: 1, Node: root, Estimated: true, Bound: root.LowerBound, Loss: math.Inf(1)}}}
}

// Least returns the region of least bound, if there is any.
func (rs *Regions) Least() (_ Region, ok bool) {
	if len(rs.list) == 0 {
		return Region{Bound: math.Inf(1)}, false
	}
	return rs.list[0], true
}

// Change applies a function to a region, unless the region has been split or dropped.
func (rs *Regions) Change(id int, change func(*Region)) {
	rs.list = slices.Clone(rs.list)
	for k := range rs.list {
		if rs.list[k].ID == id {
			change(&rs.list[k])
		}
	}
}

// Split replaces a region by two, with other boxes.
func (rs *Regions) Split(id int, below, above relaxation.Box) {
	k := slices.IndexFunc(rs.list, func(r Region) bool { return r.ID == id })
	if k < 0 {
		return
	}
	rs.Splits++
	parent := rs.list[k]
	rs.list = slices.Concat(rs.list[:k], rs.list[k+1:], []Region{
		{ID: 2 * rs.Splits, Node: parent.Node.In(below), Bound: parent.Bound},
		{ID: 2*rs.Splits + 1, Node: parent.Node.In(above), Bound: parent.Bound},
	})
}

// Gather drops the regions that hold no solution which a ledger wants, and sorts the rest.
func (rs *Regions) Gather(book *ledger.Generated) {
	rs.list = slices.DeleteFunc(slices.Clone(rs.list), func(r Region) bool {
		return math.IsInf(r.Bound, 1) || book.RoundUp(r.Bound) > book.Ceiling()
	})
	slices.SortStableFunc(rs.list, func(a, b Region) int { return cmp.Compare(a.Bound, b.Bound) })
}
