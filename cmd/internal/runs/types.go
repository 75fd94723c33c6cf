package runs

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// fit is how a duty does under one type.
type fit struct {
	violations int
	cost       float64
}

func (f fit) compare(other fit) int {
	return cmp.Or(cmp.Compare(f.violations, other.violations), cmp.Compare(f.cost, other.cost))
}

// assignTypes gives each duty that has no type the cheapest of those that it breaks least,
// and then changes types, the cheapest change first, for as long as that helps the counts and shares.
func assignTypes(in *vcsp.Instance, s *vcsp.Schedule, given map[string]string) error {
	types := in.Rules.DutyTypes
	fits, err := fitsOf(in, s)
	if err != nil {
		return err
	}
	nameOf := func(duty vcsp.Duty) string {
		return spelt(given[duty.ID], types, func(t vcsp.DutyType) string { return t.Name })
	}
	kinds, counts := make([]int, len(s.Duties)), make([]float64, len(types))
	for d, duty := range s.Duties {
		if kinds[d] = slices.IndexFunc(types, func(t vcsp.DutyType) bool { return t.Name == nameOf(duty) }); kinds[d] < 0 {
			kinds[d] = slices.Index(fits[d], slices.MinFunc(fits[d], fit.compare))
		}
		counts[kinds[d]]++
	}
	for {
		duty, kind, least := -1, 0, math.Inf(1)
		for d, from := range kinds {
			for to, f := range fits[d] {
				gain := excess(types[from], counts[from], len(kinds)) + excess(types[to], counts[to], len(kinds)) -
					excess(types[from], counts[from]-1, len(kinds)) - excess(types[to], counts[to]+1, len(kinds))
				if extra := f.cost - fits[d][from].cost; to != from && given[s.Duties[d].ID] == "" && f.violations == 0 && gain > 1e-9 && extra < least {
					duty, kind, least = d, to, extra
				}
			}
		}
		if duty < 0 {
			break
		}
		counts[kinds[duty]]--
		kinds[duty], counts[kind] = kind, counts[kind]+1
	}
	for d, kind := range kinds {
		s.Duties[d].Type = cmp.Or(nameOf(s.Duties[d]), types[kind].Name)
	}
	return nil
}

// fitsOf tries every duty under every type.
func fitsOf(in *vcsp.Instance, s *vcsp.Schedule) ([][]fit, error) {
	fits := make([][]fit, len(s.Duties))
	for _, t := range in.Rules.DutyTypes {
		for d := range s.Duties {
			s.Duties[d].Type = t.Name
		}
		verdict, err := vcsp.Verify(in, s)
		if err != nil {
			return nil, err
		}
		violations, costs := make(map[string]int), make(map[string]float64)
		for _, v := range verdict.Violations {
			violations[v.Subject]++
		}
		for _, duty := range verdict.Duties {
			costs[duty.ID] = duty.Cost
		}
		for d, duty := range s.Duties {
			fits[d] = append(fits[d], fit{violations["duty "+duty.ID], costs[duty.ID]})
		}
	}
	return fits, nil
}

// excess returns by how many duties a count misses its type's limits.
func excess(t vcsp.DutyType, count float64, duties int) float64 {
	least, most := max(float64(t.MinCount), t.MinShare*float64(duties)), math.Inf(1)
	if t.MaxCount != nil {
		most = float64(*t.MaxCount)
	}
	if t.MaxShare != nil {
		most = min(most, *t.MaxShare*float64(duties))
	}
	return max(least-count, count-most, 0)
}
