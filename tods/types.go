package tods

import (
	"cmp"
	"math"
	"slices"

	"github.com/partita-solver/partita/vcsp"
)

// fit is how a duty does under one type.
type fit struct {
	violations   int
	cost         float64
	spread, work float64
}

func (f fit) compare(other fit) int {
	return cmp.Or(cmp.Compare(f.violations, other.violations), cmp.Compare(f.cost, other.cost))
}

// assignTypes gives each duty that has no type the cheapest of those that it breaks least,
// and then changes types, the cheapest change first, for as long as that helps the limits on the mix.
func assignTypes(in *vcsp.Instance, s *vcsp.Schedule, given map[string]string) error {
	types := in.Rules.DutyTypes
	fits, err := fitsOf(in, s)
	if err != nil {
		return err
	}
	nameOf := func(duty vcsp.Duty) string {
		return spelt(given[duty.ID], types, func(t vcsp.DutyType) string { return t.Name })
	}
	kinds, mix := make([]int, len(s.Duties)), newMix(in.Rules, len(s.Duties))
	for d, duty := range s.Duties {
		if kinds[d] = slices.IndexFunc(types, func(t vcsp.DutyType) bool { return t.Name == nameOf(duty) }); kinds[d] < 0 {
			kinds[d] = slices.Index(fits[d], slices.MinFunc(fits[d], fit.compare))
		}
		mix.add(kinds[d], fits[d][kinds[d]], 1)
	}
	for {
		duty, kind, least := -1, 0, math.Inf(1)
		for d, from := range kinds {
			for to, f := range fits[d] {
				extra := f.cost - fits[d][from].cost
				if to != from && given[s.Duties[d].ID] == "" && f.violations == 0 && extra < least && mix.gain(f, from, to) > 1e-9 {
					duty, kind, least = d, to, extra
				}
			}
		}
		if duty < 0 {
			break
		}
		mix.add(kinds[duty], fits[duty][kind], -1)
		mix.add(kind, fits[duty][kind], 1)
		kinds[duty] = kind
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
		violations, timed := make(map[string]int), make(map[string]vcsp.TimedDuty)
		for _, v := range verdict.Violations {
			violations[v.Subject]++
		}
		for _, duty := range verdict.Duties {
			timed[duty.ID] = duty
		}
		for d, duty := range s.Duties {
			own := timed[duty.ID]
			fits[d] = append(fits[d], fit{violations["duty "+duty.ID], own.Cost, float64(own.SignOff - own.SignOn), float64(own.Work)})
		}
	}
	return fits, nil
}
