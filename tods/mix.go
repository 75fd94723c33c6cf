package tods

import (
	"math"

	"github.com/partita-solver/partita/vcsp"
)

// mix follows the duties of each type and group, against their limits.
type mix struct {
	types   []vcsp.DutyType
	tallies []tally
	duties  float64
}

type tally struct {
	vcsp.Group
	count, spread, work float64
}

func newMix(rules vcsp.Rules, duties int) *mix {
	m := &mix{types: rules.DutyTypes, duties: float64(duties)}
	for _, group := range rules.Mix() {
		m.tallies = append(m.tallies, tally{Group: group})
	}
	return m
}

// with returns the tally with a duty of some type added so many times.
func (t tally) with(dutyType string, f fit, times float64) tally {
	if t.Has(dutyType) {
		t.count, t.spread, t.work = t.count+times, t.spread+times*f.spread, t.work+times*f.work
	}
	return t
}

func (m *mix) add(kind int, f fit, times float64) {
	for k, t := range m.tallies {
		m.tallies[k] = t.with(m.types[kind].Name, f, times)
	}
}

// gain returns how much nearer the limits it would be to give a duty another type.
func (m *mix) gain(f fit, from, to int) (gain float64) {
	for _, t := range m.tallies {
		gain += m.excess(t) - m.excess(t.with(m.types[from].Name, f, -1).with(m.types[to].Name, f, 1))
	}
	return gain
}

// excess returns by how many duties a tally misses its limits. For a mean, an hour counts as one.
func (m *mix) excess(t tally) float64 {
	least, most := max(float64(t.MinCount), t.MinShare*m.duties), math.Inf(1)
	if t.MaxCount != nil {
		most = float64(*t.MaxCount)
	}
	if t.MaxShare != nil {
		most = min(most, *t.MaxShare*m.duties)
	}
	above := func(total float64, mean *vcsp.Minutes) float64 {
		if mean == nil {
			return 0
		}
		return max(total-t.count*float64(*mean), 0) / 60
	}
	return max(least-t.count, t.count-most, 0) + above(t.spread, t.MaxMeanSpread) + above(t.work, t.MaxMeanWork)
}
