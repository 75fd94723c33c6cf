package dive

import (
	"cmp"
	"slices"

	"github.com/partita-solver/partita/aggregation"
	"github.com/partita-solver/partita/integral/internal/relaxation"
	"github.com/partita-solver/partita/integral/internal/subset"
	"github.com/partita-solver/partita/internal/columns/cover"
	"github.com/partita-solver/partita/spp"
)

func byValue(point spp.Fractional) []int32 {
	order := subset.Range(len(point.Values))
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(point.Values[b], point.Values[a]) })
	return order
}

// batch takes up to size columns in order, while their values are near the first's and their tasks can be claimed.
func (d Diver) batch(at *relaxation.Node, point spp.Fractional, order []int32, size int, claim func([]int32) bool) (batch []spp.Column) {
	sequencesOf, taken, first := d.sequences(at.Partition), make(cover.Set, d.Problem.Model.Tasks), 0.0
	for _, k := range order {
		if len(batch) == size || point.Values[k] < first/2 {
			break
		}
		if own := sequencesOf(point.Columns[k].Tasks); !taken.Meets(own) && claim(point.Columns[k].Tasks) {
			taken.Claim(own)
			batch, first = append(batch, point.Columns[k]), max(first, min(point.Values[k], 1))
		}
	}
	return batch
}

// withWholeColumns adds to a batch every other column that is nearly whole, as often as it is.
func (d Diver) withWholeColumns(point spp.Fractional, batch []spp.Column) []spp.Column {
	const nearlyWhole = 0.95
	covered, chosen := cover.By(d.Problem.Model.Tasks, batch), batch
	for k, column := range point.Columns {
		value := point.Values[k]
		if value >= nearlyWhole && slices.ContainsFunc(chosen, column.Equal) {
			value--
		}
		for ; value >= nearlyWhole && covered.Claim(column.Tasks); value-- {
			batch = append(batch, column)
		}
	}
	return batch
}

// sequences returns a function that names the partition's sequences which some tasks lie in. It names none unless the
// plan allows a batch only one column in each.
func (d Diver) sequences(partition *aggregation.Partition) func(tasks []int32) []int32 {
	return func(tasks []int32) (firsts []int32) {
		for k := 0; k < len(tasks) && d.Problem.Plan.Dive.OnePerSequence && partition != nil; k++ {
			class, _ := partition.Locate(tasks[k])
			for partition.Parent(class) >= 0 {
				class = partition.Parent(class)
			}
			firsts = append(firsts, int32(class))
		}
		return firsts
	}
}
